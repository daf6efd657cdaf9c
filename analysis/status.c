#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "command.h"
#include "core/number.h"
#include "core/text.h"
#include "report.h"
#include "virial/accuracy.h"
#include "virial/bias.h"

enum { SEEDS_SHOWN = 8 };

struct status {
    unsigned types;
    double core_seconds, core_seconds_to_halve; /* the latter is NaN while no error is known */
    int quantities;
    struct {
        const char *name;
        double error;
    } largest[2 * MAX_TYPES];
};

static void summarise(const struct run *run, const struct accuracy *accuracy, struct status *status)
{
    for (int t = 0; t < MAX_TYPES; t++)
        if (run->histogram[t]) {
            status->types |= 1U << t;
            status->core_seconds += run->histogram[t]->core_seconds;
        }
    for (int p = 0; p < accuracy->points; p++) {
        const struct watched_point *point = &accuracy->point[p];
        if (p == 0 || strcmp(point->quantity.name, point[-1].quantity.name) != 0)
            status->largest[status->quantities++].name = point->quantity.name;
        double *largest = &status->largest[status->quantities - 1].error;
        *largest = fmax(*largest, watched_error(point));
    }
    /* Every error halves when every type has four times the samples. */
    status->core_seconds_to_halve = accuracy->points > 0 ? 3 * status->core_seconds : NAN;
}

static void print_type(const struct histogram *histogram)
{
    const struct sampling *sampling = &histogram->sampling;
    const struct cycle_type *type = &histogram->binning.type;
    printf("%-6s %16" PRIu64 " %10.3g %8g %7d %5g %6d %5d %10d %10.1e  ", type->name,
           histogram_samples(histogram), histogram->core_seconds / 3600,
           sampling->method == METHOD_BOX ? sampling->beta : sampling->density, sampling->modulus,
           sampling->s_max, sampling->slices, sampling->draws, sampling->candidates,
           bias_floor(type, sampling));
    for (size_t i = 0; i < histogram->stream_count && i < SEEDS_SHOWN; i++)
        printf("%s%" PRIu64, i ? "," : "", histogram->streams[i].seed);
    if (histogram->stream_count > SEEDS_SHOWN)
        printf(" and %zu more", histogram->stream_count - SEEDS_SHOWN);
    putchar('\n');
}

static void print_text(const anyvir_run *run, const struct status *status)
{
    const enum method method = run_first(&run->run)->sampling.method;
    char makers[sizeof run->run.versions + sizeof run->run.kernels + 32] = "";
    text_append(makers, sizeof makers, "kernel %s, anyvir %s", run->run.kernels, run->run.versions);
    text_make_one_line(makers);
    report_run(run);
    printf("method %s, %s, %.3g core-hours\n\n", method_name(method), makers,
           status->core_seconds / 3600);
    printf("%-6s %16s %10s %8s %7s %5s %6s %5s %10s %10s  %s\n", "cycles", "samples", "core-hours",
           method == METHOD_BOX ? "beta" : "density", "modulus", "s-max", "slices", "draws",
           "candidates", "bias floor", "seeds");
    FOR_TYPES (t, status->types)
        print_type(run->run.histogram[t]);

    if (status->quantities == 0) {
        printf("\nNo error is known: that takes %d samples of a type that is not exact.\n",
               MIN_SAMPLES);
        return;
    }
    puts("\nLargest standard errors over a coarse grid of alpha:");
    for (int q = 0; q < status->quantities; q++)
        printf("  %-7s %.2e\n", status->largest[q].name, status->largest[q].error);
    printf("To halve them takes %.3g more core-hours (%s on one core).\n",
           status->core_seconds_to_halve / 3600,
           format_duration(status->core_seconds_to_halve).text);
}

static void print_type_json(struct json *json, const struct histogram *histogram)
{
    const struct sampling *sampling = &histogram->sampling;
    json_open(json, histogram->binning.type.name, '{');
    json_count(json, "samples", histogram_samples(histogram));
    json_real(json, "core_hours", histogram->core_seconds / 3600);
    FOR_SAMPLING_FIELDS (field) {
        const double value = sampling_value(sampling, field);
        json_real(json, field->stored_name, value < field->low ? NAN : value); /* a lattice's β */
    }
    json_real(json, "bias_floor", bias_floor(&histogram->binning.type, sampling));
    json_open(json, "streams", '[');
    for (size_t i = 0; i < histogram->stream_count; i++) {
        json_open(json, NULL, '{');
        json_count(json, "seed", histogram->streams[i].seed);
        json_count(json, "samples", histogram->streams[i].samples);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void print_json(const anyvir_run *run, const struct status *status)
{
    struct json json = json_start(run);
    json_text(&json, "method", method_name(run_first(&run->run)->sampling.method));
    json_text(&json, "kernel", run->run.kernels);
    json_text(&json, "program_version", run->run.versions);
    json_real(&json, "core_hours", status->core_seconds / 3600);
    json_open(&json, "cycles", '{');
    FOR_TYPES (t, status->types)
        print_type_json(&json, run->run.histogram[t]);
    json_close(&json, '}');
    json_open(&json, "errors", '{');
    for (int q = 0; q < status->quantities; q++)
        json_real(&json, status->largest[q].name, status->largest[q].error);
    json_close(&json, '}');
    json_real(&json, "core_hours_to_halve", status->core_seconds_to_halve / 3600);
    json_finish();
}

static bool run_status(const struct request *request, struct error *error)
{
    anyvir_run *run = request->run;
    struct accuracy accuracy;
    struct status status = {0};
    if (!accuracy_measure(&run->evaluator, evaluator_types(&run->evaluator), &accuracy, error))
        return false;
    summarise(&run->run, &accuracy, &status);
    (request->flag[FLAG_JSON] ? print_json : print_text)(run, &status);
    report_bias(run);
    return true;
}

const struct command status_command = {
    .name = "status",
    .summary = "settings, samples, core-hours and present errors",
    .usage = "RUN.h5 [--json]",
    .help = "Shows a run's settings, samples and core-hours, the errors that --error watches,\n"
            "and the time to halve them. It may be used while the job runs.\n\n"
            "Example: anyvir-post status run.h5\n",
    .flags = 1U << FLAG_JSON,
    .min_words = 1,
    .max_words = 1,
    .run = run_status,
};
