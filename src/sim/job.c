#include "sim/job.h"

#include <inttypes.h>
#include <math.h>

#include "core/machine.h"
#include "core/number.h"
#include "core/text.h"
#include "sim/tuning.h"
#include "virial/quantity.h"

/* The program with MPI and HDF5 loaded, and the sampler's lists for each slice of a chunk. */
#define PROGRAM_BYTES 30e6
#define BYTES_PER_SLICE 6e3

static const unsigned tuned_options =
    1U << OPTION_BETA | 1U << OPTION_DENSITY | 1U << OPTION_MODULUS | 1U << OPTION_S_MAX |
    1U << OPTION_SLICES | 1U << OPTION_DRAWS | 1U << OPTION_CANDIDATES;

static void overlay(struct settings *to, const struct settings *from)
{
    if (is_given(from, OPTION_ORDER) || is_given(from, OPTION_CYCLES))
        to->given &= ~(1U << OPTION_ORDER | 1U << OPTION_CYCLES);
    settings_copy(to, from, from->given);
    to->given |= from->given;
}

/* The second order is known exactly and needs no type; its own are then sampled, as a check. */
static unsigned types_of_order(const struct job *job, int order)
{
    unsigned needed = 0, own = 0;
    for (int t = 0; t < MAX_TYPES; t++)
        if (cycle_type_particles(&job->type[t]) == order) {
            const struct quantity coefficient = quantity_make('a', &job->type[t]);
            needed |= quantity_types(&coefficient);
            own |= 1U << t;
        }
    return needed ? needed : own;
}

static bool resolve_type(const struct sources *sources, struct job *job, int t, struct error *error)
{
    const struct cycle_type *type = &job->type[t];
    const enum method method = job->common.sampling.method;
    struct settings *own = &job->of_type[t];
    own->sampling = tuned_sampling(type, method);
    overlay(own, &sources->run);
    overlay(own, &sources->type[t]);
    overlay(own, &sources->flags);

    /* A --method flag also overrides what the job file says for the other method. */
    const enum option_id foreign = method == METHOD_BOX ? OPTION_DENSITY : OPTION_BETA;
    const bool overridden =
        is_given(&sources->flags, OPTION_METHOD) && !is_given(&sources->flags, foreign);
    if (is_given(own, foreign) && !overridden)
        return REFUSE(error, "%s has no meaning with method %s: %s", option_name(foreign),
                      method_name(method),
                      method == METHOD_BOX ? "set beta" : "add --method box, or set density");
    own->given &= ~(1U << foreign);
    if (method == METHOD_BOX)
        own->sampling.density = 2 * M_PI * own->sampling.beta;
    else
        own->sampling.beta = 0;
    if (!is_given(own, OPTION_SLICES))
        own->sampling.slices = tuned_slices(type, method, own->sampling.density);
    return sampling_check(&own->sampling, type, error) || WITHIN(error, "cycles %s", type->name);
}

bool job_resolve(const struct sources *sources, struct job *job, struct error *error)
{
    *job = (struct job){
        .common = {
            .order = 3, .seed = 1, .output = "run.h5", .checkpoint_every = 600, .kernel = "auto"}};
    overlay(&job->common, &sources->run);
    overlay(&job->common, &sources->flags);
    cycle_type_list(job->type);
    job->types = is_given(&job->common, OPTION_CYCLES) ? job->common.cycles
                                                       : types_of_order(job, job->common.order);
    FOR_TYPES (t, job->types) {
        job->common.order = cycle_type_particles(&job->type[t]);
        if (!resolve_type(sources, job, t, error))
            return false;
    }
    return true;
}

bool job_continue(struct job *job, const struct run *run, struct error *error)
{
    const char *path = job->common.output;
    const struct histogram *first = run_first(run);
    if (!run_has_one_seed(run))
        return REFUSE(error,
                      "%s is merged from runs of several seeds, and cannot be resumed: run a new "
                      "seed into a new file, and merge again",
                      path);
    if (first->streams[0].seed != job->common.seed)
        return REFUSE(error, "seed is %" PRIu64 " in %s but %" PRIu64 " in this job",
                      first->streams[0].seed, path, job->common.seed);
    if (first->sampling.method != job->common.sampling.method)
        return sampling_agree(&first->sampling, path, &job->common.sampling, "this job", error);

    FOR_TYPES (t, job->types) {
        if (!run->histogram[t])
            continue;
        const struct settings stored = {.sampling = run->histogram[t]->sampling};
        struct settings *own = &job->of_type[t];
        settings_copy(own, &stored, tuned_options & ~own->given);
        if (!sampling_agree(&stored.sampling, path, &own->sampling, "this job", error))
            return WITHIN(error, "cycles %s", job->type[t].name);
    }
    return true;
}

static bool counts_samples(const struct job *job)
{
    bool all = true;
    FOR_TYPES (t, job->types)
        all &= is_given(&job->of_type[t], OPTION_SAMPLES);
    return all;
}

bool job_time_is_goal(const struct job *job)
{
    return !counts_samples(job) && !is_given(&job->common, OPTION_ERROR);
}

struct memory_need job_memory(const struct job *job)
{
    struct memory_need need = {PROGRAM_BYTES, 0};
    FOR_TYPES (t, job->types) {
        const struct sampling *sampling = &job->of_type[t].sampling;
        struct binning binning;
        histogram_describe(&binning, &job->type[t], sampling->modulus);
        need.each_rank += histogram_bytes(&binning) + BYTES_PER_SLICE * sampling->slices;
        need.writer += histogram_bytes(&binning) * (is_given(&job->common, OPTION_ERROR) ? 2 : 1);
    }
    return need;
}

bool job_check_memory(const struct job *job, int ranks_on_node, struct error *error)
{
    const struct memory_need need = job_memory(job);
    const double limit = memory_limit(ranks_on_node);
    if (need.each_rank + need.writer / ranks_on_node <= limit &&
        need.each_rank + need.writer <= memory_limit(1))
        return true;
    return REFUSE(error,
                  "the histograms would not fit in memory: each rank needs %s and rank 0 %s more, "
                  "and there is %s for each; lower the modulus",
                  format_bytes(need.each_rank).text, format_bytes(need.writer).text,
                  format_bytes(limit).text);
}

static void append_options(char *buffer, size_t size, const struct settings *settings, unsigned ids)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (ids >> id & 1)
            option_append(buffer, size, settings, id);
}

void job_describe(const struct job *job, char *buffer, size_t size)
{
    const struct settings *common = &job->common;
    const unsigned always = 1U << OPTION_METHOD | 1U << OPTION_SEED | 1U << OPTION_OUTPUT |
                            1U << OPTION_CHECKPOINT_EVERY | 1U << OPTION_KERNEL;
    const unsigned goals = 1U << OPTION_SAMPLES | 1U << OPTION_WALLTIME | 1U << OPTION_ERROR;
    const enum option_id selector = is_given(common, OPTION_CYCLES) ? OPTION_CYCLES : OPTION_ORDER;
    const enum option_id foreign =
        common->sampling.method == METHOD_BOX ? OPTION_DENSITY : OPTION_BETA;

    snprintf(buffer, size, "[run]\n");
    append_options(buffer, size, common, 1U << selector | (goals & common->given) | always);
    FOR_TYPES (t, job->types) {
        const struct settings *own = &job->of_type[t];
        const unsigned own_samples = (unsigned)(own->samples != common->samples) << OPTION_SAMPLES;
        text_append(buffer, size, "\n[cycles %s]\n", job->type[t].name);
        append_options(buffer, size, own, own_samples | (tuned_options & ~(1U << foreign)));
    }
}
