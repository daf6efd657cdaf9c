/*
 * One writer for each output, through the file OUTPUT.lock.
 *
 * flock settles most cases, and dies with its owner. Some cluster file systems lack it or keep it
 * within one node, so the owner also writes its name and a heartbeat into the file.
 */
#pragma once

#include <limits.h>

#include "core/error.h"

struct lock {
    char path[PATH_MAX + 8];
    char owner[128]; /* "process 123 on host" */
    int descriptor;
    bool held;
    unsigned long beats;
    double last_beat;
};

/* Waits a few seconds for a dying owner, and refuses if the owner lives. */
bool lock_acquire(struct lock *lock, const char *output, struct error *error);

/* Shows that the owner lives. Call it often; it writes once a second at most. */
void lock_beat(struct lock *lock);

/* Fails if another process took the lock while this one stood still. */
bool lock_confirm(const struct lock *lock, struct error *error);

/* Does nothing to a lock that is zeroed or was not acquired. */
void lock_release(struct lock *lock);

/* Sets the error for the errno of a write: bad input if the path is at fault, else a failure. */
bool write_error(struct error *error, const char *path);
