#include "virial/exact.h"

#include <math.h>
#include <string.h>

static double fraction(double alpha)
{
    return alpha - floor(alpha);
}

/* Allows for the rounding of a sum such as 1 + 1/3. */
static bool is_whole(double alpha)
{
    return fabs(alpha - rint(alpha)) < 1e-14;
}

double exact_g11(double alpha)
{
    return is_whole(alpha) ? 0 : fraction(alpha) * (fraction(alpha) - 1);
}

double exact_cycle(int length, double alpha)
{
    const double folded = fabs(alpha - 2 * rint(alpha / 2));
    double product = 1;
    for (int k = 1; k < length; k++)
        product *= 1 - length * folded / k;
    return product;
}

double two_particle_approximation(const struct cluster *cluster)
{
    const struct cycle_type *type = &cluster->type;
    double product = 1, weight[MAX_ORDER][MAX_ORDER] = {{0}};
    for (int a = 0; a < type->cycles; a++) {
        product *= exact_cycle(type->length[a], cluster->statistics.alpha[a][a]);
        for (int b = 0; b < a; b++)
            weight[a][b] =
                type->length[a] * type->length[b] * exact_g11(cluster->statistics.alpha[a][b]);
    }
    /* Kirchhoff's tree sum, by removing one vertex after another. All weights have one sign. */
    for (int v = type->cycles - 1; v > 0; v--) {
        double degree = 0;
        for (int a = 0; a < v; a++)
            degree += weight[v][a];
        if (degree == 0)
            return 0;
        product *= degree;
        for (int a = 0; a < v; a++)
            for (int b = 0; b < a; b++)
                weight[a][b] += weight[v][a] * weight[v][b] / degree;
    }
    return product;
}

bool exact_for_type(const struct cycle_type *type)
{
    return type->cycles == 1 || strcmp(type->name, "11") == 0;
}

bool exact_for_one_species(const struct cycle_type *type)
{
    return exact_for_type(type) || strcmp(type->name, "21") == 0;
}

bool exact_at(const struct cluster *cluster)
{
    if (exact_for_type(&cluster->type))
        return true;
    struct axis axes[MAX_AXES];
    bool linked[MAX_AXES], one_species = true;
    for (int i = 0, count = cycle_type_axes(&cluster->type, axes); i < count; i++) {
        const double alpha = cluster->statistics.alpha[axes[i].a][axes[i].b];
        linked[i] = !is_whole(alpha);
        one_species &= is_whole(fraction(alpha) - fraction(cluster->statistics.alpha[0][0]));
    }
    return (one_species && exact_for_one_species(&cluster->type)) ||
           grouping_of_graph(&cluster->type, linked).groups > 1;
}

double spectral_a3(double alpha)
{
    const double sin2 = pow(sin(M_PI * alpha), 2);
    return 1.0 / 36 + sin2 / (12 * M_PI * M_PI) + SPECTRAL_SIN4 * sin2 * sin2;
}
