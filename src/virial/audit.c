#include "virial/audit.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/text.h"
#include "virial/exact.h"
#include "virial/quantity.h"

#define ROUNDING 1e-12

/* The checks of one cycle type. */
struct auditor {
    struct evaluator *evaluator;
    struct audit *audit;
    const struct binning *binning;
    int type;
    struct error *error;
};

/* A point with one α within cycles and another between them, each moved to the nearest node. */
struct probe {
    struct cluster cluster;
    char where[32];
};

static struct probe make_probe(const struct binning *binning, double within, double between)
{
    struct probe probe = {.cluster.type = binning->type};
    within = rint(within * binning->modulus) / binning->modulus;
    between = rint(between * binning->modulus) / binning->modulus;
    for (int a = 0; a < binning->type.cycles; a++)
        for (int b = 0; b < binning->type.cycles; b++)
            probe.cluster.statistics.alpha[a][b] = a == b ? within : between;
    text_append(probe.where, sizeof probe.where, "%.3g", within);
    if (within != between && binning->type.cycles > 1)
        text_append(probe.where, sizeof probe.where, ",%.3g", between);
    return probe;
}

/* Skips a repetition, as symmetry makes of some groupings, and what is true identically. */
static void record(const struct auditor *auditor, const char *name, const char *where,
                   const struct estimate *found, const struct estimate *expected,
                   bool needs_infinite_plane)
{
    struct audit *audit = auditor->audit;
    struct estimate difference = *found;
    estimate_add(&difference, -1, expected);
    const double error = estimate_error(&difference);
    if (audit->count == MAX_FINDINGS || (error < ROUNDING && fabs(difference.value) < ROUNDING))
        return;
    for (const struct finding *row = audit->finding; row < audit->finding + audit->count; row++)
        if (!strcmp(row->type.name, auditor->binning->type.name) && !strcmp(row->name, name) &&
            !strcmp(row->where, where))
            return;
    struct finding *finding = &audit->finding[audit->count++];
    *finding = (struct finding){
        .type = auditor->binning->type,
        .found = found->value,
        .expected = expected->value,
        .error = error,
        .deviation = difference.value / error,
        .needs_infinite_plane = needs_infinite_plane,
    };
    snprintf(finding->name, sizeof finding->name, "%s", name);
    snprintf(finding->where, sizeof finding->where, "%s", where);
}

/* "F_2 G_11" */
static void name_parts(const struct cluster *cluster, const struct grouping *grouping, char *name,
                       size_t size)
{
    for (int group = 0; group < grouping->groups; group++) {
        const struct cycle_type part = cluster_part(cluster, grouping, group).type;
        if (cycle_type_particles(&part) > 1)
            text_append(name, size, "%s%c_%s", *name ? " " : "", part.cycles == 1 ? 'F' : 'G',
                        part.name);
    }
}

/* Each sub-cluster against its exact value, or against the run of its own type. */
static bool check_parts(const struct auditor *auditor, struct probe probe)
{
    const struct cycle_type *type = &probe.cluster.type;
    struct grouping groupings[MAX_GROUPINGS];
    const int count = grouping_list(type->cycles, groupings);
    for (int g = exact_for_type(type) ? 0 : 1; g < count; g++) {
        if (groupings[g].groups == cycle_type_particles(type))
            continue;
        struct estimate found, expected;
        double block[BLOCKS];
        char name[32] = "";
        bool known;
        if (!product_of_parts(auditor->evaluator, &probe.cluster, &groupings[g], &expected, &known,
                              auditor->error) ||
            !sampled_blocks(auditor->evaluator, &probe.cluster, g, REAL_PART, block,
                            auditor->error))
            return false;
        estimate_set_mean(&found, auditor->type, block);
        name_parts(&probe.cluster, &groupings[g], name, sizeof name);
        if (known)
            record(auditor, name, probe.where, &found, &expected, true);
    }
    return true;
}

static bool check_one_species(const struct auditor *auditor, struct probe probe)
{
    struct estimate found, zero;
    char name[32] = "";
    if (!sampled_part(auditor->evaluator, &probe.cluster, false, &found, auditor->error))
        return false;
    found.value -= two_particle_approximation(&probe.cluster);
    estimate_set_exact(&zero, 0);
    text_append(name, sizeof name, "H_%s(alpha,alpha)", probe.cluster.type.name);
    record(auditor, name, probe.where, &found, &zero, true);
    return true;
}

/*
 * The parity of Q alone gives H_21(1 - α) = -H_21(α)*. So the sum of the two, which antisymmetry
 * makes zero, has no real part to test, and its imaginary part is twice that of G_21.
 */
static bool check_imaginary_part(const struct auditor *auditor, struct probe probe)
{
    struct estimate found, zero;
    double block[BLOCKS];
    char name[32] = "";
    if (!sampled_blocks(auditor->evaluator, &probe.cluster, 0, IMAGINARY_PART, block,
                        auditor->error))
        return false;
    estimate_set_mean(&found, auditor->type, block);
    estimate_set_exact(&zero, 0);
    text_append(name, sizeof name, "imaginary part%s",
                strcmp(probe.cluster.type.name, "21") == 0 ? ", antisymmetry" : "");
    record(auditor, name, probe.where, &found, &zero, false);
    return true;
}

static bool check_spectrum(const struct auditor *auditor, struct probe probe)
{
    const double alpha = probe.cluster.statistics.alpha[0][0];
    const struct quantity a3 = quantity_make('a', &(struct cycle_type){.cycles = 1, .length = {3}});
    struct estimate found, expected;
    if (!quantity_evaluate(auditor->evaluator, &a3, &alpha, &found, auditor->error))
        return false;
    estimate_set_exact(&expected, spectral_a3(alpha));
    expected.other_error = SPECTRAL_SIN4_ERROR * pow(sin(M_PI * alpha), 4);
    record(auditor, "spectral a_3", probe.where, &found, &expected, true);
    return true;
}

/* Student's test of the first `count` blocks against the others, with their pooled variance. */
static void compare_blocks(const struct auditor *auditor, const char *name, const char *where,
                           const double block[BLOCKS], size_t count)
{
    const size_t others = BLOCKS - count;
    const double squares = gsl_stats_tss(block, 1, count) + gsl_stats_tss(block + count, 1, others);
    struct estimate found, expected;
    estimate_set_exact(&found, gsl_stats_mean(block, 1, count));
    estimate_set_exact(&expected, gsl_stats_mean(block + count, 1, others));
    found.other_error = sqrt(squares / (BLOCKS - 2) * (1 / (double)count + 1 / (double)others));
    record(auditor, name, where, &found, &expected, false);
}

static bool check_blocks(const struct auditor *auditor, struct probe probe)
{
    double block[BLOCKS];
    if (!sampled_blocks(auditor->evaluator, &probe.cluster, 0, REAL_PART, block, auditor->error))
        return false;
    compare_blocks(auditor, "blocks, half against half", probe.where, block, BLOCKS / 2);

    /* One block alone is near enough to Gaussian only when it is large. */
    const struct histogram *histogram = auditor->evaluator->run->histogram[auditor->type];
    if (histogram_block_samples(histogram, BLOCKS - 1) <
        (histogram->sampling.method == METHOD_BOX ? 100000U : 256U))
        return true;
    const double mean = block_mean(block);
    int worst = 0;
    for (int b = 0; b < BLOCKS; b++)
        if (fabs(block[b] - mean) > fabs(block[worst] - mean))
            worst = b;
    const double first = block[0];
    block[0] = block[worst];
    block[worst] = first;
    compare_blocks(auditor, "blocks, worst against rest", probe.where, block, 1);
    return true;
}

static bool check_type(const struct auditor *auditor)
{
    static const double alphas[] = {0.1, 0.25, 0.5};
    const struct binning *binning = auditor->binning;
    const struct cycle_type *type = &binning->type;
    const bool has_one_species_rule = exact_for_one_species(type) && !exact_for_type(type);
    const bool keeps_imaginary_part = !binning->symmetry[binning->symmetries - 1].mirror;
    bool ok = true;
    for (size_t i = 0; ok && i < LENGTH_OF(alphas); i++) {
        const struct probe even = make_probe(binning, alphas[i], alphas[i]);
        const struct probe uneven = make_probe(binning, alphas[i] / 2 + 0.1, alphas[i]);
        const struct probe *mixed = type->length[0] > 1 ? &uneven : &even;
        ok = check_parts(auditor, *mixed) &&
             (!has_one_species_rule ||
              check_one_species(auditor, make_probe(binning, 0.8 * alphas[i], 0.8 * alphas[i]))) &&
             (!keeps_imaginary_part || check_imaginary_part(auditor, *mixed)) &&
             (strcmp(type->name, "111") != 0 || check_spectrum(auditor, even));
    }
    return ok && check_blocks(auditor, make_probe(binning, 0.2, type->length[0] > 1 ? 0.4 : 0.2));
}

bool audit_run(struct evaluator *evaluator, struct audit *audit, struct error *error)
{
    int trials = 0;
    audit->count = audit->failures = 0;
    for (int t = 0; t < MAX_TYPES; t++) {
        const struct histogram *histogram = evaluator->run->histogram[t];
        if (histogram &&
            !check_type(&(struct auditor){evaluator, audit, &histogram->binning, t, error}))
            return false;
        trials += histogram ? BLOCKS - 1 : 0; /* the worst block is the worst of that many more */
    }
    trials += audit->count;

    /* Bonferroni's bound holds however the checks are correlated. */
    audit->limit = gsl_cdf_tdist_Qinv(FALSE_ALARM_RATE / (2 * trials), BLOCKS - 2);
    const bool in_box = run_first(evaluator->run)->sampling.method == METHOD_BOX;
    for (struct finding *row = audit->finding; row < audit->finding + audit->count; row++) {
        if (!(fabs(row->deviation) <= audit->limit))
            row->verdict =
                in_box && row->needs_infinite_plane ? VERDICT_FINITE_SIZE : VERDICT_FAILED;
        audit->failures += row->verdict == VERDICT_FAILED;
    }
    return true;
}
