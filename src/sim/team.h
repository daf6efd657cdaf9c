/* The ranks of a job, and all of its MPI. Every function but team_poll is collective. */
#pragma once

#include <mpi.h>
#include <stdint.h>

#include "core/error.h"

/* What a rank offers for the next round. The sums over all ranks decide the round. */
struct bid {
    uint64_t samples, microseconds;
    uint64_t signalled, out_of_time, failed, wants_checkpoint;
};

struct team {
    int rank, size, ranks_on_node;
    struct bid bid, total;
    uint64_t samples_before; /* bid by the lower ranks */
    MPI_Request requests[2];
};

void team_start(struct team *team);
void team_finish(void);

/* From rank 0. */
void team_broadcast(void *data, size_t size);

/* True if all ranks are ok. Otherwise every rank gets the error of the lowest that is not. */
bool team_agree(const struct team *team, bool ok, struct error *error);

/* Adds the other ranks' values to rank 0's, and zeroes theirs. */
void team_gather_counts(const struct team *team, uint64_t *counts, size_t size);
void team_gather_real(const struct team *team, double *value);

unsigned team_unite(unsigned bits);

/* Starts summing the bids, and returns at once. */
void team_bid(struct team *team, struct bid bid);

/* Lets the sums advance while this rank works. */
void team_poll(struct team *team);

/* Waits until team->total and team->samples_before hold the sums. */
void team_await(struct team *team);
