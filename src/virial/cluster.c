#include "virial/cluster.h"

struct cluster cluster_make(int cycles, const int *length, const int *species,
                            const struct statistics_matrix *statistics)
{
    struct cluster cluster = {.type = cycle_type_make(cycles, length)};
    int sorted[MAX_ORDER] = {0}, count = 0;
    for (int value = MAX_ORDER; value > 0; value--)
        for (int c = 0; c < cycles && count < MAX_ORDER; c++)
            if (length[c] == value)
                sorted[count++] = species[c];
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            cluster.statistics.alpha[a][b] = statistics->alpha[sorted[a]][sorted[b]];
    return cluster;
}

struct cluster cluster_part(const struct cluster *cluster, const struct grouping *grouping,
                            int group)
{
    int cycles = 0, length[MAX_ORDER] = {0}, member[MAX_ORDER] = {0};
    for (int c = 0; c < cluster->type.cycles; c++)
        if (grouping->group_of[c] == group) {
            length[cycles] = cluster->type.length[c];
            member[cycles++] = c;
        }
    return cluster_make(cycles, length, member, &cluster->statistics);
}

struct cluster cluster_of_one_species(const struct cycle_type *type, double alpha)
{
    const int species[MAX_ORDER] = {0};
    return cluster_make(type->cycles, type->length, species,
                        &(struct statistics_matrix){{{alpha}}});
}
