/* A run in memory: the histograms of its cycle types, and where they came from. */
#pragma once

#include "core/histogram.h"

struct run {
    struct histogram *histogram[MAX_TYPES]; /* by cycle_type_index; NULL where absent */
    char versions[256];                     /* of every program that added counts */
    char kernels[256];                      /* every kernel that added counts */
    char job[16384];                        /* the last job's settings, as a job file */
};

/* Frees the histograms and leaves an empty run. */
void run_clear(struct run *run);

/* The run's first histogram, or NULL. All of them have the same method. */
const struct histogram *run_first(const struct run *run);

struct run_text {
    char text[512];
};

/* A hash of the settings and counts, in hexadecimal. Outputs name their run by it. */
struct run_text run_id(const struct run *run);

/* "lattice; seed 1; 4e+07 samples of 21; 4e+07 samples of 111" */
struct run_text run_summary(const struct run *run);

bool run_has_one_seed(const struct run *run);

/* Refuses two runs that cannot be added: unlike settings, or a stream that both hold. */
bool run_can_merge(const struct run *a, const char *a_name, const struct run *b, const char *b_name,
                   struct error *error);

/* Adds `term`, which run_can_merge has accepted, to `sum`. */
bool run_merge(struct run *sum, const struct run *term, struct error *error);
