/*
 * A cycle type lists the lengths of the exchange cycles, longest first: 21, 111, 211.
 *
 * A sample of a type gives one winding number on each of its axes: first one for each cycle
 * longer than 1 (intracycle), then one for each pair of cycles a < b (intercycle).
 */
#pragma once

#include "core/error.h"

enum {
    MAX_ORDER = 4,
    MAX_PAIRS = MAX_ORDER * (MAX_ORDER - 1) / 2,
    MAX_AXES = MAX_PAIRS,
    MAX_TYPES = 10,     /* the partitions of 2, 3, ..., MAX_ORDER */
    MAX_GROUPINGS = 15, /* the Bell number of MAX_ORDER */
};

struct cycle_type {
    int cycles;
    int length[MAX_ORDER];
    char name[MAX_ORDER + 1];
};

/* The cycles whose winding an axis counts; a == b on an intracycle axis. */
struct axis {
    int a, b;
};

/* A set partition of cycles. Groups are numbered in the order of their first members. */
struct grouping {
    int groups;
    int group_of[MAX_ORDER];
};

/* The type with these lengths, which may come in any order. */
struct cycle_type cycle_type_make(int cycles, const int *length);

/* Reads the digits of "211" in the order written, refusing a sum above MAX_ORDER. */
bool parse_digits(const char *text, int *count, int digit[MAX_ORDER], struct error *error);

bool cycle_type_parse(const char *text, struct cycle_type *type, struct error *error);

int cycle_type_particles(const struct cycle_type *type);

/* Every type of two or more particles, by rising order, then rising number of cycles. */
void cycle_type_list(struct cycle_type types[MAX_TYPES]);

/* The type's place in that list, or -1 for the lone particle. */
int cycle_type_index(const struct cycle_type *type);

/* A set of types is a word with a bit for each place in that list. */
#define FOR_TYPES(t, types)             \
    for (int t = 0; t < MAX_TYPES; t++) \
        if ((types) >> (t)&1)

/* "21,111" */
struct type_names {
    char text[MAX_TYPES * (MAX_ORDER + 1)];
};
struct type_names cycle_type_names(unsigned types);

/* Fills in the axes and returns their number. */
int cycle_type_axes(const struct cycle_type *type, struct axis axes[MAX_AXES]);

/* Every grouping of `cycles` cycles, the single group first. Returns their number. */
int grouping_list(int cycles, struct grouping groupings[MAX_GROUPINGS]);

/* The connected components of the graph that has the edges where linked[axis] is true. */
struct grouping grouping_of_graph(const struct cycle_type *type, const bool *linked);

static inline bool grouping_joins(const struct grouping *grouping, struct axis axis)
{
    return grouping->group_of[axis.a] == grouping->group_of[axis.b];
}
