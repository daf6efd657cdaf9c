/*
 * Sampling goes in short rounds of one cycle type. Each rank bids as many samples as it can do in
 * a round, and the bids laid end to end give the ranks their ranges. So a slow rank gets less, and
 * between rounds the counts are exactly those of a start of each stream. The next round's bids are
 * summed while this one is sampled, so that ranks seldom wait.
 */
#include <math.h>

#include "core/machine.h"
#include "sim/simulation.h"
#include "sim/stop.h"
#include "store/store.h"
#include "virial/bias.h"

/* In seconds. A signal takes two rounds to act, and mpirun kills one second after its own. */
#define ROUND 0.1

/* For the launcher, which starts before this program's clock and ends after it. */
#define LAUNCH_SECONDS 0.4

/* A short range may have met no competition for the core, so bids grow step by step. */
enum { BID_GROWTH = 4 };

struct range {
    uint64_t first, last;
};

static double round_seconds(const struct simulation *simulation)
{
    return fmin(ROUND, simulation->job.common.checkpoint_every / 2);
}

static bool is_out_of_time(const struct simulation *simulation)
{
    const double reserve =
        LAUNCH_SECONDS + 2 * round_seconds(simulation) + 1.5 * simulation->longest_pause;
    return wall_clock() + (schedule_has_minimum(&simulation->schedule) ? reserve : 0) >=
           simulation->deadline;
}

/* The first checkpoint comes early: it makes the file readable, and tests and times the disk. */
static bool is_checkpoint_due(const struct simulation *simulation)
{
    return wall_clock() + 2 * round_seconds(simulation) >= simulation->next_checkpoint ||
           (!simulation->has_written && schedule_has_minimum(&simulation->schedule));
}

static void place_bid(struct simulation *simulation, int t, bool failed)
{
    const struct pace *pace = &simulation->pace[t];
    const struct schedule *schedule = &simulation->schedule;
    const bool leads = simulation->team.rank == 0;
    double samples = fmin((double)(schedule->target[t] - schedule->done[t]) / simulation->team.size,
                          fmax(1, BID_GROWTH * (double)pace->longest_range));
    if (pace->seconds_per_sample > 0)
        samples = fmin(samples, round_seconds(simulation) / pace->seconds_per_sample);
    samples = CHUNK_SAMPLES * fmax(1, ceil(samples / CHUNK_SAMPLES));
    team_bid(&simulation->team,
             (struct bid){
                 .samples = (uint64_t)samples,
                 .microseconds = (uint64_t)(1e6 * samples * pace->seconds_per_sample),
                 .signalled = stop_was_signalled(),
                 .out_of_time = leads && is_out_of_time(simulation),
                 .failed = failed,
                 .wants_checkpoint = leads && is_checkpoint_due(simulation),
             });
}

static uint64_t at_most(uint64_t value, uint64_t limit)
{
    return value < limit ? value : limit;
}

/* Books the round in the schedule, and returns this rank's part. */
static struct range claim_range(struct schedule *schedule, const struct team *team, int t)
{
    const uint64_t first = schedule->done[t] + team->samples_before, target = schedule->target[t];
    schedule->done[t] = at_most(schedule->done[t] + team->total.samples, target);
    schedule->spent[t] += 1e-6 * (double)team->total.microseconds;
    return (struct range){at_most(first, target), at_most(first + team->bid.samples, target)};
}

static bool sample_range(struct simulation *simulation, int t, struct range range,
                         struct error *error)
{
    const double wall_start = wall_clock(), core_start = core_clock();
    for (int block = 0; block < BLOCKS; block++) {
        if (!sampler_run(simulation->sampler[t], range.first, range.last, block, error))
            return false;
        if (block % 8 == 0)
            team_poll(&simulation->team);
    }
    simulation->run.histogram[t]->core_seconds += core_clock() - core_start;

    struct pace *pace = &simulation->pace[t];
    const uint64_t samples = range.last - range.first;
    if (samples >= CHUNK_SAMPLES) {
        pace->seconds_per_sample = (wall_clock() - wall_start) / (double)samples;
        pace->longest_range = samples > pace->longest_range ? samples : pace->longest_range;
    }
    return true;
}

static double total_samples(const struct schedule *schedule)
{
    double samples = 0;
    FOR_TYPES (t, schedule->types)
        samples += (double)schedule->done[t];
    return samples;
}

static void show_progress(struct simulation *simulation)
{
    const struct schedule *schedule = &simulation->schedule;
    double work = schedule->later_seconds;
    FOR_TYPES (t, schedule->types)
        if (schedule->done[t] < schedule->target[t])
            work += (double)(schedule->target[t] - schedule->done[t]) *
                    simulation->pace[t].seconds_per_sample;
    progress_update(&simulation->progress, total_samples(schedule),
                    fmin(work / simulation->team.size, simulation->deadline - wall_clock()));
}

/* Runs rounds until the stage is over, a checkpoint is due, or the job must stop. */
static bool run_rounds(struct simulation *simulation, struct error *error)
{
    struct team *team = &simulation->team;
    bool ok = true;
    int next = schedule_next_type(&simulation->schedule);
    if (next >= 0)
        place_bid(simulation, next, false);
    while (next >= 0) {
        team_await(team);
        if (team->total.signalled || team->total.out_of_time || team->total.failed) {
            simulation->ending = team->total.signalled ? ENDING_SIGNAL : ENDING_TIME;
            break;
        }
        const int t = next;
        const struct range range = claim_range(&simulation->schedule, team, t);
        next = team->total.wants_checkpoint ? -1 : schedule_next_type(&simulation->schedule);
        if (next >= 0)
            place_bid(simulation, next, !ok);
        ok = ok && sample_range(simulation, t, range, error);
        if (team->rank == 0) {
            lock_beat(&simulation->output.lock);
            show_progress(simulation);
        }
    }
    return team_agree(team, ok, error);
}

/* S_max cannot be raised within a run, so this is said while starting anew still costs little. */
static void warn_of_floor(struct simulation *simulation)
{
    if (simulation->has_warned)
        return;
    double samples[MAX_TYPES] = {0};
    schedule_foresee(&simulation->schedule, &simulation->job, &simulation->run,
                     simulation->team.size * (simulation->deadline - wall_clock()), samples);
    const struct warning warning = bias_forecast(&simulation->run, samples);
    simulation->has_warned = *warning.text;
    if (simulation->has_warned)
        progress_warn(&simulation->progress, warning.text);
}

/* Brings all counts to rank 0, which writes them if they are new and reviews a finished stage. */
static bool take_stock(struct simulation *simulation, bool has_news, struct error *error)
{
    const struct team *team = &simulation->team;
    struct schedule *schedule = &simulation->schedule;
    const double start = wall_clock();
    FOR_TYPES (t, has_news ? schedule->types : 0) {
        struct histogram *histogram = simulation->run.histogram[t];
        team_gather_counts(team, histogram->counts, histogram_size(histogram));
        team_gather_real(team, &histogram->core_seconds);
        histogram->streams[0].samples = schedule->done[t];
    }
    bool ok = true;
    if (team->rank == 0) {
        ok = (!has_news || run_write(&simulation->run, &simulation->output, error)) &&
             (schedule_next_type(schedule) >= 0 ||
              schedule_review(schedule, &simulation->job, &simulation->run, error));
        if (ok && !schedule->goal_reached && simulation->ending == ENDING_NONE)
            warn_of_floor(simulation);
        simulation->has_written |= has_news;
        simulation->longest_pause = fmax(simulation->longest_pause, wall_clock() - start);
        simulation->next_checkpoint = wall_clock() + simulation->job.common.checkpoint_every;
    }
    if (!team_agree(team, ok, error))
        return false;
    team_broadcast(schedule, sizeof *schedule);
    if (schedule->goal_reached)
        simulation->ending = ENDING_GOAL;
    return true;
}

bool simulation_run(struct simulation *simulation, struct error *error)
{
    progress_start(&simulation->progress, total_samples(&simulation->schedule));
    simulation->next_checkpoint = wall_clock() + simulation->job.common.checkpoint_every;
    bool ok = true;
    while (ok && simulation->ending == ENDING_NONE) {
        const struct schedule before = simulation->schedule;
        ok = run_rounds(simulation, error);
        bool has_news = false;
        FOR_TYPES (t, before.types)
            has_news |= simulation->schedule.done[t] != before.done[t];
        ok = ok && take_stock(simulation, has_news, error);
    }
    if (simulation->team.rank == 0 && (simulation->progress.terminal || ok))
        progress_finish(&simulation->progress, total_samples(&simulation->schedule));
    return ok;
}
