/* The connected parts G of a run. An evaluator caches work, so it serves one thread at a time. */
#pragma once

#include "core/run.h"
#include "virial/cluster.h"
#include "virial/estimate.h"
#include "virial/moment.h"

/* With fewer samples some block is empty, and no error can be trusted. */
enum { MIN_SAMPLES = BLOCKS * CHUNK_SAMPLES };

struct evaluator {
    const struct run *run; /* NULL for the two-particle approximation, G = G̃ */
    int stencil_points;
    bool interpolated;     /* set whenever some α lies between nodes */
    unsigned types_wanted; /* collects the types that were needed, run or no run */
    struct moment *moment[MAX_TYPES][MAX_GROUPINGS];
};

/* The run must not change until evaluator_clear. */
struct evaluator evaluator_make(const struct run *run);
void evaluator_clear(struct evaluator *evaluator);

/* The types of which the run has enough samples, as bits. */
unsigned evaluator_types(const struct evaluator *evaluator);

/* The best estimate of G: exact where that is known, else sampled, with control variates. */
bool connected_part(struct evaluator *evaluator, const struct cluster *cluster,
                    struct estimate *result, struct error *error);

/* G from its histogram, with sub-clusters as controls and, if trusted, G at one species too. */
bool sampled_part(struct evaluator *evaluator, const struct cluster *cluster,
                  bool trust_one_species, struct estimate *result, struct error *error);

/*
 * The blocks of the product of G over the groups of a grouping, numbered as by grouping_list,
 * straight from the cluster's histogram: no exact result and no control variate is used.
 */
bool sampled_blocks(struct evaluator *evaluator, const struct cluster *cluster, int grouping,
                    enum complex_part part, double block[BLOCKS], struct error *error);

/* The value that those blocks should have; *known is false if the run lacks a type for it. */
bool product_of_parts(struct evaluator *evaluator, const struct cluster *cluster,
                      const struct grouping *grouping, struct estimate *product, bool *known,
                      struct error *error);
