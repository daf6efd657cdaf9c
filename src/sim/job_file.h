/* The job file: [run] and [cycles TYPE] sections of keys and values. */
#pragma once

#include "sim/options.h"

/* Fills sources->run and sources->type. An error names the file, the line and the cause. */
bool job_file_read(const char *path, struct sources *sources, struct error *error);
