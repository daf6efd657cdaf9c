#include "virial/bias.h"

#include <math.h>
#include <string.h>

#include "core/text.h"

#define FALL_PER_UNIT 2.0

/*
 * The floor is scale × FALL_PER_UNIT^-S_max / slices. Its ratio to the error hardly depends on α,
 * so one variance serves: that of a sample where the floor is, at the coverage given. For 211
 * and 1111 it includes the noise of the third-order means, at the fixed shares of time.
 */
static const struct bias_model {
    const char *type;
    double scale, variance, coverage; /* density × √draws */
} models[] = {
    {"21", 0.02, 0.015, 40}, {"111", 0.01, 2.6e-4, 60}, {"31", 0.02, 0.037, 34},
    {"22", 0.03, 0.05, 24},  {"211", 0.03, 4.9e-3, 30}, {"1111", 0.02, 2.4e-4, 28},
};

static const struct bias_model *find_model(const struct cycle_type *type)
{
    for (size_t i = 0; i < LENGTH_OF(models); i++)
        if (strcmp(models[i].type, type->name) == 0)
            return &models[i];
    return NULL;
}

double bias_floor(const struct cycle_type *type, const struct sampling *sampling)
{
    const struct bias_model *model = find_model(type);
    return model ? model->scale * pow(FALL_PER_UNIT, -sampling->s_max) / sampling->slices : 0;
}

/* The number of samples at which the floor reaches a third of the error. */
static double sample_limit(const struct cycle_type *type, const struct sampling *sampling)
{
    const struct bias_model *model = find_model(type);
    if (!model)
        return INFINITY;
    const double coverage = sampling->density * sqrt(sampling->draws);
    /* In a box, a part density^(k-1) of the samples connect their k cycles, and count for all. */
    const double variance = sampling->method == METHOD_BOX
                                ? 0.5 * pow(sampling->density, 1 - type->cycles)
                                : model->variance * model->coverage / coverage;
    return variance / pow(3 * bias_floor(type, sampling), 2);
}

static struct warning warn(const struct run *run, const double samples[MAX_TYPES], const char *verb)
{
    struct warning warning = {""};
    unsigned near_floor = 0;
    double excess = 1;
    for (int t = 0; t < MAX_TYPES; t++) {
        const struct histogram *histogram = run->histogram[t];
        if (!histogram)
            continue;
        const double ratio =
            samples[t] / sample_limit(&histogram->binning.type, &histogram->sampling);
        near_floor |= (unsigned)(ratio > 1) << t;
        excess = fmax(excess, ratio);
    }
    if (near_floor)
        text_append(warning.text, sizeof warning.text,
                    "the error of cycles %s %s near the bias floor that s-max leaves, or below "
                    "it: a run of this length needs an s-max higher by %.0f or more",
                    cycle_type_names(near_floor).text, verb,
                    ceil(log(excess) / (2 * log(FALL_PER_UNIT))));
    return warning;
}

struct warning bias_warning(const struct run *run, unsigned types)
{
    double samples[MAX_TYPES] = {0};
    FOR_TYPES (t, types)
        if (run->histogram[t])
            samples[t] = (double)histogram_samples(run->histogram[t]);
    return warn(run, samples, "is");
}

struct warning bias_forecast(const struct run *run, const double samples[MAX_TYPES])
{
    return warn(run, samples, "will end");
}
