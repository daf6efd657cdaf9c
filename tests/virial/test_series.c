#include <math.h>
#include <string.h>

#include "support.h"
#include "virial/series.h"

/* Polynomials in the fugacities, by the shape's terms. */
static void multiply(const struct series_shape *shape, double *product, const double *factor)
{
    double result[MAX_TERMS] = {0};
    for (int i = 0; i < shape->terms; i++)
        for (int j = 0; j < shape->terms; j++) {
            bool within = true;
            for (int s = 0; s < shape->species; s++)
                within &=
                    shape->count[i][s] + shape->count[j][s] <= shape->count[shape->terms - 1][s];
            if (within)
                result[i + j] += product[i] * factor[j];
        }
    memcpy(product, result, sizeof result);
}

/* a_m, from the terms of b that divide z^m. */
static double invert(const struct series_shape *shape, const double *b, int m)
{
    const struct series_shape part = series_shape_make(shape->species, shape->count[m]);
    double columns[MAX_TERMS][SERIES_WIDTH], a[SERIES_WIDTH];
    for (int term = 0; term < part.terms; term++) {
        int place = 0;
        for (int s = 0; s < shape->species; s++)
            place += part.count[term][s] * shape->stride[s];
        columns[term][0] = b[place];
    }
    series_invert(&part, columns, 1, a);
    return a[0];
}

/* Puts ρ(z) into Σ a_m ρ^m, which must give Σ b_m z^m back. */
static void check_shape(const struct series_shape *shape)
{
    double b[MAX_TERMS] = {0}, density[MAX_ORDER][MAX_TERMS] = {{0}}, pressure[MAX_TERMS] = {0};
    for (int m = 1; m < shape->terms; m++)
        b[m] = 2 * random_real() - 1;
    for (int s = 0; s < shape->species; s++)
        b[shape->stride[s]] = 1;
    for (int s = 0; s < shape->species; s++)
        for (int m = 0; m < shape->terms; m++)
            density[s][m] = shape->count[m][s] * b[m];
    for (int m = 1; m < shape->terms; m++) {
        double term[MAX_TERMS] = {invert(shape, b, m)};
        for (int s = 0; s < shape->species; s++)
            for (int i = 0; i < shape->count[m][s]; i++)
                multiply(shape, term, density[s]);
        for (int k = 0; k < shape->terms; k++)
            pressure[k] += term[k];
    }
    for (int m = 0; m < shape->terms; m++)
        assert_near(pressure[m], b[m], 1e-12);
}

TEST(the_inversion_agrees_with_a_direct_expansion)
{
    struct cycle_type counts[MAX_TYPES];
    cycle_type_list(counts);
    for (int trial = 0; trial < 20 * MAX_TYPES; trial++) {
        const struct cycle_type *count = &counts[trial % MAX_TYPES];
        const struct series_shape shape = series_shape_make(count->cycles, count->length);
        check_shape(&shape);
    }
}

TEST(the_two_particle_approximation_changes_only_the_second_order)
{
    static const char *const vanishing[] = {"a_21", "a_111", "a_4",    "a_31",
                                            "a_22", "a_211", "a_1111", "a_121"};
    struct evaluator approximation = evaluator_make(NULL);
    for (int trial = 0; trial < 50; trial++) {
        double alpha[MAX_AXES];
        for (int i = 0; i < MAX_AXES; i++)
            alpha[i] = 8 * random_real() - 4;
        for (size_t i = 0; i < LENGTH_OF(vanishing); i++)
            assert_near(evaluate(&approximation, vanishing[i], alpha).value, 0, 1e-13);
        assert_near(evaluate(&approximation, "a_3", alpha).value, 1.0 / 36, 1e-13);

        const double x = random_real();
        assert_near(EVALUATE(&approximation, "a_2", x).value, 0.25 - pow(1 - x, 2) / 2, 1e-14);
        assert_near(EVALUATE(&approximation, "a_2", 2 - x).value, 0.25 - pow(1 - x, 2) / 2, 1e-14);
        assert_near(EVALUATE(&approximation, "a_11", x - 1).value, x * (1 - x), 1e-14);
    }
}

RUN_TESTS(cmocka_unit_test(the_inversion_agrees_with_a_direct_expansion),
          cmocka_unit_test(the_two_particle_approximation_changes_only_the_second_order))
