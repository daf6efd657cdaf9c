#include "sim/tuning.h"

#include <string.h>

/* The box is so coarse a lattice that bisection from a single slice serves it best. */
#define BOX_BETA 0.03
#define BOX_S_MAX 8.0

static const struct tuning {
    const char *type;
    double density, s_max;
    int slices, draws, candidates, modulus;
    double share[2]; /* up to third order, and at fourth */
} tunings[] = {
    {"21", 20, 8, 64, 4, 1, 60, {50, 16}},    {"111", 30, 7, 256, 4, 4, 60, {50, 16}},
    {"31", 12, 7.5, 64, 8, 2, 60, {0, 30}},   {"22", 12, 7.5, 64, 4, 2, 24, {0, 15}},
    {"211", 15, 7.5, 128, 4, 4, 12, {0, 11}}, {"1111", 20, 7, 256, 2, 8, 12, {0, 12}},
    {NULL, 30, 8, 64, 2, 1, 60, {10, 5}}, /* the types whose G is known exactly */
};

static const struct tuning *find_tuning(const struct cycle_type *type)
{
    const struct tuning *tuning = tunings;
    while (tuning->type && strcmp(tuning->type, type->name) != 0)
        tuning++;
    return tuning;
}

struct sampling tuned_sampling(const struct cycle_type *type, enum method method)
{
    const struct tuning *tuning = find_tuning(type);
    struct sampling sampling = {
        .method = method, .modulus = tuning->modulus, .draws = 1, .candidates = 1};
    if (method == METHOD_BOX) {
        sampling.beta = BOX_BETA;
        sampling.s_max = BOX_S_MAX;
    } else {
        sampling.density = tuning->density;
        sampling.s_max = tuning->s_max;
        sampling.draws = tuning->draws;
        sampling.candidates = tuning->candidates;
    }
    sampling.slices = tuned_slices(type, method, sampling.density);
    return sampling;
}

int tuned_slices(const struct cycle_type *type, enum method method, double density)
{
    const struct tuning *tuning = find_tuning(type);
    const double suited = tuning->slices * density / tuning->density;
    int slices = method == METHOD_BOX ? 1 : tuning->slices;
    while (1.5 * slices < suited && slices < MAX_SLICES)
        slices *= 2;
    return slices;
}

double tuned_share(const struct cycle_type *type, int order)
{
    return find_tuning(type)->share[order > 3];
}
