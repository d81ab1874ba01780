/* From checkpoints to the result file: written under a temporary name, then renamed. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "campaign/rows.h"
#include "core/clock.h"
#include "core/memory.h"
#include "core/text.h"
#include "core/version.h"
#include "store/file_creation.h"
#include "store/result.h"

/* Stands for all that the file would hold. Of the job's text only the values count. */
static const char *content_digest(const struct quench_session *session,
                                  char text[QUENCH_KEY_TEXT_SIZE])
{
    const struct quench_tasks *grid = &session->grid;
    uint64_t digest = quench_tasks_digest(grid);
    struct quench_key key = quench_key_mix((struct quench_key){{0}}, &digest, sizeof digest);
    for (size_t a = 0; a < quench_job_axis_count(grid->job); a++)
        key = quench_key_mix_number(quench_key_mix_text(key, quench_job_axis(grid->job, a)->name),
                                    (double)quench_job_axis(grid->job, a)->length);
    key = quench_key_mix(key, session->standings, grid->tasks * sizeof *session->standings);
    return quench_key_format(key, text);
}

/* Lists the old file's datasets that a later command added, and tells whether it is current. */
static bool inspect_old(const struct quench_session *session, char *added, size_t size)
{
    struct quench_result *old;
    struct quench_error ignored;
    if (quench_result_open(session->paths.result, &old, &ignored) != QUENCH_OK)
        return false;
    for (size_t k = 0; k < old->name_count; k++) {
        char *key = quench_result_text(old, old->names[k], "job_key"); /* a coordinate's */
        if (!key && !quench_file_has(&session->grid.layout, old->names[k]))
            quench_append(added, size, "%s%s", added[0] ? ", " : "", old->names[k]);
        free(key);
    }
    char digest[QUENCH_KEY_TEXT_SIZE], *stored = quench_result_text(old, NULL, "content_digest");
    bool is_current = stored && strcmp(stored, content_digest(session, digest)) == 0;
    free(stored);
    quench_result_close(old);
    return is_current;
}

static int read_failures(const struct quench_session *session, char **failures,
                         struct quench_error *error)
{
    for (size_t task = 0; task < session->grid.tasks; task++) {
        size_t source = quench_tasks_source(&session->grid, task);
        if (source == SIZE_MAX || session->standings[source].status != QUENCH_TASK_FAILED)
            continue;
        char path[QUENCH_PATH_SIZE];
        struct quench_checkpoint checkpoint;
        QUENCH_TRY(quench_checkpoint_read(quench_session_path(session, source, path), true,
                                          &checkpoint, error));
        failures[task] = strdup(checkpoint.head.message);
        quench_checkpoint_free(&checkpoint);
    }
    return QUENCH_OK;
}

static int create_file(const struct quench_session *session, const char *overrides,
                       char *const *failures, struct quench_error *error)
{
    const struct quench_tasks *grid = &session->grid;
    char digest[QUENCH_KEY_TEXT_SIZE], mpi[128], job[PATH_MAX];
    quench_mpi_version(mpi, sizeof mpi);
    enum quench_isa isa;
    QUENCH_TRY(quench_isa_select(&isa, error));
    double seconds = 0;
    for (size_t task = 0; task < grid->tasks; task++)
        seconds += session->standings[task].seconds;
    const char *path = session->request->job;
    const struct quench_attribute attributes[] = {
        {"job_path", realpath(path, job) ? job : path, 0},
        {"overrides", overrides, 0},
        {"version", quench_version(), 0},
        {"commit", quench_commit(), 0},
        {"vector_path", quench_isa_name(isa), 0},
        {"mpi_version", mpi, 0},
        {"tasks", NULL, (double)session->own.count},
        {"tasks_done", NULL, (double)session->counts[QUENCH_TASK_DONE]},
        {"tasks_failed", NULL, (double)session->counts[QUENCH_TASK_FAILED]},
        {"core_hours", NULL, seconds / 3600},
        {"ranks", NULL, session->world->size},
        {"wall_seconds", NULL, quench_wall_seconds() - session->began},
        {"content_digest", content_digest(session, digest), 0},
        {NULL, NULL, 0},
    };
    return quench_file_create(session->paths.temporary, &grid->layout, &grid->manifest, attributes,
                              failures, error);
}

static int prepare_file(const struct quench_session *session, struct quench_error *error)
{
    const struct quench_request *request = session->request;
    size_t size = 1, tasks = session->counts[QUENCH_TASK_FAILED] ? session->grid.tasks : 0;
    for (size_t k = 0; k < request->override_count; k++)
        size += strlen(request->overrides[k]) + 1;
    char *overrides = quench_allocate(size, 1);
    char **failures = quench_allocate(tasks, sizeof *failures);
    int status = overrides && failures ? QUENCH_OK : quench_out_of_memory(error);
    for (size_t k = 0; k < request->override_count && status == QUENCH_OK; k++)
        quench_append(overrides, size, "%s%s", k ? "\n" : "", request->overrides[k]);
    if (status == QUENCH_OK && tasks > 0)
        status = read_failures(session, failures, error);
    /* A new inode, in case ranks of a killed run still have the old one open. */
    unlink(session->paths.temporary);
    if (status == QUENCH_OK)
        status = create_file(session, overrides, tasks ? failures : NULL, error);
    for (size_t task = 0; failures && task < tasks; task++)
        free(failures[task]);
    free((void *)failures);
    free(overrides);
    return status;
}

static int write_file(struct quench_session *session, struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    const struct quench_paths *paths = &session->paths;
    struct quench_layout *layout = &session->grid.layout;
    layout->state_bytes = 0;
    for (size_t task = 0; task < session->grid.tasks; task++)
        layout->state_bytes += quench_state_room(session, task);
    QUENCH_TRY(quench_communicator_agree(
        world, world->rank ? QUENCH_OK : prepare_file(session, error), error));
    struct quench_writer *writer;
    int status = quench_writer_open(paths->temporary, layout, world->size > 1, &writer, error);
    if (status == QUENCH_OK)
        status = quench_rows_write(session, writer, error);
    if (status == QUENCH_OK)
        status = quench_writer_flush(writer, error);
    status = quench_communicator_agree(world, status, error);
    int closed = quench_writer_close(writer, status == QUENCH_OK, error);
    QUENCH_TRY(status);
    QUENCH_TRY(quench_communicator_agree(world, closed, error));
    return quench_communicator_agree(
        world, world->rank ? QUENCH_OK : quench_publish(paths->temporary, paths->result, error),
        error);
}

int quench_session_write(struct quench_session *session, struct quench_error *error)
{
    bool is_first = session->world->rank == 0;
    char added[512] = "";
    bool is_current = is_first && inspect_old(session, added, sizeof added);
    quench_communicator_share(session->world, &is_current, sizeof is_current);
    if (is_current)
        return QUENCH_OK;
    int status = write_file(session, error);
    if (is_first && status != QUENCH_OK)
        unlink(session->paths.temporary);
    if (is_first && status == QUENCH_OK && added[0])
        quench_session_notice(session,
                              "%s has changed, so what other commands added to it is left out: %s; "
                              "run them again",
                              session->paths.result, added);
    return status;
}
