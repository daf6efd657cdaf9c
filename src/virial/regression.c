#include "virial/regression.h"

#include <math.h>

/* Scatter below these, in absolute terms or as a part of the control's own, is rounding. */
#define ROUNDING 1e-11
#define REPEATED 1e-5

/* A control that rests on one block cannot be fitted without that block. */
#define MAX_LEVERAGE 0.8

static double inner(const double *a, const double *b)
{
    double product[BLOCKS];
    for (int i = 0; i < BLOCKS; i++)
        product[i] = a[i] * b[i];
    return BLOCKS * block_mean(product);
}

static void add_multiple(double *restrict sum, double factor, const double *restrict term)
{
    for (int b = 0; b < BLOCKS; b++)
        sum[b] += factor * term[b];
}

void regression_init(struct regression *regression)
{
    regression->controls = 0;
    regression->mean_type = -1;
    for (int b = 0; b < BLOCKS; b++)
        regression->leverage[b] = 1.0 / BLOCKS;
}

void regression_add(struct regression *regression, const double block[BLOCKS],
                    const struct estimate *mean)
{
    const int n = regression->controls;
    if (n == MAX_CONTROLS)
        return;
    double *unit = regression->unit[n], *shift = regression->mean_shift[n];
    if (mean->types)
        regression->mean_type = __builtin_ctz(mean->types);

    /* Block b of the mean's own run is its value less BLOCKS - 1 times its shift. */
    const double centre = block_mean(block);
    double offset = centre - mean->value;
    for (int b = 0; b < BLOCKS; b++) {
        shift[b] = mean->types ? mean->shift[regression->mean_type][b] : 0;
        unit[b] = block[b] - centre + (BLOCKS - 1) * shift[b];
    }

    const double full_norm = sqrt(inner(unit, unit));
    for (int j = 0; j < n; j++) {
        const double overlap = inner(unit, regression->unit[j]);
        add_multiple(unit, -overlap, regression->unit[j]);
        add_multiple(shift, -overlap, regression->mean_shift[j]);
        offset -= overlap * regression->offset[j];
    }
    const double norm = sqrt(inner(unit, unit));
    if (norm < ROUNDING || norm < REPEATED * full_norm)
        return;

    const double scale = 1 / norm;
    for (int b = 0; b < BLOCKS; b++) {
        unit[b] *= scale;
        shift[b] *= scale;
    }
    for (int b = 0; b < BLOCKS; b++)
        if (regression->leverage[b] + unit[b] * unit[b] > MAX_LEVERAGE)
            return;
    for (int b = 0; b < BLOCKS; b++)
        regression->leverage[b] += unit[b] * unit[b];
    regression->offset[regression->controls++] = offset * scale;
}

void regression_apply(const struct regression *regression, int type, const double block[BLOCKS],
                      struct estimate *result)
{
    const double centre = block_mean(block);
    double residual[BLOCKS], corrected[BLOCKS], slope[MAX_CONTROLS];
    for (int b = 0; b < BLOCKS; b++) {
        residual[b] = block[b] - centre;
        corrected[b] = block[b];
    }
    for (int j = 0; j < regression->controls; j++) {
        slope[j] = inner(residual, regression->unit[j]);
        add_multiple(residual, -slope[j], regression->unit[j]);
    }

    /* Leaving out block b lowers slope j by unit[j][b] × residual[b] / (1 - leverage[b]). */
    for (int b = 0; b < BLOCKS; b++)
        residual[b] /= 1 - regression->leverage[b];
    for (int j = 0; j < regression->controls; j++) {
        const double *unit = regression->unit[j];
        for (int b = 0; b < BLOCKS; b++)
            corrected[b] -= (slope[j] - unit[b] * residual[b]) * (unit[b] + regression->offset[j]);
    }
    estimate_set_mean(result, type, corrected);
    if (regression->mean_type < 0)
        return;

    /* Book the noise of the means to their own type, where it meets that type's other uses. */
    double *borrowed = result->shift[regression->mean_type];
    result->types |= 1U << regression->mean_type;
    for (int b = 0; b < BLOCKS; b++)
        borrowed[b] = 0;
    for (int j = 0; j < regression->controls; j++)
        add_multiple(borrowed, slope[j], regression->mean_shift[j]);
    add_multiple(result->shift[type], -1, borrowed);
}
