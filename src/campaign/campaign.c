/* The order of a campaign: check everything, claim the output, take stock, run, write. */
#include "campaign/campaign.h"

#include <stdlib.h>

#include "campaign/session_steps.h"
#include "core/clock.h"
#include "core/memory.h"

static int choose_tasks(struct quench_session *session, struct quench_error *error)
{
    const struct quench_tasks *grid = &session->grid;
    struct quench_queue *own = &session->own;
    QUENCH_TRY(quench_new(own->items, grid->tasks, error));
    QUENCH_TRY(quench_new(session->standings, grid->tasks, error));
    QUENCH_TRY(quench_new(session->lengths, grid->tasks, error));
    QUENCH_TRY(quench_new(session->is_news, grid->tasks, error));
    QUENCH_TRY(quench_new(session->work, 1, error));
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
    QUENCH_TRY(quench_tasks_open(&session->grid, session->job,
                                 session->world->rank == 0 ? request : NULL, error));
    bool is_input =
        quench_is_same_file(output, request->job) || quench_tasks_reads(&session->grid, output);
    for (size_t k = 0; k < request->reuse_count; k++)
        is_input = is_input || quench_is_same_file(output, request->reuse[k]);
    if (is_input)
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
    char holder[QUENCH_HOLDER_SIZE];
    QUENCH_TRY(quench_lock_tasks(&session->lock, session->paths.work, request->shard,
                                 request->shards ? request->shards : 1,
                                 quench_tasks_digest(&session->grid), holder, error));
    if (!holder[0])
        return QUENCH_OK;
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
    if (session->purpose == QUENCH_RUNNING)
        QUENCH_TRY(lock_tasks(session, error));
    quench_lock_files(&session->lock, true);
    int status = quench_session_reconcile(session, error);
    if (status != QUENCH_OK && is_new) {
        quench_heartbeat_stop(&session->lock.heartbeat);
        quench_work_abandon(paths);
    }
    if (status == QUENCH_OK && session->request->fresh)
        status = quench_work_discard(paths, error);
    return status;
}

/* Rank 0 alone. A gathering leaves the manifest to the runs, and only keeps its history whole. */
static int commit(struct quench_session *session, struct quench_error *error)
{
    struct quench_work *work = session->work, *stored;
    QUENCH_TRY(quench_new(stored, 1, error));
    int status = session->purpose == QUENCH_GATHERING
                     ? quench_work_load(&session->paths, stored, error)
                     : QUENCH_OK;
    if (status == QUENCH_OK && stored->history.count != work->history.count)
        status = quench_work_write(
            &session->paths, stored->manifest.count ? &stored->manifest : &session->grid.manifest,
            work, error);
    quench_work_free(stored);
    free(stored);
    quench_manifest_free(&work->manifest);
    return status;
}

/* One survey follows all the files, so that no task is cut from one while another has it whole. */
static int take_over(struct quench_session *session, const char *const *paths, size_t count,
                     struct quench_error *error)
{
    bool has_imported = false;
    for (size_t k = 0; k < count; k++) {
        size_t imported = 0;
        QUENCH_TRY(quench_session_import(session, paths[k], &imported, error));
        if (imported > 0 && session->world->rank == 0)
            quench_session_notice(session, "took %zu task%s over from %s", imported,
                                  imported == 1 ? "" : "s", paths[k]);
        has_imported = has_imported || imported > 0;
    }
    return has_imported ? quench_session_survey(session, false, error) : QUENCH_OK;
}

/* Gives all ranks the length that rank 0 has chosen. */
static int adopt_length(struct quench_session *session, struct quench_error *error)
{
    struct quench_history *history = &session->work->history;
    struct quench_manifest *manifest = &session->grid.manifest;
    quench_communicator_share(session->world, history, sizeof *history);
    manifest->stage_count = quench_history_stages(history, history->current, manifest->stages);
    int status =
        manifest->stage_count > 1 ? quench_tasks_lay_out(&session->grid, error) : QUENCH_OK;
    return quench_communicator_agree(session->world, status, error);
}

static int take_stock(struct quench_session *session, struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    const struct quench_request *request = session->request;
    bool has_result = false;
    if (session->purpose != QUENCH_PLANNING || !request->fresh) {
        QUENCH_TRY(quench_session_survey(session, true, error));
        int status = world->rank == 0 ? quench_work_find_result(&session->paths, &has_result, error)
                                      : QUENCH_OK;
        QUENCH_TRY(quench_communicator_agree(world, status, error));
    }
    quench_communicator_share(world, &has_result, sizeof has_result);
    if (has_result)
        QUENCH_TRY(take_over(session, &(const char *){session->paths.result}, 1, error));
    bool is_done = session->counts[QUENCH_TASK_DONE] == session->own.count;
    return is_done ? QUENCH_OK : take_over(session, request->reuse, request->reuse_count, error);
}

static int on_first_rank(struct quench_session *session,
                         int (*step)(struct quench_session *, struct quench_error *),
                         struct quench_error *error)
{
    int status = session->world->rank == 0 ? step(session, error) : QUENCH_OK;
    return quench_communicator_agree(session->world, status, error);
}

static int begin(struct quench_session *session, struct quench_error *error)
{
    QUENCH_TRY(quench_communicator_agree(session->world, validate(session, error), error));
    QUENCH_TRY(check_same_job(session, error));
    QUENCH_TRY(on_first_rank(session, claim, error));
    QUENCH_TRY(adopt_length(session, error));
    QUENCH_TRY(on_first_rank(session, commit, error));
    return take_stock(session, error);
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

static int conclude(const struct quench_session *session, bool is_kept, struct quench_error *error)
{
    const struct quench_request *request = session->request;
    size_t tasks = session->own.count, done = session->counts[QUENCH_TASK_DONE];
    size_t failed = session->counts[QUENCH_TASK_FAILED];
    const char *place = request->shards || is_kept ? session->paths.work : session->paths.result;
    if (done + failed < tasks && session->purpose == QUENCH_RUNNING) {
        quench_error_set(error, QUENCH_STOPPED, "",
                         "stopped with %zu of %zu tasks done and everything saved in %s; run the "
                         "same command again to resume",
                         done, tasks, place);
        return QUENCH_STOPPED;
    }
    if (failed > 0 && session->purpose == QUENCH_RUNNING)
        return quench_fail(error,
                           "%zu of %zu tasks failed, and the others are in %s; `quench status` "
                           "says why, and running again retries them",
                           failed, tasks, place);
    if (session->world->rank == 0)
        quench_session_notice(session, "%zu of %zu tasks done, in %s%s", done, tasks, place,
                              request->shards ? "; `quench gather` writes the result file" : "");
    return QUENCH_OK;
}

static int run(struct quench_session *session, struct quench_error *error)
{
    QUENCH_TRY(begin(session, error));
    if (session->purpose == QUENCH_RUNNING &&
        session->counts[QUENCH_TASK_DONE] < session->own.count) {
        quench_lock_files(&session->lock, false);
        if (session->request->shard == 0)
            QUENCH_TRY(on_first_rank(session, quench_session_try_output, error));
        if (session->world->rank == 0)
            announce(session);
        QUENCH_TRY(quench_session_work(session, error));
    }
    bool is_kept = false;
    if (!session->request->shards) {
        quench_lock_files(&session->lock, true);
        QUENCH_TRY(quench_session_write(session, &is_kept, error));
    }
    return conclude(session, is_kept, error);
}

static void close_session(struct quench_session *session)
{
    quench_lock_close(&session->lock);
    if (session->work)
        quench_work_free(session->work);
    free(session->work);
    free(session->standings);
    free(session->lengths);
    free(session->is_news);
    free(session->own.items);
    quench_tasks_close(&session->grid);
    if (session->job)
        quench_job_free(session->job);
}

static int hold_session(const struct quench_communicator *world,
                        const struct quench_request *request, enum quench_purpose purpose,
                        struct quench_error *error)
{
    struct quench_session session = {
        .world = world, .request = request, .purpose = purpose, .began = quench_wall_seconds()};
    int status = run(&session, error);
    close_session(&session);
    return status;
}

int quench_campaign_run(const struct quench_communicator *world,
                        const struct quench_request *request, struct quench_error *error)
{
    return hold_session(world, request, QUENCH_RUNNING, error);
}

int quench_campaign_gather(const struct quench_communicator *world,
                           const struct quench_request *request, struct quench_error *error)
{
    return hold_session(world, request, QUENCH_GATHERING, error);
}

static int plan(struct quench_session *session, size_t ranks, double seconds,
                quench_forecast_visitor *tell, struct quench_error *error)
{
    const struct quench_request *request = session->request;
    QUENCH_TRY(validate(session, error));
    int status = quench_session_reconcile(session, error);
    if (status == QUENCH_OK) {
        QUENCH_TRY(adopt_length(session, error));
        QUENCH_TRY(take_stock(session, error));
    } else if (status == QUENCH_BAD_INPUT && request->reuse_count == 0) {
        /* Trying other values with --set is what a plan is for. */
        quench_error_prefix(
            error,
            "estimating the whole job, because `quench run` would refuse to use this output: ");
        if (request->notice)
            request->notice(request->context, error->message);
    } else {
        return status;
    }
    struct quench_forecast forecast;
    QUENCH_TRY(quench_forecast_make(session, ranks, seconds, &forecast, error));
    tell(&session->grid, &forecast);
    return QUENCH_OK;
}

int quench_campaign_plan(const struct quench_request *request, size_t ranks, double seconds,
                         quench_forecast_visitor *tell, struct quench_error *error)
{
    const struct quench_communicator alone = {.size = 1};
    struct quench_session session = {
        .world = &alone, .request = request, .purpose = QUENCH_PLANNING};
    int status = plan(&session, ranks, seconds, tell, error);
    close_session(&session);
    return status;
}
