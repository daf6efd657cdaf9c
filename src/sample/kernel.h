/* The builds of the walk for each instruction set. All of them give the same counts. */
#pragma once

#include <stddef.h>

#include "core/error.h"

struct walk;

struct kernel {
    const char *name;
    bool (*runs_here)(void);
    bool (*walk_chunk)(struct walk *walk);
    bool (*walk_draw)(struct walk *walk, int draw);
};

/* Fastest first; the last one runs everywhere. */
extern const struct kernel kernels[];
extern const size_t kernel_count;

/* The kernel of this name, or the fastest for "auto"; NULL if this processor cannot run it. */
const struct kernel *kernel_find(const char *name, struct error *error);
