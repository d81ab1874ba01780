/* The ranks that run a campaign. Waiting ranks sleep, where MPI's own waits would spin. */
#ifndef QUENCH_CAMPAIGN_COMMUNICATOR_H
#define QUENCH_CAMPAIGN_COMMUNICATOR_H

#include <stdbool.h>
#include <stddef.h>

#include <quench/error.h>

/* {.size = 1} is a lone process, which never calls MPI. */
struct quench_communicator {
    int rank, size;
    bool started_mpi;
};

/* Starts MPI if mpirun, srun or another launcher started this process. */
struct quench_communicator quench_communicator_join(void);
void quench_communicator_leave(struct quench_communicator *world);

/* The functions below are collective. */

/* Gives all ranks the status and the error of the lowest rank that failed. */
int quench_communicator_agree(const struct quench_communicator *world, int status,
                              struct quench_error *error);

/* From rank 0. */
void quench_communicator_share(const struct quench_communicator *world, void *bytes, size_t size);

void quench_communicator_sum(const struct quench_communicator *world, double *values, size_t count);

/* Sleeps, for longer each time up to a few milliseconds. Start `naps` at 0. */
void quench_nap(unsigned *naps);

void quench_mpi_version(char *text, size_t size);

#endif
