#include "virial/coefficient.h"

#include "virial/series.h"

/* Particles on their way into cycles: species by species, the longest cycle first. */
struct permutation_class {
    int left[MAX_ORDER]; /* by species */
    int cycles;
    int length[MAX_ORDER], species[MAX_ORDER];
    int repeats; /* of the last cycle */
    double weight;
};

static bool add_classes(struct evaluator *evaluator, const struct statistics_matrix *statistics,
                        const struct permutation_class *class, struct estimate *b,
                        struct error *error)
{
    int s = 0;
    while (s < MAX_ORDER && class->left[s] == 0)
        s++;
    if (s == MAX_ORDER) {
        const struct cluster cluster =
            cluster_make(class->cycles, class->length, class->species, statistics);
        struct estimate g;
        if (!connected_part(evaluator, &cluster, &g, error))
            return false;
        estimate_add(b, class->weight, &g);
        return true;
    }

    const int last = class->cycles - 1;
    const int longest =
        last >= 0 && class->species[last] == s ? class->length[last] : MAX_ORDER + 1;
    for (int length = 1; length <= class->left[s] && length <= longest; length++) {
        struct permutation_class next = *class;
        next.left[s] -= length;
        next.length[next.cycles] = length;
        next.species[next.cycles++] = s;
        next.repeats = length == longest ? class->repeats + 1 : 1;
        next.weight /= length * length * next.repeats;
        if (!add_classes(evaluator, statistics, &next, b, error))
            return false;
    }
    return true;
}

bool cluster_coefficient(struct evaluator *evaluator, int species, const int *count,
                         const struct statistics_matrix *statistics, struct estimate *b,
                         struct error *error)
{
    struct permutation_class empty = {.weight = 1};
    for (int s = 0; s < species; s++)
        empty.left[s] = count[s];
    estimate_set_exact(b, 0);
    return add_classes(evaluator, statistics, &empty, b, error);
}

/* Column 0 is the value; the others are the replicas of one type, if one is given. */
static void invert_replicas(const struct series_shape *shape, const struct estimate *b, int type,
                            double a[SERIES_WIDTH])
{
    const int width = type < 0 ? 1 : SERIES_WIDTH;
    double replica[MAX_TERMS][SERIES_WIDTH];
    for (int term = 0; term < shape->terms; term++) {
        for (int i = 0; i < width; i++)
            replica[term][i] = b[term].value;
        if (type >= 0 && estimate_uses(&b[term], type))
            for (int block = 0; block < BLOCKS; block++)
                replica[term][1 + block] += b[term].shift[type][block];
    }
    series_invert(shape, replica, width, a);
}

bool virial_coefficient(struct evaluator *evaluator, int species, const int *count,
                        const struct statistics_matrix *statistics, struct estimate *a,
                        struct error *error)
{
    const struct series_shape shape = series_shape_make(species, count);
    struct estimate b[MAX_TERMS];
    estimate_set_exact(&b[0], 0);
    estimate_set_exact(a, 0);
    for (int term = 1; term < shape.terms; term++) {
        if (!cluster_coefficient(evaluator, species, shape.count[term], statistics, &b[term],
                                 error))
            return false;
        a->types |= b[term].types;
    }

    double replica[SERIES_WIDTH] = {0};
    if (!a->types)
        invert_replicas(&shape, b, -1, replica);
    for (int t = 0; t < MAX_TYPES; t++) {
        if (!estimate_uses(a, t))
            continue;
        invert_replicas(&shape, b, t, replica);
        for (int block = 0; block < BLOCKS; block++)
            a->shift[t][block] = replica[1 + block] - replica[0];
    }
    a->value = replica[0];
    return true;
}
