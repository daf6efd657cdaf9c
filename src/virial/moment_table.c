#include "virial/moment_table.h"

#include <complex.h>
#include <gsl/gsl_fft_complex.h>
#include <math.h>
#include <stdlib.h>

struct transform {
    double complex *data;  /* by key, then by node */
    double complex *twist; /* by table row: the phase that the parity offsets add */
    uint32_t *mirror_row;  /* by key: the row of the key with every Q negated */
    gsl_fft_complex_wavetable *wavetable;
    gsl_fft_complex_workspace *workspace;
};

static void describe_keys(const struct moment *moment, struct transform *transform)
{
    const struct binning *binning = moment->binning;
    const size_t modulus = (size_t)binning->modulus;
    for (size_t key = 0; key < moment->keys; key++) {
        size_t mirror = 0, rest = key, place = 1;
        int turns = 0;
        for (int i = moment->axes - 1; i >= 0; i--, rest /= modulus, place *= modulus) {
            const int digit = (int)(rest % modulus);
            mirror += place * (size_t)binning_mirrored(binning, moment->axis[i], digit);
            turns += digit * binning->parity_offset[moment->axis[i]];
        }
        transform->mirror_row[key] = (uint32_t)moment_row(moment, mirror);
        transform->twist[moment_table_row(moment, key)] =
            turns ? cexp(I * M_PI * turns / binning->modulus) : 1;
    }
}

/* A mirror-symmetric series is real, so one complex transform serves blocks b and b + 1. */
static void transform_two_blocks(struct moment *moment, struct transform *transform, size_t rows,
                                 int b)
{
    const size_t modulus = (size_t)moment->binning->modulus;
    for (size_t key = 0; key < moment->keys; key++) {
        const double *own = moment->coefficient[moment_row(moment, key)];
        const double *mirror = moment->coefficient[transform->mirror_row[key]];
        transform->data[key] = 0.5 * (own[b] + mirror[b]) + 0.5 * (own[b + 1] + mirror[b + 1]) * I;
    }
    for (size_t stride = 1; stride < moment->keys; stride *= modulus)
        for (size_t start = 0; start < moment->keys; start += stride * modulus)
            for (size_t i = start; i < start + stride; i++)
                gsl_fft_complex_backward((double *)&transform->data[i], stride, modulus,
                                         transform->wavetable, transform->workspace);
    for (size_t row = 0; row < rows; row++) {
        const size_t node = moment->nodes.key_of_bin ? moment->nodes.key_of_bin[row] : row;
        const double complex pair = transform->data[node] * transform->twist[row];
        moment->table[row][b] = creal(pair);
        moment->table[row][b + 1] = cimag(pair);
    }
}

void moment_tabulate(struct moment *moment)
{
    const size_t modulus = (size_t)moment->binning->modulus;
    size_t rows = moment->keys;
    if (moment->row_of_key) {
        struct error ignored;
        binning_describe(&moment->nodes, &moment->binning->type, moment->binning->modulus, false);
        if (!binning_build(&moment->nodes, &ignored))
            return;
        rows = moment->nodes.bins;
    }
    struct transform transform = {
        .wavetable = gsl_fft_complex_wavetable_alloc(modulus),
        .workspace = gsl_fft_complex_workspace_alloc(modulus),
        .data = malloc(moment->keys * sizeof *transform.data),
        .twist = calloc(rows, sizeof *transform.twist),
        .mirror_row = malloc(moment->keys * sizeof *transform.mirror_row),
    };
    if (transform.data && transform.twist && transform.mirror_row && transform.wavetable &&
        transform.workspace && (moment->table = malloc(rows * sizeof *moment->table))) {
        describe_keys(moment, &transform);
        for (int b = 0; b < BLOCKS; b += 2)
            transform_two_blocks(moment, &transform, rows, b);
    }
    free(transform.data);
    free(transform.twist);
    free(transform.mirror_row);
    gsl_fft_complex_wavetable_free(transform.wavetable);
    gsl_fft_complex_workspace_free(transform.workspace);
}
