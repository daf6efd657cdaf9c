/*
 * A value with its jackknife replicas, which carry every correlation through later arithmetic.
 * Cycle types are sampled independently, so each has its own replicas and their variances add.
 */
#pragma once

#include "core/histogram.h"

struct estimate {
    double value;
    double other_error; /* outside the jackknife: mostly what one more node of interpolation adds */
    unsigned types;     /* bit t is set if shift[t] is in use */
    double shift[MAX_TYPES][BLOCKS]; /* how the value moves if one block of one type is left out */
};

static inline bool estimate_uses(const struct estimate *estimate, int type)
{
    return estimate->types >> type & 1;
}

void estimate_set_exact(struct estimate *estimate, double value);

/* The mean of one type's independent, equally weighted blocks. */
void estimate_set_mean(struct estimate *estimate, int type, const double block[BLOCKS]);

/* sum += factor × term */
void estimate_add(struct estimate *sum, double factor, const struct estimate *term);

/* The variance that comes from one type. */
double estimate_variance(const struct estimate *estimate, int type);

/* The standard error, with other_error added in quadrature. */
double estimate_error(const struct estimate *estimate);

double block_mean(const double block[BLOCKS]);
