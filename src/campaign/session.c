#include "campaign/session.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void quench_session_notice(const struct quench_session *session, const char *format, ...)
{
    char text[2 * QUENCH_PATH_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (session->request->notice)
        session->request->notice(session->request->context, text);
}

const struct quench_point *quench_session_point(const struct quench_session *session, size_t task)
{
    return &session->grid.manifest.points[task / session->grid.replicas];
}

const char *quench_session_path(const struct quench_session *session, size_t task,
                                char path[QUENCH_PATH_SIZE])
{
    quench_checkpoint_path(path, session->paths.work, quench_session_point(session, task)->key,
                           task % session->grid.replicas);
    return path;
}

static void report_damage(const struct quench_session *session, size_t task, const char *path,
                          enum quench_integrity integrity)
{
    char name[512];
    quench_tasks_describe(&session->grid, task, name, sizeof name);
    quench_session_notice(session, "%s: the checkpoint %s is damaged; %s", name, path,
                          integrity == QUENCH_FELL_BACK
                              ? "falling back to the previous one"
                              : "restarting that task, unless the result file holds it");
}

static int survey_task(struct quench_session *session, size_t task, bool report,
                       struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    struct quench_checkpoint checkpoint;
    QUENCH_TRY(quench_checkpoint_read(quench_session_path(session, task, path), false, &checkpoint,
                                      error));
    const struct quench_head *head = &checkpoint.head;
    session->standings[task] = (struct quench_standing){
        .status = quench_head_status(head, quench_session_point(session, task)->run_digest),
        .time = head->time,
        .seconds = head->seconds + head->analysis_seconds,
        .moves = (double)head->moves,
        .state_size = (double)checkpoint.sections[QUENCH_SECTION_STATE].size,
    };
    if (report &&
        (checkpoint.integrity == QUENCH_FELL_BACK || checkpoint.integrity == QUENCH_DAMAGED)) {
        report_damage(session, task, path, checkpoint.integrity);
        /* A gathering may run beside the task's own writer. */
        if (!session->is_gathering)
            quench_checksummed_discard(path, checkpoint.integrity);
    }
    quench_checkpoint_free(&checkpoint);
    return QUENCH_OK;
}

int quench_session_survey(struct quench_session *session, bool report, struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    const struct quench_queue *own = &session->own;
    size_t size = session->grid.tasks * sizeof *session->standings;
    memset(session->standings, 0, size);
    int status = QUENCH_OK;
    for (size_t k = (size_t)world->rank; k < own->count && !status; k += (size_t)world->size)
        status = survey_task(session, own->items[k].task, report, error);
    QUENCH_TRY(quench_communicator_agree(world, status, error));
    quench_communicator_sum(world, (double *)session->standings, size / sizeof(double));
    memset(session->counts, 0, sizeof session->counts);
    for (size_t k = 0; k < own->count; k++)
        session->counts[(size_t)session->standings[own->items[k].task].status % 4]++;
    return QUENCH_OK;
}
