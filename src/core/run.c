#include "core/run.h"

#include <inttypes.h>
#include <string.h>

#include "core/text.h"

void run_clear(struct run *run)
{
    for (int t = 0; t < MAX_TYPES; t++)
        histogram_free(run->histogram[t]);
    memset(run, 0, sizeof *run);
}

const struct histogram *run_first(const struct run *run)
{
    for (int t = 0; t < MAX_TYPES; t++)
        if (run->histogram[t])
            return run->histogram[t];
    return NULL;
}

struct run_text run_id(const struct run *run)
{
    uint64_t digest = 0;
    for (int t = 0; t < MAX_TYPES; t++)
        if (run->histogram[t])
            digest += histogram_digest(run->histogram[t]);
    struct run_text id = {""};
    text_append(id.text, sizeof id.text, "%016" PRIx64, digest);
    return id;
}

struct run_text run_summary(const struct run *run)
{
    const struct histogram *first = run_first(run);
    struct run_text summary = {""};
    text_append(summary.text, sizeof summary.text, "%s; seed %" PRIu64 "%s",
                method_name(first->sampling.method), first->streams[0].seed,
                run_has_one_seed(run) ? "" : " and others");
    for (int t = 0; t < MAX_TYPES; t++)
        if (run->histogram[t])
            text_append(summary.text, sizeof summary.text, "; %.4g samples of %s",
                        (double)histogram_samples(run->histogram[t]),
                        run->histogram[t]->binning.type.name);
    return summary;
}

bool run_has_one_seed(const struct run *run)
{
    for (int t = 0; t < MAX_TYPES; t++) {
        const struct histogram *histogram = run->histogram[t];
        if (histogram && (histogram->stream_count != 1 ||
                          histogram->streams[0].seed != run_first(run)->streams[0].seed))
            return false;
    }
    return true;
}

bool run_can_merge(const struct run *a, const char *a_name, const struct run *b, const char *b_name,
                   struct error *error)
{
    const struct histogram *one = run_first(a), *other = run_first(b);
    if (one && other && one->sampling.method != other->sampling.method)
        return sampling_agree(&one->sampling, a_name, &other->sampling, b_name, error);
    for (int t = 0; t < MAX_TYPES; t++) {
        one = a->histogram[t];
        other = b->histogram[t];
        if (!one || !other)
            continue;
        const char *type = one->binning.type.name;
        if (!sampling_agree(&one->sampling, a_name, &other->sampling, b_name, error))
            return WITHIN(error, "cycles %s", type);
        for (size_t i = 0; i < other->stream_count; i++)
            if (histogram_has_seed(one, other->streams[i].seed))
                return REFUSE(error,
                              "%s and %s both hold the stream of seed %" PRIu64
                              " for cycles %s, which would count twice",
                              a_name, b_name, other->streams[i].seed, type);
    }
    return true;
}

bool run_merge(struct run *sum, const struct run *term, struct error *error)
{
    for (int t = 0; t < MAX_TYPES; t++) {
        const struct histogram *added = term->histogram[t];
        if (!added)
            continue;
        if (!sum->histogram[t])
            sum->histogram[t] = histogram_alloc(&added->binning.type, &added->sampling, error);
        if (!sum->histogram[t] || !histogram_add(sum->histogram[t], added, error))
            return false;
    }
    text_add_words(sum->versions, sizeof sum->versions, term->versions);
    text_add_words(sum->kernels, sizeof sum->kernels, term->kernels);
    return true;
}
