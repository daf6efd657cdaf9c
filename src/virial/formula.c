#include "virial/formula.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multifit.h>
#include <math.h>
#include <stdlib.h>

#define ROUNDING 1e-12

struct datum {
    double term[MAX_BASIS_TERMS];
    struct estimate estimate;
};

/* The grid's points, or for a symmetric basis those with rising α. Counts them if data is NULL. */
static bool gather_data(struct evaluator *evaluator, struct formula *formula, struct datum *data,
                        struct error *error)
{
    const struct basis *basis = formula->basis;
    const int arguments = formula->quantity.arguments;
    formula->points = 0;
    for (int place = 0, size = (int)pow(basis->points, arguments); place < size; place++) {
        double alpha[MAX_AXES] = {0};
        bool rising = true;
        for (int i = 0, rest = place; i < arguments; i++, rest /= basis->points) {
            alpha[i] = rest % basis->points / (basis->points - 1.0);
            rising &= i == 0 || alpha[i] >= alpha[i - 1];
        }
        if (basis->symmetric && !rising)
            continue;
        formula->points++;
        if (!data)
            continue;
        for (int k = 0; k < basis->terms; k++)
            data->term[k] = basis_value(basis, k, alpha);
        if (!quantity_evaluate(evaluator, &formula->quantity, alpha, &data++->estimate, error))
            return false;
    }
    return true;
}

/* What is left of a datum by the terms so far. */
static struct estimate residual_of(const struct formula *formula, const struct datum *datum,
                                   int terms)
{
    struct estimate residual = datum->estimate;
    for (int k = 0; k < terms; k++)
        estimate_add(&residual, -datum->term[k], &formula->coefficient[k]);
    return residual;
}

/* With unit weights GSL's covariance is (XᵀX)⁻¹, which takes values and replicas alike to c. */
static bool solve(struct formula *formula, const struct datum *data, struct error *error)
{
    const int known = formula->basis->known_terms;
    const size_t rows = formula->points, columns = (size_t)(formula->basis->terms - known);
    gsl_matrix *design = gsl_matrix_alloc(rows, columns),
               *inverse = gsl_matrix_alloc(columns, columns);
    gsl_vector *ones = gsl_vector_alloc(rows), *unused = gsl_vector_alloc(columns);
    gsl_multifit_linear_workspace *workspace = gsl_multifit_linear_alloc(rows, columns);
    bool ok = (design && inverse && ones && unused && workspace) || OUT_OF_MEMORY(error);
    if (ok) {
        double squares;
        gsl_vector_set_all(ones, 1);
        for (size_t p = 0; p < rows; p++)
            for (size_t j = 0; j < columns; j++)
                gsl_matrix_set(design, p, j, data[p].term[(size_t)known + j]);
        ok = gsl_multifit_wlinear(design, ones, ones, unused, inverse, &squares, workspace) == 0 ||
             FAIL(error, "the least-squares fit failed");
    }
    for (size_t p = 0; ok && p < rows; p++) {
        const struct estimate rest = residual_of(formula, &data[p], known);
        for (size_t k = 0; k < columns; k++) {
            double weight = 0;
            for (size_t j = 0; j < columns; j++)
                weight += gsl_matrix_get(inverse, k, j) * gsl_matrix_get(design, p, j);
            estimate_add(&formula->coefficient[(size_t)known + k], weight, &rest);
        }
    }
    gsl_matrix_free(design);
    gsl_matrix_free(inverse);
    gsl_vector_free(ones);
    gsl_vector_free(unused);
    gsl_multifit_linear_free(workspace);
    return ok;
}

static void judge(struct formula *formula, const struct datum *data)
{
    for (size_t p = 0; p < formula->points; p++) {
        const struct estimate residual = residual_of(formula, &data[p], formula->basis->terms);
        formula->largest_residual = fmax(formula->largest_residual, fabs(residual.value));
        formula->largest_deviation =
            fmax(formula->largest_deviation,
                 fabs(residual.value) / fmax(estimate_error(&residual), ROUNDING));
    }
    formula->limit =
        gsl_cdf_tdist_Qinv(FALSE_REJECTION_RATE / (2 * (double)formula->points), BLOCKS - 1);
}

bool formula_fit(struct evaluator *evaluator, const struct basis *basis, struct formula *formula,
                 struct error *error)
{
    *formula = (struct formula){.basis = basis};
    for (int k = 0; k < basis->known_terms; k++)
        estimate_set_exact(&formula->coefficient[k], basis->known[k]);
    if (!quantity_parse(basis->quantity, &formula->quantity, error) ||
        !gather_data(evaluator, formula, NULL, error))
        return false;

    struct datum *data = calloc(formula->points + 1, sizeof *data);
    const bool ok = (data || OUT_OF_MEMORY(error)) &&
                    gather_data(evaluator, formula, data, error) && solve(formula, data, error);
    if (ok)
        judge(formula, data);
    free(data);
    return ok;
}
