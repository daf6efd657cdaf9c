/* Everything that can be refused is refused here, before any sampling. */
#include <math.h>
#include <unistd.h>

#include "core/text.h"
#include "sim/command_line.h"
#include "sim/simulation.h"
#include "sim/stop.h"
#include "store/store.h"

static bool find_deadline(struct simulation *simulation, double start, struct error *error)
{
    const struct settings *common = &simulation->job.common;
    simulation->deadline =
        start + (is_given(common, OPTION_WALLTIME) ? common->walltime : stop_slurm_seconds());
    return isfinite(simulation->deadline) || !job_time_is_goal(&simulation->job) ||
           REFUSE(error, "the job has no end: give --samples, --walltime or --error (see --help)");
}

static bool read_job(struct simulation *simulation, int argc, char **argv, double start,
                     struct error *error)
{
    struct job *job = &simulation->job;
    const char *path = job->common.output;
    struct sources sources = {0};
    if (!command_line_read(argc, argv, &sources, error) || !job_resolve(&sources, job, error) ||
        !job_check_memory(job, simulation->team.ranks_on_node, error))
        return false;
    if (!job->common.dry_run &&
        !(find_deadline(simulation, start, error) && output_open(&simulation->output, path, error)))
        return false;
    if (access(path, F_OK) == 0 &&
        !(run_read(&simulation->run, path, error) && job_continue(job, &simulation->run, error)))
        return false;
    job_describe(job, simulation->run.job, sizeof simulation->run.job);
    return true;
}

static bool make_samplers(struct simulation *simulation, const struct kernel *kernel,
                          struct error *error)
{
    const struct job *job = &simulation->job;
    FOR_TYPES (t, job->types) {
        struct histogram **histogram = &simulation->run.histogram[t];
        if (!*histogram) {
            *histogram = histogram_alloc(&job->type[t], &job->of_type[t].sampling, error);
            if (!*histogram || !histogram_add_stream(
                                   *histogram, (struct stream_record){job->common.seed, 0}, error))
                return false;
        }
        simulation->sampler[t] = sampler_alloc(*histogram, job->common.seed, kernel, error);
        if (!simulation->sampler[t])
            return false;
    }
    return true;
}

bool simulation_set_up(struct simulation *simulation, int argc, char **argv, double start,
                       struct error *error)
{
    const struct team *team = &simulation->team;
    struct run *run = &simulation->run;
    if (!team_agree(team, team->rank != 0 || read_job(simulation, argc, argv, start, error), error))
        return false;
    team_broadcast(&simulation->job, sizeof simulation->job);
    if (simulation->job.common.dry_run)
        return true;

    /* Nodes may differ, in their memory and in their processors. */
    const struct kernel *kernel = kernel_find(simulation->job.common.kernel, error);
    const bool ready = kernel && job_check_memory(&simulation->job, team->ranks_on_node, error) &&
                       make_samplers(simulation, kernel, error);
    if (!team_agree(team, ready, error))
        return false;
    const unsigned used = team_unite(1U << (kernel - kernels));
    for (size_t k = 0; k < kernel_count; k++)
        if (used >> k & 1)
            text_add_words(run->kernels, sizeof run->kernels, kernels[k].name);
    text_add_words(run->versions, sizeof run->versions, ANYVIR_VERSION);

    schedule_start(&simulation->schedule, &simulation->job, run);
    team_broadcast(&simulation->schedule, sizeof simulation->schedule);
    return true;
}

void simulation_tear_down(struct simulation *simulation)
{
    for (int t = 0; t < MAX_TYPES; t++)
        sampler_free(simulation->sampler[t]);
    run_clear(&simulation->run);
    output_close(&simulation->output);
}
