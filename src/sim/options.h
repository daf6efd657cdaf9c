/* The one table of options. It drives the job file, the flags, --help and --dry-run. */
#pragma once

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

#include "core/sampling.h"

enum option_id {
    OPTION_ORDER,
    OPTION_CYCLES,
    OPTION_SAMPLES,
    OPTION_WALLTIME,
    OPTION_ERROR,
    OPTION_METHOD,
    OPTION_BETA,
    OPTION_DENSITY,
    OPTION_MODULUS,
    OPTION_S_MAX,
    OPTION_SLICES,
    OPTION_DRAWS,
    OPTION_CANDIDATES,
    OPTION_SEED,
    OPTION_OUTPUT,
    OPTION_CHECKPOINT_EVERY,
    OPTION_KERNEL,
    OPTION_DRY_RUN,
    OPTION_COUNT
};

/* The values from one source: the flags, or one section of a job file. */
struct settings {
    unsigned given; /* as bits, by option_id */
    int order;
    unsigned cycles; /* as bits, by cycle_type_index */
    uint64_t samples;
    double walltime, error;
    struct sampling sampling;
    uint64_t seed;
    char output[PATH_MAX];
    double checkpoint_every;
    char kernel[16];
    bool dry_run;
};

/* In rising precedence. */
struct sources {
    struct settings run, type[MAX_TYPES], flags;
};

static inline bool is_given(const struct settings *settings, enum option_id id)
{
    return settings->given >> id & 1;
}

const char *option_name(enum option_id id);

/* Whether a [cycles ...] section may set it. */
bool option_is_per_type(enum option_id id);

/* Refuses an unknown name as an unknown `noun`, and suggests the nearest, each after `prefix`. */
bool option_find(const char *name, const char *noun, const char *prefix, enum option_id *id,
                 struct error *error);

bool option_set(struct settings *settings, enum option_id id, const char *text,
                struct error *error);

/* Appends "name = value\n", which a job file reads back as the same value. */
void option_append(char *buffer, size_t size, const struct settings *settings, enum option_id id);

/* Copies the values of the options whose bits are set in `ids`, and leaves `given` alone. */
void settings_copy(struct settings *to, const struct settings *from, unsigned ids);

void options_print_help(FILE *stream);
