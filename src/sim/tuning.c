#include "sim/tuning.h"

#include <string.h>

/* A box is smaller than a lattice cell's worth of paths, so bisection alone serves it best. */
#define BOX_BETA 0.03
#define BOX_S_MAX 8.0

static const struct tuning {
    const char *type;
    double density, s_max;
    int slices, modulus;
    double share[2]; /* up to third order, and at fourth */
} tunings[] = {
    {"21", 40, 6, 64, 60, {6, 2}},  {"111", 30, 6, 256, 60, {4, 2}}, {"31", 30, 6, 64, 60, {0, 3}},
    {"22", 30, 6, 64, 24, {0, 3}},  {"211", 10, 6, 64, 12, {0, 3}},  {"1111", 10, 6, 64, 12, {0, 3}},
    {NULL, 30, 6, 64, 60, {1, 1}}, /* the types whose G is known exactly */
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
    struct sampling sampling = {.method = method, .modulus = tuning->modulus};
    if (method == METHOD_BOX) {
        sampling.beta = BOX_BETA;
        sampling.s_max = BOX_S_MAX;
    } else {
        sampling.density = tuning->density;
        sampling.s_max = tuning->s_max;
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
