/* A file that only one process writes, and that is replaced whole or not at all. */
#pragma once

#include <stdio.h>

#include "store/lock.h"

struct output {
    char path[PATH_MAX];          /* the target, if the name given is a symbolic link */
    char temporary[PATH_MAX + 8]; /* PATH.tmp */
    bool exists;
    struct lock lock;
};

/* Takes the lock. Refuses a missing or read-only folder, and a path that is not a plain file. */
bool output_open(struct output *output, const char *path, struct error *error);

/* Also safe on an output that is zeroed or failed to open. */
void output_close(struct output *output);

/* A stream for the next contents, or NULL. */
FILE *output_begin(struct output *output, struct error *error);

/* Closes the stream, syncs it and renames it. On failure the old contents stay. */
bool output_commit(struct output *output, FILE *stream, struct error *error);
