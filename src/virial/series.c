#include "virial/series.h"

#include <string.h>

typedef double series[MAX_TERMS][SERIES_WIDTH];

struct series_shape series_shape_make(int species, const int *count)
{
    struct series_shape shape = {.species = species, .terms = 1};
    for (int s = 0; s < species; s++) {
        shape.stride[s] = shape.terms;
        shape.terms *= count[s] + 1;
    }
    for (int term = 0; term < shape.terms; term++)
        for (int s = 0; s < species; s++)
            shape.count[term][s] = term / shape.stride[s] % (count[s] + 1);
    return shape;
}

/* Whether z^low divides z^high. */
static bool divides(const struct series_shape *shape, int low, int high)
{
    for (int s = 0; s < shape->species; s++)
        if (shape->count[low][s] > shape->count[high][s])
            return false;
    return true;
}

static void add_product(double *restrict sum, double factor, const double *x, const double *y,
                        int width)
{
    for (int i = 0; i < width; i++)
        /* NOLINTNEXTLINE(*UndefinedBinaryOperatorResult): callers pass only terms that are set */
        sum[i] += factor * x[i] * y[i];
}

/* power[m] = ρ^m = ρ^(m - e_s) ρ_s. Only the multiples of z^m are set. */
static void next_power(const struct series_shape *shape, series b, series *power, int m, int width)
{
    int s = 0;
    while (shape->count[m][s] == 0)
        s++;
    const int lower = m - shape->stride[s];
    for (int k = m; k < shape->terms; k++) {
        if (!divides(shape, m, k))
            continue;
        for (int i = 0; i < width; i++)
            power[m][k][i] = lower == 0 ? shape->count[k][s] * b[k][i] : 0;
        for (int j = lower; lower > 0 && j < k; j++)
            if (divides(shape, lower, j) && divides(shape, j, k) && shape->count[k - j][s] > 0)
                add_product(power[m][k], shape->count[k - j][s], power[lower][j], b[k - j], width);
    }
}

/* ρ^m starts with z^m, so the lowest term left of βP is always the next a. */
void series_invert(const struct series_shape *shape, double b[][SERIES_WIDTH], int width,
                   double a[SERIES_WIDTH])
{
    series left, power[MAX_TERMS];
    const int last = shape->terms - 1;
    memcpy(left, b, (size_t)shape->terms * sizeof *left);
    for (int m = 1; m < last; m++) {
        next_power(shape, b, power, m, width);
        for (int k = m + 1; k <= last; k++)
            if (divides(shape, m, k))
                add_product(left[k], -1, left[m], power[m][k], width);
    }
    memcpy(a, left[last], (size_t)width * sizeof *a);
}
