#include "core/histogram.h"

#include <stdlib.h>
#include <string.h>

void histogram_describe(struct binning *binning, const struct cycle_type *type, int modulus)
{
    /* Small histograms stay unmirrored: their imaginary parts are a check on the sampler. */
    binning_describe(binning, type, modulus, type->cycles > 2);
}

struct histogram *histogram_alloc(const struct cycle_type *type, const struct sampling *sampling,
                                  struct error *error)
{
    if (!sampling_check(sampling, type, error))
        return NULL;
    struct histogram *histogram = calloc(1, sizeof *histogram);
    if (histogram) {
        histogram->sampling = *sampling;
        histogram_describe(&histogram->binning, type, sampling->modulus);
        histogram->counts = calloc(histogram_size(histogram), sizeof *histogram->counts);
        if (histogram->counts && binning_build(&histogram->binning, error))
            return histogram;
    }
    histogram_free(histogram);
    error_set(error, ERROR_FAILURE, "out of memory for the histogram of cycles %s", type->name);
    return NULL;
}

void histogram_free(struct histogram *histogram)
{
    if (!histogram)
        return;
    binning_free(&histogram->binning);
    free(histogram->counts);
    free(histogram->streams);
    free(histogram);
}

double histogram_bytes(const struct binning *binning)
{
    return (double)binning->bins * (BLOCKS * sizeof(uint64_t) + sizeof(uint32_t)) +
           (double)binning->keys * sizeof(uint32_t);
}

size_t histogram_size(const struct histogram *histogram)
{
    return BLOCKS * histogram->binning.bins;
}

bool histogram_has_seed(const struct histogram *histogram, uint64_t seed)
{
    for (size_t i = 0; i < histogram->stream_count; i++)
        if (histogram->streams[i].seed == seed)
            return true;
    return false;
}

bool histogram_add_stream(struct histogram *histogram, struct stream_record stream,
                          struct error *error)
{
    size_t place = histogram->stream_count;
    struct stream_record *streams = realloc(histogram->streams, (place + 1) * sizeof *streams);
    if (!streams)
        return OUT_OF_MEMORY(error);
    for (; place > 0 && streams[place - 1].seed > stream.seed; place--)
        streams[place] = streams[place - 1];
    streams[place] = stream;
    histogram->streams = streams;
    histogram->stream_count++;
    return true;
}

uint64_t histogram_samples(const struct histogram *histogram)
{
    uint64_t samples = 0;
    for (size_t i = 0; i < histogram->stream_count; i++)
        samples += histogram->streams[i].samples;
    return samples;
}

uint64_t histogram_block_samples(const struct histogram *histogram, int block)
{
    const uint64_t lap = (uint64_t)BLOCKS * CHUNK_SAMPLES, start = (uint64_t)block * CHUNK_SAMPLES;
    uint64_t samples = 0;
    for (size_t i = 0; i < histogram->stream_count; i++) {
        const uint64_t rest = histogram->streams[i].samples % lap;
        samples += histogram->streams[i].samples / lap * CHUNK_SAMPLES;
        if (rest > start)
            samples += rest - start < CHUNK_SAMPLES ? rest - start : CHUNK_SAMPLES;
    }
    return samples;
}

bool histogram_add(struct histogram *sum, const struct histogram *term, struct error *error)
{
    for (size_t i = 0; i < term->stream_count; i++)
        if (!histogram_add_stream(sum, term->streams[i], error))
            return false;
    for (size_t i = 0, size = histogram_size(sum); i < size; i++)
        sum->counts[i] += term->counts[i];
    sum->core_seconds += term->core_seconds;
    return true;
}

/* One-to-one in each argument, so a change of any single word changes the digest. */
static uint64_t absorb(uint64_t digest, uint64_t word)
{
    digest = (digest ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return digest ^ digest >> 32;
}

uint64_t histogram_digest(const struct histogram *histogram)
{
    const struct sampling *sampling = &histogram->sampling;
    uint64_t digest = 0;
    for (const char *digit = histogram->binning.type.name; *digit; digit++)
        digest = absorb(digest, (uint64_t)*digit);
    digest = absorb(digest, sampling->method);
    FOR_SAMPLING_FIELDS (field) {
        const double value = sampling_value(sampling, field);
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        digest = absorb(digest, bits);
    }
    for (size_t i = 0; i < histogram->stream_count; i++)
        digest = absorb(absorb(digest, histogram->streams[i].seed), histogram->streams[i].samples);
    for (size_t i = 0, size = histogram_size(histogram); i < size; i++)
        digest = absorb(digest, histogram->counts[i]);
    return digest;
}
