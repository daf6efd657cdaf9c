/*
 * Control variates: block values of known mean zero, whose correlated noise is taken out of an
 * estimate. Each block is corrected with the slopes fitted to the other blocks, so the fit adds no
 * bias, and its own noise shows in the error.
 */
#pragma once

#include "virial/estimate.h"

enum { MAX_CONTROLS = 20 };

struct regression {
    int controls;
    int mean_type;                     /* the type that some controls' means come from, or -1 */
    double unit[MAX_CONTROLS][BLOCKS]; /* the controls, centred and made orthonormal */
    double offset[MAX_CONTROLS];       /* what centring took from each */
    double mean_shift[MAX_CONTROLS][BLOCKS]; /* the jackknife shifts of each one's mean */
    double leverage[BLOCKS];
};

void regression_init(struct regression *regression);

/*
 * Adds the control `block - mean`, unless it repeats the earlier ones. The mean is exact, or comes
 * from one other cycle type, the same for all controls. Its noise then lowers the slope to the
 * best value, and passes into the result's error.
 */
void regression_add(struct regression *regression, const double block[BLOCKS],
                    const struct estimate *mean);

/* The corrected mean of the blocks of `type`. */
void regression_apply(const struct regression *regression, int type, const double block[BLOCKS],
                      struct estimate *result);
