#include "sim/team.h"

#include <stdlib.h>
#include <string.h>

/* Entries in one reduction: far below MPI's int limit, so that its buffers stay small too. */
enum { PIECE = 1 << 17 };

static bool has_launcher(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK") ||
           getenv("SLURM_STEP_ID");
}

void team_start(struct team *team)
{
    /* A lone process then starts no Open MPI daemon, which would outlive a kill. */
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    /* Lone processes would share one folder, and one that ends removes it under one that starts. */
    if (!has_launcher())
        setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    MPI_Init(NULL, NULL);
    *team = (struct team){.requests = {MPI_REQUEST_NULL, MPI_REQUEST_NULL}};
    MPI_Comm_rank(MPI_COMM_WORLD, &team->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &team->size);

    MPI_Comm node;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &team->ranks_on_node);
    MPI_Comm_free(&node);
}

void team_finish(void)
{
    /* A launcher kills the job at the first non-zero exit, so none may come before rank 0's. */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
}

void team_broadcast(void *data, size_t size)
{
    MPI_Bcast(data, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD);
}

bool team_agree(const struct team *team, bool ok, struct error *error)
{
    int first = ok ? team->size : team->rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first == team->size)
        return true;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, first, MPI_COMM_WORLD);
    return first == 0 ? false : WITHIN(error, "rank %d", first);
}

static void gather(const struct team *team, void *values, int count, MPI_Datatype type, size_t size)
{
    MPI_Reduce(team->rank == 0 ? MPI_IN_PLACE : values, team->rank == 0 ? values : NULL, count,
               type, MPI_SUM, 0, MPI_COMM_WORLD);
    if (team->rank != 0)
        memset(values, 0, (size_t)count * size);
}

void team_gather_counts(const struct team *team, uint64_t *counts, size_t size)
{
    for (size_t at = 0; at < size; at += PIECE)
        gather(team, counts + at, size - at < PIECE ? (int)(size - at) : PIECE, MPI_UINT64_T,
               sizeof *counts);
}

void team_gather_real(const struct team *team, double *value)
{
    gather(team, value, 1, MPI_DOUBLE, sizeof *value);
}

unsigned team_unite(unsigned bits)
{
    MPI_Allreduce(MPI_IN_PLACE, &bits, 1, MPI_UNSIGNED, MPI_BOR, MPI_COMM_WORLD);
    return bits;
}

void team_bid(struct team *team, struct bid bid)
{
    team->bid = bid;
    MPI_Iexscan(&team->bid.samples, &team->samples_before, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD,
                &team->requests[0]);
    MPI_Iallreduce(&team->bid, &team->total, sizeof bid / sizeof bid.samples, MPI_UINT64_T, MPI_SUM,
                   MPI_COMM_WORLD, &team->requests[1]);
}

void team_poll(struct team *team)
{
    int done;
    MPI_Testall(2, team->requests, &done, MPI_STATUSES_IGNORE);
}

void team_await(struct team *team)
{
    MPI_Waitall(2, team->requests, MPI_STATUSES_IGNORE);
    if (team->rank == 0) /* MPI leaves it undefined there */
        team->samples_before = 0;
}
