/* Sums a moment's Fourier series: directly for a few points, from a table for many. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "virial/moment.h"
#include "virial/moment_table.h"

/* Tabulating costs a few hundred direct sums, so this many show that it will pay. */
enum { DIRECT_SUMS_BEFORE_TABLE = 128 };

static double complex phase_factor(const struct moment *moment, int axis,
                                   const struct stencil *stencil, int residue)
{
    const int modulus = moment->binning->modulus;
    const int q = 2 * residue + moment->binning->parity_offset[axis];
    double complex factor = 0;
    for (int i = 0; i < stencil->points; i++)
        factor +=
            stencil->weight[i] * cexp(I * M_PI * (stencil->node[i] * q % (2 * modulus)) / modulus);
    return factor;
}

/* Adds Re(phase × the phases of the axes from `next` on) to the row of each key below `key`. */
static void weigh_rows(struct moment *moment, const double complex *factors, int next, size_t key,
                       double complex phase)
{
    const size_t modulus = (size_t)moment->binning->modulus;
    const double complex *factor = factors + (size_t)next * modulus;
    if (next + 1 == moment->axes) {
        for (size_t r = 0; r < modulus; r++)
            moment->row_weight[moment_row(moment, key * modulus + r)] +=
                creal(phase) * creal(factor[r]) - cimag(phase) * cimag(factor[r]);
        return;
    }
    for (size_t r = 0; r < modulus; r++)
        weigh_rows(moment, factors, next + 1, key * modulus + r, phase * factor[r]);
}

static void add_row(double *restrict sum, double weight, const double *restrict row)
{
    for (int b = 0; b < BLOCKS; b++)
        sum[b] += weight * row[b];
}

static void sum_directly(struct moment *moment, const struct stencil *stencil,
                         enum complex_part part, double block[BLOCKS])
{
    const int modulus = moment->binning->modulus;
    double complex *factor = moment->factors;
    for (const int *axis = moment->axis; axis < moment->axis + moment->axes; axis++)
        for (int r = 0; r < modulus; r++)
            *factor++ = phase_factor(moment, *axis, &stencil[*axis], r);

    memset(moment->row_weight, 0, moment->rows * sizeof *moment->row_weight);
    weigh_rows(moment, moment->factors, 0, 0, part == REAL_PART ? 1 : -I);
    for (size_t row = 0; row < moment->rows; row++)
        add_row(block, moment->row_weight[row], moment->coefficient[row]);
}

static void interpolate(const struct moment *moment, const struct stencil *stencil, int next,
                        size_t node, double weight, double block[BLOCKS])
{
    if (next == moment->axes) {
        add_row(block, weight, moment->table[moment_table_row(moment, node)]);
        return;
    }
    const struct stencil *own = &stencil[moment->axis[next]];
    for (int i = 0; i < own->points; i++)
        interpolate(moment, stencil, next + 1,
                    node * (size_t)moment->binning->modulus + (size_t)own->node[i],
                    weight * own->weight[i], block);
}

void moment_evaluate(struct moment *moment, const struct stencil *stencil, enum complex_part part,
                     double block[BLOCKS])
{
    memset(block, 0, BLOCKS * sizeof *block);
    if (!moment->table && ++moment->direct_sums == DIRECT_SUMS_BEFORE_TABLE)
        moment_tabulate(moment);
    if (moment->table && part == REAL_PART)
        interpolate(moment, stencil, 0, 0, 1, block);
    else
        sum_directly(moment, stencil, part, block);
}
