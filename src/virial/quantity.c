#include "virial/quantity.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/text.h"
#include "virial/coefficient.h"
#include "virial/exact.h"

static void describe(struct quantity *quantity, char kind, int species, const int *digit)
{
    struct cycle_type as_written = {.cycles = species};
    *quantity = (struct quantity){.name = {kind, '_'}, .species = species};
    for (int s = 0; s < species; s++) {
        as_written.length[s] = quantity->digit[s] = digit[s];
        quantity->name[2 + s] = (char)('0' + digit[s]);
    }
    quantity->arguments = cycle_type_axes(&as_written, quantity->argument);
}

bool quantity_parse(const char *name, struct quantity *quantity, struct error *error)
{
    int species, digit[MAX_ORDER];
    if (!name[0] || !strchr("abGH", name[0]) || name[1] != '_')
        return REFUSE(error, "'%.60s' is not a quantity: names are like a_21, b_3, G_111 and H_21",
                      name);
    if (!parse_digits(name + 2, &species, digit, error))
        return WITHIN(error, "%.60s", name);
    describe(quantity, name[0], species, digit);
    return true;
}

struct quantity quantity_make(char kind, const struct cycle_type *type)
{
    struct quantity quantity;
    describe(&quantity, kind, type->cycles, type->length);
    return quantity;
}

struct argument_name quantity_argument_name(const struct quantity *quantity, int argument)
{
    struct argument_name name;
    snprintf(name.text, sizeof name.text, "alpha_%d%d", quantity->argument[argument].a + 1,
             quantity->argument[argument].b + 1);
    return name;
}

bool quantity_check_arguments(const struct quantity *quantity, size_t count, struct error *error)
{
    if (count == (size_t)quantity->arguments)
        return true;
    char names[128] = "";
    for (int i = 0; i < quantity->arguments; i++)
        text_append(names, sizeof names, " %s", quantity_argument_name(quantity, i).text);
    return REFUSE(error, "%s takes %d value%s of alpha, not %zu: %s%s", quantity->name,
                  quantity->arguments, quantity->arguments == 1 ? "" : "s", count, quantity->name,
                  names);
}

void quantity_symmetries(const struct quantity *quantity, struct binning *relabellings)
{
    struct cycle_type as_written = {.cycles = quantity->species};
    memcpy(as_written.length, quantity->digit, sizeof as_written.length);
    binning_describe(relabellings, &as_written, 1, false);
}

unsigned quantity_types(const struct quantity *quantity)
{
    /* Where no α is whole and no two are equal, nothing is exact by accident. */
    double alpha[MAX_AXES];
    for (int i = 0; i < MAX_AXES; i++)
        alpha[i] = 1.0 / (i + 2);
    struct evaluator probe = evaluator_make(NULL);
    struct estimate unused;
    struct error none;
    quantity_evaluate(&probe, quantity, alpha, &unused, &none);
    return probe.types_wanted;
}

bool quantity_check_run(const struct evaluator *evaluator, const struct quantity *quantity,
                        struct error *error)
{
    const unsigned missing = quantity_types(quantity) & ~evaluator_types(evaluator);
    if (!missing)
        return true;
    struct cycle_type types[MAX_TYPES];
    cycle_type_list(types);
    const struct type_names names = cycle_type_names(missing);
    int order = 0;
    FOR_TYPES (t, missing)
        order = cycle_type_particles(&types[t]);
    return REFUSE(error,
                  "%s needs %d or more samples of cycles %s, which the run lacks: add them with "
                  "anyvir-sim --order %d or --cycles %s",
                  quantity->name, MIN_SAMPLES, names.text, order, names.text);
}

static bool evaluate_once(struct evaluator *evaluator, const struct quantity *quantity,
                          const struct statistics_matrix *statistics, struct estimate *result,
                          struct error *error)
{
    const char kind = quantity->name[0];
    if (kind == 'a' || kind == 'b')
        return (kind == 'a' ? virial_coefficient : cluster_coefficient)(
            evaluator, quantity->species, quantity->digit, statistics, result, error);

    int species[MAX_ORDER];
    for (int c = 0; c < MAX_ORDER; c++)
        species[c] = c;
    const struct cluster cluster =
        cluster_make(quantity->species, quantity->digit, species, statistics);
    if (!connected_part(evaluator, &cluster, result, error))
        return false;
    if (kind == 'H')
        result->value -= two_particle_approximation(&cluster);
    return true;
}

bool quantity_evaluate(struct evaluator *evaluator, const struct quantity *quantity,
                       const double *alpha, struct estimate *result, struct error *error)
{
    struct statistics_matrix statistics = {{{0}}};
    for (int i = 0; i < quantity->arguments; i++) {
        const struct axis pair = quantity->argument[i];
        if (!isfinite(alpha[i]))
            return REFUSE(error, "%s is %g, not a finite number",
                          quantity_argument_name(quantity, i).text, alpha[i]);
        statistics.alpha[pair.a][pair.b] = statistics.alpha[pair.b][pair.a] = alpha[i];
    }

    evaluator->interpolated = false;
    if (!evaluate_once(evaluator, quantity, &statistics, result, error))
        return false;
    if (!evaluator->interpolated)
        return true;

    struct estimate finer;
    evaluator->stencil_points = MAX_STENCIL;
    const bool ok = evaluate_once(evaluator, quantity, &statistics, &finer, error);
    evaluator->stencil_points = STENCIL_POINTS;
    if (ok)
        result->other_error = finer.value - result->value;
    return ok;
}
