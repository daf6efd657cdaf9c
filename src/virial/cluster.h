/* Exchange cycles with the statistics parameters between them: the argument of one G. */
#pragma once

#include "core/cycle_type.h"

struct statistics_matrix {
    double alpha[MAX_ORDER][MAX_ORDER];
};

struct cluster {
    struct cycle_type type;
    struct statistics_matrix statistics; /* by cycle */
};

/* Cycles in any order, each of a species of the matrix. */
struct cluster cluster_make(int cycles, const int *length, const int *species,
                            const struct statistics_matrix *statistics);

/* The cycles of one group. */
struct cluster cluster_part(const struct cluster *cluster, const struct grouping *grouping,
                            int group);

/* All cycles of the type, with one α within and between them. */
struct cluster cluster_of_one_species(const struct cycle_type *type, double alpha);
