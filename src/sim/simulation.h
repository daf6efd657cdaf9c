/* One job on its ranks. Rank 0's run holds all the counts; another's, those not yet gathered. */
#pragma once

#include "sample/sampler.h"
#include "sim/progress.h"
#include "sim/schedule.h"
#include "sim/team.h"
#include "store/output.h"

enum ending { ENDING_NONE, ENDING_GOAL, ENDING_TIME, ENDING_SIGNAL };

/* How fast this rank samples one type. */
struct pace {
    double seconds_per_sample; /* by the wall clock; 0 until measured */
    uint64_t longest_range;    /* that was measured */
};

struct simulation {
    struct team team;
    struct job job;
    struct run run;
    struct schedule schedule;
    struct sampler *sampler[MAX_TYPES];
    struct pace pace[MAX_TYPES];
    enum ending ending;

    /* On rank 0 only. Times are by the wall clock. */
    struct output output;
    struct progress progress;
    double deadline, next_checkpoint, longest_pause;
    bool has_written, has_warned;
};

/* Collective. Reads the job and, unless it is a dry run, takes the output and makes samplers. */
bool simulation_set_up(struct simulation *simulation, int argc, char **argv, double start,
                       struct error *error);

/* Collective. Samples until simulation->ending is set, and leaves all of it in the run file. */
bool simulation_run(struct simulation *simulation, struct error *error);

/* Also after a failure. */
void simulation_tear_down(struct simulation *simulation);
