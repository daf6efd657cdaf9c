/* Which cycle type to sample next, and how much of it. Every rank keeps the same schedule. */
#pragma once

#include "sim/job.h"

struct schedule {
    unsigned types;
    uint64_t done[MAX_TYPES];   /* samples handed out, which is always a start of the stream */
    uint64_t target[MAX_TYPES]; /* where the present stage ends */
    double share[MAX_TYPES];    /* of the stage's time, up to a common factor */
    double spent[MAX_TYPES];    /* core-seconds handed out in this stage */
    double later_seconds;       /* core-seconds foreseen for later stages */
    double needed[MAX_TYPES];   /* samples foreseen in all, with --error; 0 until measured */
    double worst_error;         /* as last measured, with --error */
    bool goal_reached;
};

/* The first stage: the job's samples or, with --error, just enough to measure the errors. */
void schedule_start(struct schedule *schedule, const struct job *job, const struct run *run);

/* The type that is furthest behind its share, or -1 when the stage is over. */
int schedule_next_type(const struct schedule *schedule);

/* Whether every type has enough samples for an error, or all that it is to get. */
bool schedule_has_minimum(const struct schedule *schedule);

/* The samples that the job's goal will take; a wall time that is the goal leaves `core_seconds`. */
void schedule_foresee(const struct schedule *schedule, const struct job *job, const struct run *run,
                      double core_seconds, double samples[MAX_TYPES]);

/* Once a stage is over and `run` holds its counts: finds the goal reached, or plans the next. */
bool schedule_review(struct schedule *schedule, const struct job *job, const struct run *run,
                     struct error *error);
