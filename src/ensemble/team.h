/* The ranks that run a campaign. Waiting ranks sleep, where MPI's own waits would spin. */
#ifndef QUENCH_ENSEMBLE_TEAM_H
#define QUENCH_ENSEMBLE_TEAM_H

#include <stdbool.h>
#include <stddef.h>

#include <quench/error.h>

/* {.size = 1} is a lone process, which never calls MPI. */
struct quench_team {
    int rank, size;
    bool started_mpi;
};

/* Starts MPI if mpirun, srun or another launcher started this process. */
struct quench_team quench_team_join(void);
void quench_team_leave(struct quench_team *team);

/* The functions below are collective. */

/* Gives all ranks the status and the error of the lowest rank that failed. */
int quench_team_agree(const struct quench_team *team, int status, struct quench_error *error);

/* From rank 0. */
void quench_team_share(const struct quench_team *team, void *bytes, size_t size);

void quench_team_sum(const struct quench_team *team, double *values, size_t count);

/* Sleeps, for longer each time up to a few milliseconds. Start `naps` at 0. */
void quench_nap(unsigned *naps);

void quench_mpi_version(char *text, size_t size);

#endif
