#include "virial/connected.h"

#include <math.h>

#include "core/text.h"
#include "virial/exact.h"
#include "virial/regression.h"

struct evaluator evaluator_make(const struct run *run)
{
    return (struct evaluator){.run = run, .stencil_points = STENCIL_POINTS};
}

void evaluator_clear(struct evaluator *evaluator)
{
    for (int t = 0; t < MAX_TYPES; t++)
        for (int g = 0; g < MAX_GROUPINGS; g++)
            moment_free(evaluator->moment[t][g]);
    *evaluator = evaluator_make(evaluator->run);
}

static bool has_type(const struct evaluator *evaluator, int type)
{
    const struct histogram *histogram = evaluator->run ? evaluator->run->histogram[type] : NULL;
    return histogram && histogram_samples(histogram) >= MIN_SAMPLES;
}

unsigned evaluator_types(const struct evaluator *evaluator)
{
    unsigned types = 0;
    for (int t = 0; t < MAX_TYPES; t++)
        types |= (unsigned)has_type(evaluator, t) << t;
    return types;
}

bool sampled_blocks(struct evaluator *evaluator, const struct cluster *cluster, int grouping,
                    enum complex_part part, double block[BLOCKS], struct error *error)
{
    const int type = cycle_type_index(&cluster->type);
    if (!has_type(evaluator, type))
        return REFUSE(error, "an error needs %d or more samples of cycles %s", MIN_SAMPLES,
                      cluster->type.name);
    const struct histogram *histogram = evaluator->run->histogram[type];
    struct moment **moment = &evaluator->moment[type][grouping];
    if (!*moment) {
        struct grouping groupings[MAX_GROUPINGS];
        grouping_list(cluster->type.cycles, groupings);
        *moment = moment_alloc(histogram, &groupings[grouping], error);
        if (!*moment)
            return false;
    }

    const struct binning *binning = &histogram->binning;
    struct stencil stencil[MAX_AXES];
    for (const int *i = (*moment)->axis; i < (*moment)->axis + (*moment)->axes; i++) {
        const double alpha = cluster->statistics.alpha[binning->axis[*i].a][binning->axis[*i].b];
        stencil[*i] = stencil_make(alpha, binning->modulus, binning->parity_offset[*i],
                                   evaluator->stencil_points);
        evaluator->interpolated |= stencil[*i].points > 1;
    }
    moment_evaluate(*moment, stencil, part, block);
    return true;
}

bool product_of_parts(struct evaluator *evaluator, const struct cluster *cluster,
                      const struct grouping *grouping, struct estimate *product, bool *known,
                      struct error *error)
{
    /* Up to order 5, at most one part is large enough to need sampling. */
    struct estimate sampled;
    double exact = 1;
    estimate_set_exact(&sampled, 1);
    *known = true;
    for (int group = 0; group < grouping->groups; group++) {
        const struct cluster part = cluster_part(cluster, grouping, group);
        if (exact_at(&part))
            exact *= two_particle_approximation(&part);
        else if (!has_type(evaluator, cycle_type_index(&part.type)))
            *known = false;
        else if (!connected_part(evaluator, &part, &sampled, error))
            return false;
    }
    estimate_set_exact(product, 0);
    estimate_add(product, exact, &sampled);
    return true;
}

/* Adds a control for each grouping from `first` on. From 1 on, those are the sub-clusters. */
static bool add_groupings(struct evaluator *evaluator, const struct cluster *cluster, int first,
                          struct regression *regression, struct error *error)
{
    struct grouping groupings[MAX_GROUPINGS];
    const int count = grouping_list(cluster->type.cycles, groupings);
    for (int g = first; g < count; g++) {
        if (groupings[g].groups == cycle_type_particles(&cluster->type))
            continue;
        struct estimate mean;
        double block[BLOCKS];
        bool known;
        if (!product_of_parts(evaluator, cluster, &groupings[g], &mean, &known, error) ||
            !sampled_blocks(evaluator, cluster, g, REAL_PART, block, error))
            return false;
        if (known)
            regression_add(regression, block, &mean);
    }
    return true;
}

/* Where G is known for one species, it and its sub-clusters at a few nodes are controls too. */
static bool add_one_species(struct evaluator *evaluator, const struct binning *binning,
                            struct regression *regression, struct error *error)
{
    static const double alphas[] = {0.25, 0.1, 0.4};
    for (size_t i = 0; i < LENGTH_OF(alphas) && exact_for_one_species(&binning->type); i++) {
        const double node = rint(alphas[i] * binning->modulus) / binning->modulus;
        const struct cluster cluster = cluster_of_one_species(&binning->type, node);
        if (!add_groupings(evaluator, &cluster, 0, regression, error))
            return false;
    }
    return true;
}

bool connected_part(struct evaluator *evaluator, const struct cluster *cluster,
                    struct estimate *result, struct error *error)
{
    const bool exact = exact_at(cluster);
    if (!exact)
        evaluator->types_wanted |= 1U << cycle_type_index(&cluster->type);
    if (exact || !evaluator->run) {
        estimate_set_exact(result, two_particle_approximation(cluster));
        return true;
    }
    return sampled_part(evaluator, cluster, true, result, error);
}

bool sampled_part(struct evaluator *evaluator, const struct cluster *cluster,
                  bool trust_one_species, struct estimate *result, struct error *error)
{
    const int type = cycle_type_index(&cluster->type);
    double block[BLOCKS];
    struct regression regression;
    regression_init(&regression);
    if (!sampled_blocks(evaluator, cluster, 0, REAL_PART, block, error))
        return false;
    /* In a box the controls' means have finite-size corrections that nobody knows. */
    const struct histogram *histogram = evaluator->run->histogram[type];
    if (histogram->sampling.method == METHOD_LATTICE &&
        !(add_groupings(evaluator, cluster, 1, &regression, error) &&
          (!trust_one_species ||
           add_one_species(evaluator, &histogram->binning, &regression, error))))
        return false;
    regression_apply(&regression, type, block, result);
    return true;
}
