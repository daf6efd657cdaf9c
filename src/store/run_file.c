#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/machine.h"
#include "core/number.h"
#include "store/archive.h"
#include "store/store.h"

enum { MAX_STREAMS = 10000000 };

_Static_assert(sizeof(struct stream_record) == 2 * sizeof(uint64_t), "a stream is stored as a row");

/* Where one cycle type's objects are. */
struct paths {
    char cycles[32], counts[32], windings[32], streams[32], settings[32];
};

static struct paths paths_of(const struct cycle_type *type)
{
    struct paths paths;
    snprintf(paths.cycles, sizeof paths.cycles, "/cycles/%s", type->name);
    snprintf(paths.counts, sizeof paths.counts, "/cycles/%s/counts", type->name);
    snprintf(paths.windings, sizeof paths.windings, "/cycles/%s/windings", type->name);
    snprintf(paths.streams, sizeof paths.streams, "/cycles/%s/streams", type->name);
    snprintf(paths.settings, sizeof paths.settings, "/settings/%s", type->name);
    return paths;
}

static struct shape counts_shape(const struct binning *binning)
{
    return (struct shape){2, {BLOCKS, binning->bins}};
}

static struct shape windings_shape(const struct binning *binning)
{
    return (struct shape){2, {binning->bins, (hsize_t)binning->axes}};
}

/* Q modulo 2M on each axis, for the lowest key of each bin. The caller frees it. */
static int32_t *list_windings(const struct binning *binning)
{
    int32_t *windings = calloc(binning->bins * (size_t)binning->axes, sizeof *windings);
    for (size_t bin = 0, at = 0; windings && bin < binning->bins; bin++) {
        int residue[MAX_AXES];
        binning_residues(binning, binning->key_of_bin[bin], residue);
        for (int i = 0; i < binning->axes; i++)
            windings[at++] = (2 * residue[i] + binning->parity_offset[i]) % (2 * binning->modulus);
    }
    return windings;
}

static enum element element_of(const struct sampling_field *field)
{
    return field->kind == FIELD_REAL ? ELEMENT_DOUBLE : ELEMENT_INT32;
}

static void put_sampling(struct archive *archive, const char *group,
                         const struct sampling *sampling)
{
    put_group(archive, group);
    put_text(archive, group, "method", method_name(sampling->method));
    FOR_SAMPLING_FIELDS (field)
        put_number(archive, group, field->stored_name, element_of(field),
                   (const char *)sampling + field->offset);
}

static void put_histogram(struct archive *archive, const struct histogram *histogram)
{
    const struct binning *binning = &histogram->binning;
    const struct paths paths = paths_of(&binning->type);
    const uint64_t digest = histogram_digest(histogram);
    int32_t *windings = list_windings(binning);
    archive_require(archive, windings, paths.windings, NULL);

    put_sampling(archive, paths.settings, &histogram->sampling);
    put_number(archive, "/core_seconds", binning->type.name, ELEMENT_DOUBLE,
               &histogram->core_seconds);
    put_group(archive, paths.cycles);
    put_number(archive, paths.cycles, "digest", ELEMENT_UINT64, &digest);
    put_array(archive, paths.streams, ELEMENT_UINT64,
              (struct shape){2, {histogram->stream_count, 2}}, histogram->streams);
    put_array(archive, paths.windings, ELEMENT_INT32, windings_shape(binning), windings);
    put_array(archive, paths.counts, ELEMENT_UINT64, counts_shape(binning), histogram->counts);
    free(windings);
}

bool run_write(const struct run *run, struct output *output, struct error *error)
{
    const int32_t version = RUN_FORMAT_VERSION;
    struct archive archive;
    archive_create(&archive);
    put_text(&archive, "/", "format", RUN_FORMAT);
    put_number(&archive, "/", "format_version", ELEMENT_INT32, &version);
    put_text(&archive, "/", "program_version", run->versions);
    put_text(&archive, "/", "kernel", run->kernels);
    put_text(&archive, "/", "job", run->job);
    put_group(&archive, "/settings");
    put_group(&archive, "/core_seconds");
    put_group(&archive, "/cycles");
    for (int t = 0; t < MAX_TYPES; t++)
        if (run->histogram[t])
            put_histogram(&archive, run->histogram[t]);
    return archive_save(&archive, output, error);
}

static bool get_sampling(struct archive *archive, const char *group, const struct cycle_type *type,
                         struct sampling *sampling)
{
    char method[16];
    struct error wrong;
    get_text(archive, group, "method", method, sizeof method);
    FOR_SAMPLING_FIELDS (field)
        get_number(archive, group, field->stored_name, element_of(field),
                   (char *)sampling + field->offset);
    const bool valid =
        method_parse(method, &sampling->method, &wrong) && sampling_check(sampling, type, &wrong);
    return archive_require(archive, valid, group, NULL);
}

static bool get_streams(struct archive *archive, const char *path, struct histogram *histogram,
                        struct error *error)
{
    const hsize_t count = get_shape(archive, path).size[0];
    if (!archive_require(archive, count > 0 && count <= MAX_STREAMS, path, NULL))
        return true;
    histogram->streams = calloc(count, sizeof *histogram->streams);
    if (!histogram->streams)
        return OUT_OF_MEMORY(error);
    histogram->stream_count = count;
    get_array(archive, path, ELEMENT_UINT64, (struct shape){2, {count, 2}}, histogram->streams);
    return true;
}

static bool check_windings(struct archive *archive, const char *path, const struct binning *binning,
                           struct error *error)
{
    const size_t size = binning->bins * (size_t)binning->axes * sizeof(int32_t);
    int32_t *expected = list_windings(binning), *found = calloc(1, size);
    const bool ok = (expected && found) || OUT_OF_MEMORY(error);
    if (ok) {
        get_array(archive, path, ELEMENT_INT32, windings_shape(binning), found);
        archive_require(archive, memcmp(found, expected, size) == 0, path, NULL);
    }
    free(expected);
    free(found);
    return ok;
}

/* Damage is left as the archive's fault; false means that memory ran out. */
static bool get_histogram(struct archive *archive, const struct cycle_type *type,
                          struct histogram **result, struct error *error)
{
    const struct paths paths = paths_of(type);
    struct sampling sampling = {0};
    if (!get_sampling(archive, paths.settings, type, &sampling))
        return true;
    /* The shape vouches for the modulus before memory is taken on its word. */
    struct binning binning;
    histogram_describe(&binning, type, sampling.modulus);
    if (!archive_require(archive, get_shape(archive, paths.counts).size[1] == binning.bins,
                         paths.counts, NULL))
        return true;
    if (histogram_bytes(&binning) > memory_limit(1))
        return FAIL(error, "cycles %s need %s of memory, more than this machine has", type->name,
                    format_bytes(histogram_bytes(&binning)).text);

    struct histogram *histogram = *result = histogram_alloc(type, &sampling, error);
    if (!histogram || !get_streams(archive, paths.streams, histogram, error) ||
        !check_windings(archive, paths.windings, &histogram->binning, error))
        return false;
    uint64_t digest = 0;
    get_array(archive, paths.counts, ELEMENT_UINT64, counts_shape(&binning), histogram->counts);
    get_number(archive, paths.cycles, "digest", ELEMENT_UINT64, &digest);
    archive_require(archive, digest == histogram_digest(histogram), paths.cycles, NULL);
    get_number(archive, "/core_seconds", type->name, ELEMENT_DOUBLE, &histogram->core_seconds);
    archive_require(archive, isfinite(histogram->core_seconds) && histogram->core_seconds >= 0,
                    "/core_seconds", type->name);
    return true;
}

static bool get_run(struct archive *archive, struct run *run, struct error *error)
{
    get_text(archive, "/", "program_version", run->versions, sizeof run->versions);
    get_text(archive, "/", "kernel", run->kernels, sizeof run->kernels);
    get_text(archive, "/", "job", run->job, sizeof run->job);

    struct cycle_type types[MAX_TYPES];
    cycle_type_list(types);
    size_t found = 0;
    for (int t = 0; t < MAX_TYPES; t++) {
        if (!has_link(archive, paths_of(&types[t]).cycles))
            continue;
        found++;
        if (!get_histogram(archive, &types[t], &run->histogram[t], error))
            return false;
        if (archive_ok(archive))
            archive_require(archive,
                            run->histogram[t]->sampling.method == run_first(run)->sampling.method,
                            "/settings", NULL);
    }
    /* A lost type would silently change the control variates of the others. */
    archive_require(archive,
                    found > 0 && found == count_links(archive, "/cycles") &&
                        found == count_links(archive, "/settings"),
                    "/cycles", NULL);
    return true;
}

static bool check_format(struct archive *archive, const char *path, struct error *error)
{
    char format[32] = "";
    int32_t version = 0;
    const bool has_format = has_attribute(archive, "/", "format");
    if (!archive_ok(archive))
        return true;
    if (has_format)
        get_text(archive, "/", "format", format, sizeof format);
    if (strcmp(format, GRID_FORMAT) == 0)
        return REFUSE(error, "%s is a grid file, not a run file", path);
    if (strcmp(format, RUN_FORMAT) != 0)
        return REFUSE(error, "%s is not an anyvir run file", path);
    get_number(archive, "/", "format_version", ELEMENT_INT32, &version);
    if (version > RUN_FORMAT_VERSION)
        return REFUSE(error, "%s has format version %d, newer than the %d that anyvir %s reads",
                      path, version, RUN_FORMAT_VERSION, ANYVIR_VERSION);
    archive_require(archive, version > 0, "/", "format_version");
    return true;
}

bool run_read(struct run *run, const char *path, struct error *error)
{
    struct archive archive;
    if (!archive_open(&archive, path, error))
        return false;
    const bool ok =
        check_format(&archive, path, error) &&
        (get_run(&archive, run, error) || WITHIN(error, "%s", path)) &&
        (archive_ok(&archive) ||
         REFUSE(error, "%s is damaged: %s is missing or fails its checks", path, archive.fault));
    archive_close(&archive);
    if (!ok)
        run_clear(run);
    return ok;
}
