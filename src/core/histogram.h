/*
 * The counts of one cycle type, in independent blocks.
 *
 * The box method adds one count for each sample. The lattice method adds one for each way of
 * placing the sample's cycles, where clusters that do not wind about each other are taken to be
 * far apart and count once. So one histogram holds the connected placements and, under the keys
 * whose graph of non-zero windings is disconnected, every sub-cluster of the same shapes.
 */
#pragma once

#include "core/binning.h"
#include "core/sampling.h"

/* Sample s of a stream lies in chunk s / CHUNK_SAMPLES, and chunk c goes to block c % BLOCKS. */
enum { CHUNK_SAMPLES = 16, BLOCKS = 64 };

/* Far beyond any machine, and low enough that no count can overflow. */
#define MAX_SAMPLES UINT64_C(1000000000000000)

/* The histogram holds samples 0 to samples - 1 of the stream of this seed. */
struct stream_record {
    uint64_t seed, samples;
};

struct histogram {
    struct sampling sampling;
    struct binning binning;
    uint64_t *counts;              /* [BLOCKS][bins] */
    struct stream_record *streams; /* by rising seed */
    size_t stream_count;
    double core_seconds;
};

/* An empty histogram with no stream, or NULL. */
struct histogram *histogram_alloc(const struct cycle_type *type, const struct sampling *sampling,
                                  struct error *error);

void histogram_free(struct histogram *histogram);

/* The binning that histogram_alloc would use, without its tables. */
void histogram_describe(struct binning *binning, const struct cycle_type *type, int modulus);

/* The memory of a histogram with this binning. */
double histogram_bytes(const struct binning *binning);

/* The number of entries of `counts`. */
size_t histogram_size(const struct histogram *histogram);

bool histogram_has_seed(const struct histogram *histogram, uint64_t seed);

bool histogram_add_stream(struct histogram *histogram, struct stream_record stream,
                          struct error *error);

uint64_t histogram_samples(const struct histogram *histogram);
uint64_t histogram_block_samples(const struct histogram *histogram, int block);

/* Adds a histogram of the same type and settings that shares no seed with `sum`. */
bool histogram_add(struct histogram *sum, const struct histogram *term, struct error *error);

/* A 64-bit hash of the type, settings, streams and counts. */
uint64_t histogram_digest(const struct histogram *histogram);
