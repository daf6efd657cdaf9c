/* The bias that a finite S_max leaves, as tools/check-bias measures it. See docs/method.md. */
#pragma once

#include "core/run.h"

/* In the type's G, where it is largest. Zero for the types whose G is known exactly. */
double bias_floor(const struct cycle_type *type, const struct sampling *sampling);

/* The number of samples at which the floor reaches a third of the error. */
double bias_sample_limit(const struct cycle_type *type, const struct sampling *sampling);

struct warning {
    char text[256];
};

/* Empty unless one of these types has passed its limit. */
struct warning bias_warning(const struct run *run, unsigned types);
