/* The tuned defaults of each cycle type. docs/performance.md says how they were chosen. */
#pragma once

#include "core/sampling.h"

struct sampling tuned_sampling(const struct cycle_type *type, enum method method);

/* The slices that suit a density, never fewer than the default: fewer would raise the bias. */
int tuned_slices(const struct cycle_type *type, enum method method, double density);

/* The type's part of the time, up to a common factor, in a job of this order. */
double tuned_share(const struct cycle_type *type, int order);
