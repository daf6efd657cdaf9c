/* The bias that a finite S_max leaves, as tools/check-bias measures it. See docs/method.md. */
#pragma once

#include "core/run.h"

/* In the type's G, where it is largest. Zero for the types whose G is known exactly. */
double bias_floor(const struct cycle_type *type, const struct sampling *sampling);

struct warning {
    char text[256];
};

/* Empty unless the floor of one of these types is above a third of its error. */
struct warning bias_warning(const struct run *run, unsigned types);

/* The same, for the run once it has these samples. */
struct warning bias_forecast(const struct run *run, const double samples[MAX_TYPES]);
