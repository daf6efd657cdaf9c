#include "sim/schedule.h"

#include <math.h>

#include "sim/tuning.h"
#include "virial/accuracy.h"

/*
 * A measured variance is itself uncertain by a fifth. So a stage aims a little below the goal, but
 * goes only part of a long way before the errors are measured again.
 */
#define AIM 0.97
#define LONGEST_STAGE 7.0 /* times the time so far */
#define PART_OF_LONG_WAY 0.7

static uint64_t sample_cap(const struct job *job, int t)
{
    return is_given(&job->of_type[t], OPTION_SAMPLES) ? job->of_type[t].samples : MAX_SAMPLES;
}

static void set_target(struct schedule *schedule, const struct job *job, int t, double samples)
{
    schedule->target[t] = (uint64_t)fmin(ceil(samples), (double)sample_cap(job, t));
    schedule->spent[t] = 0;
}

void schedule_start(struct schedule *schedule, const struct job *job, const struct run *run)
{
    *schedule = (struct schedule){.types = job->types};
    FOR_TYPES (t, job->types) {
        schedule->done[t] = histogram_samples(run->histogram[t]);
        schedule->share[t] = tuned_share(&job->type[t], job->common.order);
        set_target(schedule, job, t,
                   is_given(&job->common, OPTION_ERROR) ? 4 * MIN_SAMPLES : INFINITY);
    }
}

static bool lacks_minimum(const struct schedule *schedule, int t)
{
    return schedule->done[t] < MIN_SAMPLES && schedule->done[t] < schedule->target[t];
}

int schedule_next_type(const struct schedule *schedule)
{
    int next = -1;
    FOR_TYPES (t, schedule->types) {
        if (lacks_minimum(schedule, t))
            return t;
        if (schedule->done[t] < schedule->target[t] &&
            (next < 0 || schedule->spent[t] / schedule->share[t] <
                             schedule->spent[next] / schedule->share[next]))
            next = t;
    }
    return next;
}

bool schedule_has_minimum(const struct schedule *schedule)
{
    const int next = schedule_next_type(schedule);
    return next < 0 || !lacks_minimum(schedule, next);
}

void schedule_foresee(const struct schedule *schedule, const struct job *job, const struct run *run,
                      double core_seconds, double samples[MAX_TYPES])
{
    double shares = 0;
    FOR_TYPES (t, job->types)
        shares += schedule->share[t];
    FOR_TYPES (t, job->types) {
        const double seconds = core_seconds * schedule->share[t] / shares;
        double wanted = INFINITY;
        if (is_given(&job->common, OPTION_ERROR))
            wanted = schedule->needed[t];
        else if (job_time_is_goal(job))
            wanted = (double)schedule->done[t] *
                     (1 + seconds / fmax(run->histogram[t]->core_seconds, 1e-6));
        samples[t] = fmin(wanted, (double)sample_cap(job, t));
    }
}

static void plan_stage(struct schedule *schedule, const struct job *job, const struct run *run,
                       const struct accuracy *accuracy)
{
    double growth[MAX_TYPES], so_far = 0;
    const double needed = accuracy_plan(accuracy, run, AIM * job->common.error, growth);
    FOR_TYPES (t, job->types)
        so_far += run->histogram[t]->core_seconds;
    const double part =
        needed <= so_far ? 1 : fmin(PART_OF_LONG_WAY, LONGEST_STAGE * so_far / needed);
    FOR_TYPES (t, job->types) {
        const double more = part * (growth[t] - 1);
        schedule->needed[t] = (double)schedule->done[t] * growth[t];
        set_target(schedule, job, t, (double)schedule->done[t] * (1 + more));
        schedule->share[t] = fmax(more * run->histogram[t]->core_seconds, 1e-9);
    }
    schedule->later_seconds = (1 - part) * needed;
}

bool schedule_review(struct schedule *schedule, const struct job *job, const struct run *run,
                     struct error *error)
{
    struct evaluator evaluator = evaluator_make(run);
    if (is_given(&job->common, OPTION_ERROR) && !(job->types & ~evaluator_types(&evaluator))) {
        struct accuracy accuracy;
        const bool measured = accuracy_measure(&evaluator, job->types, &accuracy, error);
        evaluator_clear(&evaluator);
        if (!measured)
            return false;
        schedule->worst_error = accuracy_worst(&accuracy);
        if (schedule->worst_error >= job->common.error)
            plan_stage(schedule, job, run, &accuracy);
    }
    schedule->goal_reached = schedule_next_type(schedule) < 0;
    return true;
}
