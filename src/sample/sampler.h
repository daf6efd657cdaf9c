/* Adds the samples of one stream to a histogram. */
#pragma once

#include "core/histogram.h"
#include "sample/kernel.h"

struct sampler;

/* The histogram must outlive the sampler. */
struct sampler *sampler_alloc(struct histogram *histogram, uint64_t seed,
                              const struct kernel *kernel, struct error *error);

void sampler_free(struct sampler *sampler);

/*
 * Counts those of the samples first to last - 1 that go to one block; block by block, the counts
 * stay in the cache. They do not depend on how a stream is cut into ranges, so a range may end
 * inside a chunk. The caller keeps the histogram's stream record.
 */
bool sampler_run(struct sampler *sampler, uint64_t first, uint64_t last, int block,
                 struct error *error);
