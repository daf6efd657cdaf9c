/* The settings in force: flags over sections over tuned defaults. Plain data, for a broadcast. */
#pragma once

#include "core/run.h"
#include "sim/options.h"

struct job {
    struct settings common;
    unsigned types; /* as bits */
    struct cycle_type type[MAX_TYPES];
    struct settings of_type[MAX_TYPES];
};

bool job_resolve(const struct sources *sources, struct job *job, struct error *error);

/*
 * Makes the job a continuation of the run, or refuses and names the setting that differs. Tuned
 * settings that the job leaves open are the run's, so that new defaults never strand an old file.
 */
bool job_continue(struct job *job, const struct run *run, struct error *error);

/* Whether only a wall time can end the job: it has no --error, and some type has no --samples. */
bool job_time_is_goal(const struct job *job);

/* In bytes: what each rank needs, and what rank 0 needs on top for writing and for --error. */
struct memory_need {
    double each_rank, writer;
};
struct memory_need job_memory(const struct job *job);

bool job_check_memory(const struct job *job, int ranks_on_node, struct error *error);

/* As a job file. */
void job_describe(const struct job *job, char *buffer, size_t size);
