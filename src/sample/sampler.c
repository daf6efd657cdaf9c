#include "sample/sampler.h"

#include <stdlib.h>

#include "sample/box.h"
#include "sample/lattice.h"

struct sampler {
    struct histogram *histogram;
    uint64_t seed;
    const struct kernel *kernel;
    struct walk walk;
    struct lattice lattice;
};

struct sampler *sampler_alloc(struct histogram *histogram, uint64_t seed,
                              const struct kernel *kernel, struct error *error)
{
    struct sampler *sampler = malloc(sizeof *sampler);
    if (!sampler) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    sampler->histogram = histogram;
    sampler->seed = seed;
    sampler->kernel = kernel;
    walk_init(&sampler->walk, &histogram->binning.type, &histogram->sampling);
    lattice_init(&sampler->lattice, &histogram->binning);
    return sampler;
}

void sampler_free(struct sampler *sampler)
{
    if (!sampler)
        return;
    walk_free(&sampler->walk);
    lattice_free(&sampler->lattice);
    free(sampler);
}

/* Walks a whole chunk, and counts those of its samples that lie in the range. */
static bool run_chunk(struct sampler *sampler, uint64_t chunk, uint64_t first, uint64_t last)
{
    const struct binning *binning = &sampler->histogram->binning;
    uint64_t *counts = sampler->histogram->counts + chunk % BLOCKS * binning->bins;
    const uint64_t start = chunk * CHUNK_SAMPLES;
    const int from = first > start ? (int)(first - start) : 0;
    const int to = last - start < CHUNK_SAMPLES ? (int)(last - start) : CHUNK_SAMPLES;

    sampler->walk.stream = stream_open(sampler->seed, &binning->type, chunk);
    if (!sampler->kernel->walk_chunk(&sampler->walk))
        return false;
    for (int draw = 0; draw < sampler->walk.sampling.draws; draw++) {
        if (!sampler->kernel->walk_draw(&sampler->walk, draw))
            return false;
        if (sampler->walk.sampling.method == METHOD_BOX)
            box_tally(&sampler->walk, binning, from, to, counts);
        else if (!lattice_tally(&sampler->lattice, &sampler->walk, binning, from, to, counts))
            return false;
    }
    return true;
}

bool sampler_run(struct sampler *sampler, uint64_t first, uint64_t last, int block,
                 struct error *error)
{
    const uint64_t start = first / CHUNK_SAMPLES;
    for (uint64_t chunk = start + ((uint64_t)block - start) % BLOCKS;
         first < last && chunk * CHUNK_SAMPLES < last; chunk += BLOCKS)
        if (!run_chunk(sampler, chunk, first, last))
            return OUT_OF_MEMORY(error);
    return true;
}
