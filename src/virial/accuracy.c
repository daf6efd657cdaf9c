#include "virial/accuracy.h"

#include <math.h>

enum { PLAN_ITERATIONS = 400 };

static bool watch(struct evaluator *evaluator, const struct quantity *quantity,
                  struct accuracy *accuracy, struct error *error)
{
    const int likes = quantity->argument[0].a == quantity->argument[0].b ? LIKE_VALUES : 1;
    const int unlikes = quantity->species > 1 ? UNLIKE_VALUES : 1;
    for (int like = 0; like < likes; like++)
        for (int unlike = 1; unlike <= unlikes; unlike++) {
            double alpha[MAX_AXES];
            for (int i = 0; i < quantity->arguments; i++)
                alpha[i] =
                    (quantity->argument[i].a == quantity->argument[i].b ? like : unlike) / 4.0;
            struct estimate estimate;
            if (!quantity_evaluate(evaluator, quantity, alpha, &estimate, error))
                return false;
            struct watched_point *point = &accuracy->point[accuracy->points++];
            point->quantity = *quantity;
            for (int t = 0; t < MAX_TYPES; t++)
                point->variance[t] = estimate_variance(&estimate, t);
        }
    return true;
}

bool accuracy_measure(struct evaluator *evaluator, unsigned types, struct accuracy *accuracy,
                      struct error *error)
{
    struct cycle_type list[MAX_TYPES];
    cycle_type_list(list);
    accuracy->points = 0;
    unsigned unwatched = types;
    for (const char *kind = "aH"; *kind; kind++) {
        const unsigned wanted = unwatched;
        for (int t = 0; t < MAX_TYPES; t++) {
            const struct quantity quantity = quantity_make(*kind, &list[t]);
            const unsigned needed = quantity_types(&quantity);
            if (!(needed & wanted) || needed & ~types)
                continue;
            if (!watch(evaluator, &quantity, accuracy, error))
                return false;
            unwatched &= ~needed;
        }
    }
    return true;
}

double watched_error(const struct watched_point *point)
{
    double variance = 0;
    for (int t = 0; t < MAX_TYPES; t++)
        variance += point->variance[t];
    return sqrt(variance);
}

double accuracy_worst(const struct accuracy *accuracy)
{
    double worst = 0;
    for (int p = 0; p < accuracy->points; p++)
        worst = fmax(worst, watched_error(&accuracy->point[p]));
    return worst;
}

/*
 * Minimises Σ T_t g_t with Σ v_pt / g_t ≤ goal² at every point p. Given multipliers λ_p, the best
 * growth is g_t² = Σ λ_p v_pt / T_t, and a multiplier rises while its point misses the goal.
 */
double accuracy_plan(const struct accuracy *accuracy, const struct run *run, double goal,
                     double growth[MAX_TYPES])
{
    double seconds[MAX_TYPES], multiplier[MAX_WATCHED];
    for (int t = 0; t < MAX_TYPES; t++)
        seconds[t] = fmax(run->histogram[t] ? run->histogram[t]->core_seconds : 0, 1e-6);
    for (int p = 0; p < accuracy->points; p++)
        multiplier[p] = 1 / (goal * goal);

    for (int iteration = 0; iteration < PLAN_ITERATIONS; iteration++) {
        for (int t = 0; t < MAX_TYPES; t++) {
            double need = 0;
            for (int p = 0; p < accuracy->points; p++)
                need += multiplier[p] * accuracy->point[p].variance[t];
            growth[t] = fmax(1, sqrt(need / seconds[t]));
        }
        for (int p = 0; p < accuracy->points; p++) {
            double variance = 0;
            for (int t = 0; t < MAX_TYPES; t++)
                variance += accuracy->point[p].variance[t] / growth[t];
            multiplier[p] *= variance / (goal * goal);
        }
    }
    double more = 0;
    for (int t = 0; t < MAX_TYPES; t++)
        more += (growth[t] - 1) * seconds[t];
    return more;
}
