/* The run file and the grid file, as docs/file-format.md describes them. */
#pragma once

#include "core/grid.h"
#include "core/run.h"
#include "store/output.h"

#define RUN_FORMAT "anyvir run"
#define GRID_FORMAT "anyvir grid"
enum { RUN_FORMAT_VERSION = 1, GRID_FORMAT_VERSION = 1 };

/*
 * For a main function, before anything else here. It stops HDF5's clean-up at exit, which
 * prints a page of complaints once a damaged file has been read.
 */
void store_prepare_program(void);

/* Fills an empty run. Refuses a damaged, foreign or newer file, and leaves the run empty. */
bool run_read(struct run *run, const char *path, struct error *error);

/* Every histogram must have a stream. */
bool run_write(const struct run *run, struct output *output, struct error *error);

/* Whether the file is an HDF5 grid file or a grid table, and so may be replaced by a new grid. */
bool is_grid_file(const char *path);

bool grid_write_hdf5(const struct grid *grid, struct output *output, struct error *error);
bool grid_write_table(const struct grid *grid, struct output *output, struct error *error);
