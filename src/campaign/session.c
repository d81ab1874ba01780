#include "campaign/session.h"

#include <fcntl.h>
#include <libgen.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/retry.h"

void quench_session_notice(const struct quench_session *session, const char *format, ...)
{
    char text[2 * QUENCH_PATH_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (session->request->notice && session->purpose != QUENCH_PLANNING)
        session->request->notice(session->request->context, text);
}

const struct quench_point *quench_session_point(const struct quench_session *session, size_t task)
{
    return &session->grid.manifest.points[task / session->grid.replicas];
}

struct quench_checkpoint_name quench_session_name(const struct quench_session *session, size_t task,
                                                  int32_t length)
{
    return (struct quench_checkpoint_name){quench_session_point(session, task)->key,
                                           task % session->grid.replicas,
                                           session->work->history.lengths[length].name};
}

double quench_session_share_done(const struct quench_session *session, size_t task)
{
    const struct quench_standing *standing = &session->standings[task];
    double end = quench_session_point(session, task)->end;
    return end > 0 && standing->state_size > 0 ? fmin(standing->time / end, 1) : 0;
}

double quench_session_cost_left(const struct quench_session *session, size_t task)
{
    double share = quench_session_share_done(session, task),
           spent = session->standings[task].seconds;
    double whole =
        share > 0 && spent > 1 ? spent / share : quench_session_point(session, task)->cost;
    return fmax(whole * (1 - share), 1e-3);
}

void quench_session_note(struct quench_session *session, size_t task, int32_t length,
                         const struct quench_checkpoint *checkpoint)
{
    const struct quench_head *head = &checkpoint->head;
    session->standings[task] = (struct quench_standing){
        .status = length != session->work->history.current
                      ? QUENCH_TASK_PARTIAL
                      : quench_head_status(head, quench_session_point(session, task)->run_digest),
        .time = head->time,
        .seconds = head->seconds + head->analysis_seconds,
        .moves = (double)head->moves,
        .state_size = (double)checkpoint->sections[QUENCH_SECTION_STATE].size,
    };
    session->lengths[task] = length;
    session->is_news[task] = 1;
}

void quench_session_share(struct quench_session *session)
{
    const struct quench_communicator *world = session->world;
    size_t tasks = session->grid.tasks;
    /* One rank at most has news of a task, and after the sum its entry names that rank. */
    for (size_t task = 0; task < tasks; task++)
        session->is_news[task] *= world->rank;
    quench_communicator_sum(world, session->is_news, tasks);
    for (size_t task = 0; task < tasks; task++) {
        if (session->is_news[task] != world->rank) {
            session->standings[task] = (struct quench_standing){0};
            session->lengths[task] = 0;
        }
        session->is_news[task] = 0;
    }
    quench_communicator_sum(world, (double *)session->standings,
                            tasks * (sizeof *session->standings / sizeof(double)));
    quench_communicator_sum(world, session->lengths, tasks);
    memset(session->counts, 0, sizeof session->counts);
    for (size_t k = 0; k < session->own.count; k++)
        session->counts[(size_t)session->standings[session->own.items[k].task].status % 4]++;
}

int quench_session_save(struct quench_session *session, size_t task,
                        struct quench_checkpoint *checkpoint, struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    int32_t length = session->work->history.current;
    quench_checkpoint_path(path, session->paths.work, quench_session_name(session, task, length));
    if (session->purpose != QUENCH_PLANNING)
        QUENCH_TRY(quench_checkpoint_write(path, checkpoint, error));
    quench_session_note(session, task, length, checkpoint);
    return QUENCH_OK;
}

static bool is_as_far(const struct quench_session *session, size_t task,
                      const struct quench_head *head)
{
    const struct quench_standing *standing = &session->standings[task];
    uint64_t digest = quench_session_point(session, task)->run_digest;
    if (quench_head_status(head, digest) == QUENCH_TASK_DONE)
        return true;
    /* A task without a state starts again, perhaps while a gathering looks on. */
    return standing->status != QUENCH_TASK_DONE && head->status != QUENCH_TASK_PENDING &&
           (head->time >= standing->time || standing->state_size == 0);
}

int quench_session_load(const struct quench_session *session, size_t task, bool head_only,
                        struct quench_checkpoint *checkpoint, struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE], folder[QUENCH_PATH_SIZE];
    memset(checkpoint, 0, sizeof *checkpoint);
    if (session->standings[task].status == QUENCH_TASK_PENDING)
        return QUENCH_OK;
    quench_checkpoint_path(path, session->paths.work,
                           quench_session_name(session, task, (int32_t)session->lengths[task]));
    unsigned tries = 0;
    do {
        QUENCH_TRY(quench_checkpoint_read(path, head_only, checkpoint, error));
        if (is_as_far(session, task, &checkpoint->head))
            return QUENCH_OK;
        quench_checkpoint_free(checkpoint);
        /* Opening a folder makes NFS ask again which file bears each name. */
        int file = quench_open_uncached(dirname(memcpy(folder, path, sizeof path)), O_RDONLY);
        if (file >= 0)
            close(file);
        errno = ESTALE;
    } while (quench_retry(&tries));
    return quench_fail(error,
                       "%s holds less than it did a moment ago; nothing was deleted, so make sure "
                       "that no other run is writing it, and run the same command again",
                       path);
}
