/*
 * From the cluster series βP = Σ b_m z^m to the virial series βP = Σ a_m ρ^m, where
 * ρ_i = z_i ∂(βP)/∂z_i, for any number of species, in units with b = 1 for one particle.
 */
#pragma once

#include "core/histogram.h"

/* A value and its replicas go through the inversion side by side. */
enum { SERIES_WIDTH = BLOCKS + 1, MAX_TERMS = 1 << MAX_ORDER };

/* The terms m ≤ n that the coefficient n depends on. Term 0 is the constant, and the last is n. */
struct series_shape {
    int species;
    int terms;
    int stride[MAX_ORDER];           /* what one particle of a species adds to a term's number */
    int count[MAX_TERMS][MAX_ORDER]; /* m, by term */
};

struct series_shape series_shape_make(int species, const int *count);

/* a_n from the b of all terms, for the first `width` columns. b is not changed. */
void series_invert(const struct series_shape *shape, double b[][SERIES_WIDTH], int width,
                   double a[SERIES_WIDTH]);
