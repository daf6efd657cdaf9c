#include "virial/estimate.h"

#include <math.h>
#include <string.h>

double block_mean(const double block[BLOCKS])
{
    /* Four sums in place of one, because this is the inner loop of a grid. */
    double sum[4] = {0};
    for (int b = 0; b < BLOCKS; b += 4)
        for (int j = 0; j < 4; j++)
            sum[j] += block[b + j];
    return (sum[0] + sum[1] + sum[2] + sum[3]) / BLOCKS;
}

void estimate_set_exact(struct estimate *estimate, double value)
{
    estimate->value = value;
    estimate->other_error = 0;
    estimate->types = 0;
}

void estimate_set_mean(struct estimate *estimate, int type, const double block[BLOCKS])
{
    const double mean = block_mean(block);
    estimate_set_exact(estimate, mean);
    estimate->types = 1U << type;
    for (int b = 0; b < BLOCKS; b++)
        estimate->shift[type][b] = (mean - block[b]) * (1.0 / (BLOCKS - 1));
}

void estimate_add(struct estimate *sum, double factor, const struct estimate *term)
{
    sum->value += factor * term->value;
    sum->other_error += factor * term->other_error;
    for (int t = 0; t < MAX_TYPES; t++) {
        if (!estimate_uses(term, t))
            continue;
        if (!estimate_uses(sum, t))
            memset(sum->shift[t], 0, sizeof sum->shift[t]);
        for (int b = 0; b < BLOCKS; b++)
            sum->shift[t][b] += factor * term->shift[t][b];
    }
    sum->types |= term->types;
}

double estimate_variance(const struct estimate *estimate, int type)
{
    if (!estimate_uses(estimate, type))
        return 0;
    const double *shift = estimate->shift[type], mean = block_mean(shift);
    double square[BLOCKS];
    for (int b = 0; b < BLOCKS; b++)
        square[b] = (shift[b] - mean) * (shift[b] - mean);
    return block_mean(square) * (BLOCKS - 1);
}

double estimate_error(const struct estimate *estimate)
{
    double variance = estimate->other_error * estimate->other_error;
    for (int t = 0; t < MAX_TYPES; t++)
        variance += estimate_variance(estimate, t);
    return sqrt(variance);
}
