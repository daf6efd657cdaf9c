#include "virial/pressure.h"

#include "virial/quantity.h"

/* A product of densities: count[i] factors of species[i], by rising species. */
struct monomial {
    struct cycle_type count;
    size_t species[MAX_ORDER];
    double value;
};

bool pressure_check_run(const struct evaluator *evaluator, size_t species, int order,
                        struct error *error)
{
    struct cycle_type counts[MAX_TYPES];
    cycle_type_list(counts);
    for (int t = 0; t < MAX_TYPES; t++) {
        const struct quantity coefficient = quantity_make('a', &counts[t]);
        if (cycle_type_particles(&counts[t]) <= order && (size_t)counts[t].cycles <= species &&
            !quantity_check_run(evaluator, &coefficient, error))
            return false;
    }
    return true;
}

static bool add_monomial(struct evaluator *evaluator, const struct gas *gas,
                         const struct monomial *monomial, struct estimate *term,
                         struct error *error)
{
    const struct quantity coefficient = quantity_make('a', &monomial->count);
    double alpha[MAX_AXES];
    for (int i = 0; i < coefficient.arguments; i++)
        alpha[i] = gas->alpha[monomial->species[coefficient.argument[i].a] * gas->species +
                              monomial->species[coefficient.argument[i].b]];
    struct estimate a;
    if (!quantity_evaluate(evaluator, &coefficient, alpha, &a, error))
        return false;
    estimate_add(term, monomial->value, &a);
    return true;
}

/* Completes the monomial in every way, with `left` more factors of the species from `first` on. */
static bool add_monomials(struct evaluator *evaluator, const struct gas *gas,
                          const struct monomial *partial, size_t first, int left,
                          struct estimate *term, struct error *error)
{
    if (left == 0)
        return add_monomial(evaluator, gas, partial, term, error);
    for (size_t s = first; s < gas->species; s++) {
        struct monomial longer = *partial;
        const int last = longer.count.cycles++;
        longer.species[last] = s;
        for (int count = 1; count <= left && gas->density[s] > 0; count++) {
            longer.count.length[last] = count;
            longer.value *= gas->density[s];
            if (!add_monomials(evaluator, gas, &longer, s + 1, left - count, term, error))
                return false;
        }
    }
    return true;
}

bool pressure_term(struct evaluator *evaluator, const struct gas *gas, int order,
                   struct estimate *term, struct error *error)
{
    estimate_set_exact(term, 0);
    return add_monomials(evaluator, gas, &(struct monomial){.value = 1}, 0, order, term, error);
}
