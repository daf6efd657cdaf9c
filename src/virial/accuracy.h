/*
 * How accurate a run is, and the cheapest way to make it more so. Errors are watched on a coarse
 * grid: every α_ii at 0, ¼, ½, ¾ or 1, and every α_ij at ¼ or ½.
 */
#pragma once

#include "virial/quantity.h"

enum { LIKE_VALUES = 5, UNLIKE_VALUES = 2, MAX_WATCHED = MAX_TYPES * LIKE_VALUES * UNLIKE_VALUES };

struct watched_point {
    struct quantity quantity;
    double variance[MAX_TYPES]; /* the part that comes from each cycle type */
};

struct accuracy {
    int points;
    struct watched_point point[MAX_WATCHED]; /* those of one quantity stand together */
};

/* Watches every virial coefficient that `types` give, and the H of a type that gives none. */
bool accuracy_measure(struct evaluator *evaluator, unsigned types, struct accuracy *accuracy,
                      struct error *error);

double watched_error(const struct watched_point *point);
double accuracy_worst(const struct accuracy *accuracy);

/*
 * The factor, at least 1, by which each type's samples should grow to bring every watched error
 * down to `goal` in the least time. Returns that time, in core-seconds.
 */
double accuracy_plan(const struct accuracy *accuracy, const struct run *run, double goal,
                     double growth[MAX_TYPES]);
