#include "campaign/communicator.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <mpi.h>

#include "store/writer.h"

/* SLURM's PMI-1 library, which Intel MPI and MVAPICH2 load, sets no variable of its own, so any
 * step of several tasks counts. Without that library each task becomes a world of one. Open MPI
 * would abort instead, and it has PMIx; and a step with a terminal is somebody's shell. */
static bool may_be_slurm_pmi_1(void)
{
#ifdef OPEN_MPI
    return false;
#else
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    return tasks && strcmp(tasks, "1") != 0 && !getenv("SLURM_PTY_PORT");
#endif
}

/* On its own MPI_Init would start a daemon and open ports, for nothing. */
static bool is_launched(void)
{
    static const char *const signs[] = {
        "OMPI_COMM_WORLD_SIZE", "PMIX_RANK",   "PMI_RANK",   "PMI_ID",
        "ALPS_APP_PE",          "PALS_RANKID", "MPIRUN_RANK"};
    for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
        if (getenv(signs[k]))
            return true;
    return may_be_slurm_pmi_1();
}

struct quench_communicator quench_communicator_join(void)
{
    struct quench_communicator world = {.size = 1};
    int running = 0;
    MPI_Initialized(&running);
    if (!running && is_launched()) {
        /* HDF5 otherwise ties its own end to MPI's, and closes failed files a second time. */
        quench_store_start();
        world.started_mpi = MPI_Init(NULL, NULL) == MPI_SUCCESS;
    }
    if (running || world.started_mpi) {
        MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
        MPI_Comm_size(MPI_COMM_WORLD, &world.size);
    }
    return world;
}

void quench_communicator_leave(struct quench_communicator *world)
{
    if (world->started_mpi)
        MPI_Finalize();
    world->started_mpi = false;
}

void quench_nap(unsigned *naps)
{
    *naps += *naps < 200;
    usleep(20 * *naps);
}

static void finish(MPI_Request *request)
{
    /* A collective needs several rounds of progress, which should not cost a nap each. */
    int done = 0;
    for (unsigned naps = 0;; quench_nap(&naps)) {
        for (int tries = 0; tries < 32 && !done; tries++)
            MPI_Request_get_status(*request, &done, MPI_STATUS_IGNORE);
        if (done)
            break;
    }
    MPI_Wait(request, MPI_STATUS_IGNORE);
}

static void broadcast(void *bytes, size_t size, int root)
{
    MPI_Request request;
    MPI_Ibcast(bytes, (int)size, MPI_BYTE, root, MPI_COMM_WORLD, &request);
    finish(&request);
}

int quench_communicator_agree(const struct quench_communicator *world, int status,
                              struct quench_error *error)
{
    if (world->size == 1)
        return status;
    int first = status == QUENCH_OK ? world->size : world->rank;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
    finish(&request);
    if (first == world->size)
        return QUENCH_OK;
    error->status = status;
    broadcast(error, sizeof *error, first);
    return error->status;
}

void quench_communicator_share(const struct quench_communicator *world, void *bytes, size_t size)
{
    if (world->size > 1)
        broadcast(bytes, size, 0);
}

void quench_communicator_sum(const struct quench_communicator *world, double *values, size_t count)
{
    if (world->size == 1)
        return;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD, &request);
    finish(&request);
}

void quench_mpi_version(char *text, size_t size)
{
    char version[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length = 0;
    MPI_Get_library_version(version, &length);
    snprintf(text, size, "%.*s", (int)strcspn(version, ",\n"), version);
}
