/* Each rank's loop: take a task, resume it, step it, save it. */
#include "campaign/session_steps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "campaign/scheduler.h"
#include "core/clock.h"
#include "core/memory.h"
#include "trajectory/trajectory.h"

struct worker {
    struct quench_session *session;
    struct quench_scheduler scheduler;
    double began;
    int status; /* of the storage; a task's own failure does not stop the campaign */
    struct quench_error *error;

    struct quench_setup setup;
    size_t point; /* whose setup that is, or SIZE_MAX */
    struct quench_item item;
    double credited; /* the share of the item's cost that has been counted as done */
};

static void watch(struct quench_scheduler *scheduler)
{
    const struct worker *worker = scheduler->context;
    struct quench_session *session = worker->session;
    const struct quench_request *request = session->request;
    double now = quench_wall_seconds();
    if ((request->stop && *request->stop) || (request->deadline != 0 && now >= request->deadline))
        scheduler->stopping = true;
    quench_heartbeat_beat(&session->lock.heartbeat);
    if (session->world->rank != 0 || !request->progress || scheduler->queue->count == 0)
        return;
    double fraction = fmin(scheduler->effort.cost / scheduler->queue->total, 1);
    double elapsed = now - worker->began;
    /* A rate mostly ends well within its budget, so nothing is known before one has. */
    bool has_pace = fraction > 0 && (scheduler->effort.done > 0 ||
                                     !quench_layout_find(&session->grid.layout, "rate"));
    const struct quench_progress progress = {
        .tasks = session->own.count,
        .done = session->counts[QUENCH_TASK_DONE] + scheduler->effort.done,
        .failed = scheduler->effort.failed,
        .fraction = fraction,
        .elapsed = elapsed,
        .left = has_pace ? elapsed * (1 - fraction) / fraction : NAN,
    };
    request->progress(request->context, &progress);
}

static void credit(struct worker *worker, double share)
{
    if (share > worker->credited) {
        worker->scheduler.effort.cost += (share - worker->credited) * worker->item.cost;
        worker->credited = share;
    }
}

static void note_storage(struct worker *worker, int status)
{
    if (status != QUENCH_OK) {
        worker->status = status;
        worker->scheduler.stopping = true;
    }
}

static int save(struct worker *worker, struct quench_trajectory *run, struct quench_error *error)
{
    struct quench_checkpoint checkpoint = {0};
    int status = quench_trajectory_save(run, &checkpoint, error);
    checkpoint.head.run_digest =
        quench_session_point(worker->session, worker->item.task)->run_digest;
    if (status == QUENCH_OK)
        note_storage(worker, quench_session_save(worker->session, worker->item.task, &checkpoint,
                                                 worker->error));
    quench_checkpoint_free(&checkpoint);
    return status;
}

/* While a start is built, which may take minutes. */
static bool is_stopping(void *context)
{
    struct quench_scheduler *scheduler = context;
    quench_scheduler_poll(scheduler);
    return scheduler->stopping;
}

/* QUENCH_STOPPED leaves the task as it was. */
static int resume(struct worker *worker, struct quench_trajectory *run, struct quench_error *error)
{
    struct quench_session *session = worker->session;
    size_t task = worker->item.task, point = task / session->grid.replicas;
    if (worker->point != point) {
        quench_setup_free(&worker->setup);
        worker->point = SIZE_MAX;
        QUENCH_TRY(quench_tasks_setup(&session->grid, point, &worker->setup, error));
        worker->setup.system.stop = (struct quench_stop){is_stopping, &worker->scheduler};
        worker->point = point;
    }
    QUENCH_TRY(quench_trajectory_open(run, &worker->setup, &session->grid.manifest,
                                      task % session->grid.replicas, error));
    if (session->standings[task].state_size == 0)
        return QUENCH_OK;
    struct quench_checkpoint checkpoint;
    note_storage(worker, quench_session_load(session, task, false, &checkpoint, worker->error));
    if (worker->status != QUENCH_OK)
        return QUENCH_STOPPED;
    int status = QUENCH_OK;
    if (checkpoint.sections[QUENCH_SECTION_STATE].size > 0 &&
        quench_trajectory_load(run, &checkpoint, error) != QUENCH_OK)
        status = quench_error_prefix(error, "cannot resume from %s: ", session->paths.work);
    quench_checkpoint_free(&checkpoint);
    return status;
}

static int drive(struct worker *worker, struct quench_trajectory *run, struct quench_error *error)
{
    const struct quench_session *session = worker->session;
    const struct quench_point *point = quench_session_point(session, worker->item.task);
    double from = point->end * quench_session_share_done(session, worker->item.task);
    double saved = quench_wall_seconds(), looked = saved;
    for (;;) {
        QUENCH_TRY(quench_trajectory_step(run, error));
        /* Samples may be hours apart, so progress is read off a snapshot now and then. */
        if (quench_wall_seconds() - looked > 1 + 1e-5 * (double)point->particles) {
            QUENCH_TRY(quench_trajectory_look(run, error));
            looked = quench_wall_seconds();
        }
        double share = (quench_trajectory_time(run) - from) / (point->end - from);
        credit(worker, run->is_finished ? 1 : fmin(share, 1));
        /* A stop is saved before a word is sent, as the kill may follow within a second. */
        watch(&worker->scheduler);
        if (!worker->scheduler.stopping)
            quench_scheduler_poll(&worker->scheduler);
        if (run->is_finished || worker->scheduler.stopping)
            return save(worker, run, error);
        if (quench_wall_seconds() - saved >= session->grid.checkpoint_seconds) {
            QUENCH_TRY(save(worker, run, error));
            saved = quench_wall_seconds();
        }
        if (worker->status != QUENCH_OK)
            return QUENCH_OK;
    }
}

/* The last checkpoint keeps its contents, so the next run tries again from there. */
static void mark_failed(struct worker *worker, const struct quench_error *failure)
{
    char name[512];
    quench_tasks_describe(&worker->session->grid, worker->item.task, name, sizeof name);
    quench_session_notice(worker->session, "%s failed: %s", name, failure->message);
    struct quench_checkpoint checkpoint;
    int status =
        quench_session_load(worker->session, worker->item.task, false, &checkpoint, worker->error);
    checkpoint.head.status = QUENCH_TASK_FAILED;
    memcpy(checkpoint.head.message, failure->message, sizeof checkpoint.head.message);
    if (status == QUENCH_OK)
        status =
            quench_session_save(worker->session, worker->item.task, &checkpoint, worker->error);
    note_storage(worker, status);
    quench_checkpoint_free(&checkpoint);
    worker->scheduler.effort.failed++;
    credit(worker, 1);
}

static void run_task(struct worker *worker)
{
    struct quench_trajectory run = {0};
    struct quench_error failure = {0};
    worker->credited = 0;
    int status = resume(worker, &run, &failure);
    if (status == QUENCH_OK)
        status = drive(worker, &run, &failure);
    worker->scheduler.effort.done += status == QUENCH_OK && run.is_finished;
    quench_trajectory_close(&run);
    if (status != QUENCH_OK && status != QUENCH_STOPPED)
        mark_failed(worker, &failure);
}

int quench_session_work(struct quench_session *session, struct quench_error *error)
{
    const struct quench_queue *own = &session->own;
    struct quench_queue queue = {.items = quench_allocate(own->count, sizeof *queue.items)};
    int status = quench_communicator_agree(
        session->world, queue.items ? QUENCH_OK : quench_out_of_memory(error), error);
    if (status != QUENCH_OK || !queue.items) {
        free(queue.items);
        return status;
    }
    for (size_t k = 0; k < own->count; k++) {
        size_t task = own->items[k].task;
        if (session->standings[task].status != QUENCH_TASK_DONE)
            queue.items[queue.count++] =
                (struct quench_item){task, quench_session_cost_left(session, task)};
    }
    quench_queue_start(&queue, (size_t)session->world->size);
    struct worker worker = {
        .session = session,
        .scheduler = {.world = session->world, .queue = &queue, .watch = watch, .context = &worker},
        .began = quench_wall_seconds(),
        .error = error,
        .point = SIZE_MAX,
    };
    while (quench_scheduler_next(&worker.scheduler, &worker.item))
        run_task(&worker);
    quench_scheduler_leave(&worker.scheduler);
    watch(&worker.scheduler);
    quench_setup_free(&worker.setup);
    free(queue.items);
    quench_session_share(session);
    return quench_communicator_agree(session->world, worker.status, error);
}
