/* The order of a campaign: check everything, claim the output, take stock, run, write. */
#include "campaign/campaign.h"

#include <stdlib.h>
#include <string.h>

#include "campaign/session.h"
#include "core/clock.h"
#include "core/memory.h"

static int choose_tasks(struct quench_session *session, struct quench_error *error)
{
    const struct quench_tasks *grid = &session->grid;
    struct quench_queue *own = &session->own;
    own->items = quench_allocate(grid->tasks, sizeof *own->items);
    session->standings = quench_allocate(grid->tasks, sizeof *session->standings);
    if (!own->items || !session->standings)
        return quench_out_of_memory(error);
    for (size_t task = 0; task < grid->tasks; task++)
        if (quench_tasks_source(grid, task) == task)
            own->items[own->count++] =
                (struct quench_item){task, quench_session_point(session, task)->cost};
    /* By whole costs and never by progress, so that shards agree whenever they start. */
    const struct quench_request *request = session->request;
    return request->shards ? quench_queue_shard(own, request->shard, request->shards, error)
                           : QUENCH_OK;
}

static int validate(struct quench_session *session, struct quench_error *error)
{
    const struct quench_request *request = session->request;
    const char *output = session->paths.result;
    if (request->fresh && request->shards > 1)
        return quench_refuse(error, "",
                             "--fresh with --shard would discard the other shards' work; remove "
                             "the output and its work folder before you submit the array");
    QUENCH_TRY(quench_paths_make(&session->paths, request->output, error));
    QUENCH_TRY(quench_job_read(request->job, request->overrides, request->override_count,
                               &session->job, error));
    QUENCH_TRY(quench_tasks_open(&session->grid, session->job, error));
    if (quench_is_same_file(output, request->job) || quench_tasks_reads(&session->grid, output) ||
        (request->reuse && quench_is_same_file(output, request->reuse)))
        return quench_refuse(error, "", "the output %s is an input too; choose another with -o",
                             output);
    return choose_tasks(session, error);
}

static int check_same_job(const struct quench_session *session, struct quench_error *error)
{
    uint64_t own = quench_tasks_digest(&session->grid), first = own;
    quench_communicator_share(session->world, &first, sizeof first);
    int status = QUENCH_OK;
    if (own != first)
        status = quench_refuse(error, "",
                               "ranks 0 and %d read different jobs from %s; put it and its frames "
                               "on a file system that all nodes share",
                               session->world->rank, session->request->job);
    return quench_communicator_agree(session->world, status, error);
}

static int lock_tasks(struct quench_session *session, struct quench_error *error)
{
    const struct quench_request *request = session->request;
    if (quench_lock_tasks(&session->lock, request->shard, request->shards ? request->shards : 1,
                          quench_tasks_digest(&session->grid))) {
        if (session->lock.is_unsupported)
            quench_session_notice(session,
                                  "the file system of %s has no locks, so a second run on it would "
                                  "not be refused",
                                  session->paths.work);
        return QUENCH_OK;
    }
    char holder[128];
    quench_lock_holder(&session->lock, holder, sizeof holder);
    return quench_refuse(error, "",
                         "another run (%s) is writing %s; wait for it, or choose another output "
                         "with -o%s",
                         holder, session->paths.result,
                         getenv("SLURM_STEP_ID") && session->world->size == 1
                             ? ". If srun started both, give it --mpi=pmix"
                             : "");
}

/* Rank 0 alone. It leaves the files locked. */
static int claim(struct quench_session *session, struct quench_error *error)
{
    const struct quench_paths *paths = &session->paths;
    bool is_new = false;
    QUENCH_TRY(quench_work_prepare(paths, quench_layout_file_bytes(&session->grid.layout), &is_new,
                                   error));
    QUENCH_TRY(quench_lock_open(&session->lock, paths->work, error));
    if (!session->is_gathering)
        QUENCH_TRY(lock_tasks(session, error));
    quench_lock_files(&session->lock, true);
    int status = quench_session_reconcile(session, error);
    if (status != QUENCH_OK && is_new)
        quench_work_abandon(paths);
    if (status == QUENCH_OK && session->request->fresh)
        status = quench_work_discard(paths, error);
    return status;
}

/* Rank 0 alone. A gathering leaves the manifest to the runs, if they have left one. */
static int commit(struct quench_session *session, struct quench_error *error)
{
    struct quench_manifest stored = {0};
    int status = session->is_gathering ? quench_work_read(&session->paths, &stored, error) : 0;
    if (status == QUENCH_OK && stored.count == 0)
        status = quench_work_write(&session->paths, &session->grid.manifest, error);
    quench_manifest_free(&stored);
    return status;
}

static int take_over(struct quench_session *session, const char *path, struct quench_error *error)
{
    size_t imported = 0;
    if (session->counts[QUENCH_TASK_DONE] < session->own.count)
        QUENCH_TRY(quench_session_import(session, path, &imported, error));
    if (imported == 0)
        return QUENCH_OK;
    if (session->world->rank == 0)
        quench_session_notice(session, "took %zu task%s over from %s", imported,
                              imported == 1 ? "" : "s", path);
    return quench_session_survey(session, false, error);
}

static int begin(struct quench_session *session, struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    struct quench_manifest *manifest = &session->grid.manifest;
    bool is_first = world->rank == 0;
    QUENCH_TRY(quench_communicator_agree(world, validate(session, error), error));
    QUENCH_TRY(check_same_job(session, error));
    QUENCH_TRY(
        quench_communicator_agree(world, is_first ? claim(session, error) : QUENCH_OK, error));
    quench_communicator_share(world, &manifest->stage_count, sizeof manifest->stage_count);
    quench_communicator_share(world, manifest->stages, sizeof manifest->stages);
    if (manifest->stage_count > 1)
        QUENCH_TRY(
            quench_communicator_agree(world, quench_tasks_lay_out(&session->grid, error), error));
    QUENCH_TRY(
        quench_communicator_agree(world, is_first ? commit(session, error) : QUENCH_OK, error));
    QUENCH_TRY(quench_session_survey(session, true, error));
    bool has_result = is_first && quench_work_has_result(&session->paths);
    quench_communicator_share(world, &has_result, sizeof has_result);
    if (has_result)
        QUENCH_TRY(take_over(session, session->paths.result, error));
    return session->request->reuse ? take_over(session, session->request->reuse, error) : QUENCH_OK;
}

static void announce(const struct quench_session *session)
{
    const size_t *counts = session->counts;
    size_t tasks = session->own.count;
    int ranks = session->world->size;
    if (counts[QUENCH_TASK_PENDING] == tasks)
        quench_session_notice(session, "running %zu task%s on %d rank%s", tasks,
                              tasks == 1 ? "" : "s", ranks, ranks == 1 ? "" : "s");
    else if (counts[QUENCH_TASK_DONE] < tasks)
        quench_session_notice(session, "resuming on %d rank%s: %zu of %zu tasks done, %zu begun",
                              ranks, ranks == 1 ? "" : "s", counts[QUENCH_TASK_DONE], tasks,
                              counts[QUENCH_TASK_PARTIAL] + counts[QUENCH_TASK_FAILED]);
}

static int conclude(const struct quench_session *session, struct quench_error *error)
{
    const struct quench_request *request = session->request;
    size_t tasks = session->own.count, done = session->counts[QUENCH_TASK_DONE];
    size_t failed = session->counts[QUENCH_TASK_FAILED];
    const char *place = request->shards ? session->paths.work : session->paths.result;
    if (done + failed < tasks && !session->is_gathering) {
        quench_error_set(error, QUENCH_STOPPED, "",
                         "stopped with %zu of %zu tasks done and everything saved in %s; run the "
                         "same command again to resume",
                         done, tasks, place);
        return QUENCH_STOPPED;
    }
    if (failed > 0 && !session->is_gathering)
        return quench_fail(error,
                           "%zu of %zu tasks failed, and the others are in %s; `quench status` "
                           "tells why, and running again retries them",
                           failed, tasks, place);
    if (session->world->rank == 0)
        quench_session_notice(session, "%zu of %zu tasks done, in %s%s", done, tasks, place,
                              request->shards ? "; `quench gather` writes the result file" : "");
    return QUENCH_OK;
}

static int run(struct quench_session *session, struct quench_error *error)
{
    QUENCH_TRY(begin(session, error));
    if (!session->is_gathering && session->counts[QUENCH_TASK_DONE] < session->own.count) {
        quench_lock_files(&session->lock, false);
        if (session->world->rank == 0)
            announce(session);
        QUENCH_TRY(quench_session_work(session, error));
        QUENCH_TRY(quench_session_survey(session, true, error));
    }
    if (!session->request->shards) {
        quench_lock_files(&session->lock, true);
        QUENCH_TRY(quench_session_write(session, error));
    }
    return conclude(session, error);
}

static int hold_session(const struct quench_communicator *world,
                        const struct quench_request *request, bool is_gathering,
                        struct quench_error *error)
{
    struct quench_session session = {.world = world,
                                     .request = request,
                                     .is_gathering = is_gathering,
                                     .began = quench_wall_seconds()};
    int status = run(&session, error);
    quench_lock_close(&session.lock);
    free(session.standings);
    free(session.own.items);
    quench_tasks_close(&session.grid);
    if (session.job)
        quench_job_free(session.job);
    return status;
}

int quench_campaign_run(const struct quench_communicator *world,
                        const struct quench_request *request, struct quench_error *error)
{
    return hold_session(world, request, false, error);
}

int quench_campaign_gather(const struct quench_communicator *world,
                           const struct quench_request *request, struct quench_error *error)
{
    return hold_session(world, request, true, error);
}
