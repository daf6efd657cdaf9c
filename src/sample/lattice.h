/*
 * The lattice sampler's tally: every placement of one set of shapes.
 *
 * The pairs of cycles that wind in a placement form a graph. Each placement is reached exactly
 * once, from the first spanning forest of that graph in the order of the axes: the forest's edges
 * run over the non-zero points of their fields, and the other pairs' windings are looked up.
 */
#pragma once

#include "sample/walk.h"

enum { MAX_FORESTS = 38 /* labelled forests on MAX_ORDER vertices */ };
enum { MAX_CLOSINGS = MAX_PAIRS - (MAX_ORDER - 1) };

/* A pair of cycles that the forest connects, but not by an edge of its own. */
struct closing_edge {
    int axis;
    int sign[MAX_ORDER - 1]; /* its lattice point is this combination of the edges' points */
    bool must_vanish;        /* if it winds, an earlier forest spans the same graph */
};

struct forest {
    int edges;
    int axis[MAX_ORDER - 1];
    int closings;
    struct closing_edge closing[MAX_CLOSINGS];
};

struct lattice {
    int forests;
    struct forest forest[MAX_FORESTS];
    uint32_t key_step[MAX_AXES];    /* what one turn on an axis adds to a key */
    struct columns sites[MAX_AXES]; /* the non-zero points of a field, sample by sample */
    uint32_t *sites_end[MAX_AXES][CHUNK_SAMPLES];
    struct columns map[MAX_AXES]; /* [side][side][CHUNK_SAMPLES] keys; all zero between tallies */
    int side;
};

void lattice_init(struct lattice *lattice, const struct binning *binning);
void lattice_free(struct lattice *lattice);

/* Counts samples first to last - 1 of the walk's chunk. False if memory ran out. */
bool lattice_tally(struct lattice *lattice, const struct walk *walk, const struct binning *binning,
                   int first, int last, uint64_t *counts);
