/* A moment's real part at every node α = j/M, by fast Fourier transforms. */
#pragma once

#include "virial/moment.h"

/* Sets moment->table, or leaves it NULL if there is no memory for it. */
void moment_tabulate(struct moment *moment);

/* Nodes are numbered as keys are. Those that differ by a relabelling of cycles share a row. */
static inline size_t moment_table_row(const struct moment *moment, size_t node)
{
    return moment->nodes.bin_of_key ? moment->nodes.bin_of_key[node] : node;
}
