/* From checkpoints to the result file: written under a temporary name, then renamed. */
#include "campaign/session_steps.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "campaign/rows.h"
#include "core/clock.h"
#include "core/memory.h"
#include "core/retry.h"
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

/* The result file that is there already. */
struct old_file {
    const struct quench_session *session;
    bool is_current;
    bool is_better;  /* it is of another length, at which more is finished */
    bool is_ahead;   /* it is of this length, with more finished */
    char added[512]; /* the datasets that a later command added */
};

static int inspect(void *context, const struct quench_result *result, struct quench_error *error)
{
    struct old_file *old = context;
    const struct quench_session *session = old->session;
    const struct quench_manifest *own = &session->grid.manifest;
    struct quench_manifest manifest = {0};
    int status = quench_result_manifest(result, &manifest, error);
    bool is_other = manifest.stage_count != own->stage_count ||
                    !quench_is_same_stage(manifest.stages[own->stage_count - 1],
                                          own->stages[own->stage_count - 1]);
    quench_manifest_free(&manifest);
    double done = quench_result_number(result, NULL, "tasks_done");
    old->is_better = is_other && (done > (double)session->counts[QUENCH_TASK_DONE] ||
                                  done == quench_result_number(result, NULL, "tasks"));
    old->is_ahead = !is_other && done > (double)session->counts[QUENCH_TASK_DONE];
    old->added[0] = '\0';
    for (size_t k = 0; k < result->name_count; k++) {
        const char *name = result->names[k];
        char *key = quench_result_text(result, name, "job_key"); /* a coordinate's */
        if (!key && !quench_file_has(&session->grid.layout, name))
            quench_append(old->added, sizeof old->added, "%s%s", old->added[0] ? ", " : "", name);
        free(key);
    }
    char digest[QUENCH_KEY_TEXT_SIZE], *stored = quench_result_text(result, NULL, "content_digest");
    old->is_current = stored && strcmp(stored, content_digest(session, digest)) == 0;
    free(stored);
    return status;
}

static int inspect_old(struct old_file *old, struct quench_error *error)
{
    const struct quench_paths *paths = &old->session->paths;
    bool has_result;
    QUENCH_TRY(quench_work_find_result(paths, &has_result, error));
    int status = has_result ? quench_result_use(paths->result, inspect, old, error) : QUENCH_OK;
    /* One that was damaged since the run began is replaced; one that cannot be read is not. */
    return status == QUENCH_BAD_INPUT ? QUENCH_OK : status;
}

/* Where locks do not span nodes, the run may have ended while a gathering was at work. */
static int publish(const struct quench_session *session, const char *temporary,
                   struct quench_error *error)
{
    struct old_file old = {.session = session};
    if (session->purpose == QUENCH_GATHERING)
        QUENCH_TRY(inspect_old(&old, error));
    if (!old.is_ahead)
        return quench_publish(temporary, session->paths.result, error);
    unlink(temporary);
    quench_session_notice(
        session, "%s was not replaced, because it has meanwhile been updated with more work",
        session->paths.result);
    return QUENCH_OK;
}

static int read_failures(const struct quench_session *session, char **failures,
                         struct quench_error *error)
{
    for (size_t task = 0; task < session->grid.tasks; task++) {
        size_t source = quench_tasks_source(&session->grid, task);
        if (source == SIZE_MAX || session->standings[source].status != QUENCH_TASK_FAILED)
            continue;
        struct quench_checkpoint checkpoint;
        QUENCH_TRY(quench_session_load(session, source, true, &checkpoint, error));
        failures[task] = strdup(checkpoint.head.message);
        quench_checkpoint_free(&checkpoint);
    }
    return QUENCH_OK;
}

static int create_file(const struct quench_session *session, const char *temporary,
                       const char *overrides, char *const *failures, struct quench_error *error)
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
    return quench_file_create(temporary, &grid->layout, &grid->manifest, attributes, failures,
                              error);
}

static void count_state_bytes(struct quench_session *session)
{
    session->grid.layout.state_bytes = 0;
    for (size_t task = 0; task < session->grid.tasks; task++)
        session->grid.layout.state_bytes += quench_state_room(session, task);
}

/* A failure leaves its errno. */
static int prepare_file(struct quench_session *session, char *temporary, struct quench_error *error)
{
    count_state_bytes(session);
    if (session->world->rank != 0)
        return QUENCH_OK;
    int file = quench_create_temporary(session->paths.result, "tmp", temporary);
    if (file < 0 || close(file) != 0)
        return quench_write_failure(temporary, error);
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
    if (status == QUENCH_OK)
        status = create_file(session, temporary, overrides, tasks ? failures : NULL, error);
    for (size_t task = 0; failures && task < tasks; task++)
        free(failures[task]);
    free((void *)failures);
    free(overrides);
    return status;
}

/* Rank 0 alone, anew after each passing fault. */
static int write_alone(struct quench_session *session, struct quench_error *error)
{
    int status;
    unsigned tries = 0;
    quench_sweep_temporaries(session->paths.result);
    do {
        char temporary[QUENCH_PATH_SIZE];
        struct quench_writer *writer = NULL;
        errno = 0;
        status = prepare_file(session, temporary, error);
        if (status == QUENCH_OK)
            status = quench_writer_open(temporary, &session->grid.layout, false, &writer, error);
        if (status == QUENCH_OK)
            status = quench_rows_write(session, writer, 0, 1, error);
        if (status == QUENCH_OK)
            status = quench_writer_flush(writer, &(uint32_t){0}, error);
        int cause = errno;
        bool is_sound = status == QUENCH_OK;
        if (quench_writer_close(writer, is_sound, error) != QUENCH_OK)
            status = QUENCH_FAILED;
        if (status == QUENCH_OK)
            status = publish(session, temporary, error);
        cause = is_sound ? errno : cause;
        if (status != QUENCH_OK)
            unlink(temporary);
        errno = cause;
    } while (status != QUENCH_OK && quench_retry(&tries));
    return status;
}

int quench_session_try_output(struct quench_session *session, struct quench_error *error)
{
    count_state_bytes(session);
    if (quench_try_writing(session->paths.result, quench_layout_file_bytes(&session->grid.layout),
                           error) == QUENCH_OK)
        return QUENCH_OK;
    quench_append(error->message, sizeof error->message,
                  ". This happened while testing the output file, before any task ran.");
    return error->status;
}

static void give_up(int number)
{
    static const char text[] = "quench: the parallel write of the result file hangs; all tasks are "
                               "saved, so run the same command again, and one rank will write it\n";
    (void)number;
    (void)!write(STDERR_FILENO, text, sizeof text - 1);
    _exit(QUENCH_FAILED);
}

/* If one rank's own open or close fails, HDF5 leaves the others waiting where no call returns. */
static void watch_for_hang(const struct quench_communicator *world, bool is_on)
{
    if (is_on)
        signal(SIGALRM, give_up);
    alarm(is_on ? 30 + (unsigned)world->size / 16 : 0);
}

/* Whether MPI-IO can take the name, and whether this rank sees the file. */
static int check_reach(const char *temporary, struct quench_error *error)
{
    enum { LONGEST = 200 }; /* OMPIO overruns a buffer of 256 bytes, in which it adds to the name */
    if (strchr(temporary, ':') || strlen(temporary) > LONGEST)
        return quench_fail(error, "MPI-IO takes no path with a colon, or of over %d bytes",
                           LONGEST);
    int file = quench_open_uncached(temporary, O_RDWR);
    return file < 0 || close(file) != 0
               ? quench_fail(error, "a rank cannot open it: %s", strerror(errno))
               : QUENCH_OK;
}

/* Where nodes cache what they write, or MPI-IO drops an error, numbers can go missing unseen. */
static int read_back(struct quench_session *session, const char *temporary, uint32_t written,
                     struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    size_t ranks = (size_t)world->size, part = ((size_t)world->rank + ranks / 2) % ranks;
    uint32_t found;
    int status =
        quench_writer_read_back(temporary, &session->grid.layout, part, ranks, &found, error);
    QUENCH_TRY(quench_communicator_agree(world, status, error));
    double missing = (uint32_t)(written - found);
    quench_communicator_sum(world, &missing, 1);
    return fmod(missing, 0x1p32) == 0 ? QUENCH_OK
                                      : quench_fail(error, "it does not hold what the ranks wrote");
}

static int write_together(struct quench_session *session, char *temporary,
                          struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    QUENCH_TRY(quench_communicator_agree(world, prepare_file(session, temporary, error), error));
    quench_communicator_share(world, temporary, QUENCH_PATH_SIZE);
    QUENCH_TRY(quench_communicator_agree(world, check_reach(temporary, error), error));
    struct quench_writer *writer;
    uint32_t digest = 0;
    watch_for_hang(world, true);
    int status = quench_writer_open(temporary, &session->grid.layout, true, &writer, error);
    status = quench_communicator_agree(world, status, error);
    watch_for_hang(world, false);
    if (status == QUENCH_OK)
        status =
            quench_rows_write(session, writer, (size_t)world->rank, (size_t)world->size, error);
    if (status == QUENCH_OK)
        status = quench_writer_flush(writer, &digest, error);
    status = quench_communicator_agree(world, status, error);
    watch_for_hang(world, true);
    int closed = quench_writer_close(writer, status == QUENCH_OK, error);
    status = status == QUENCH_OK ? quench_communicator_agree(world, closed, error) : status;
    watch_for_hang(world, false);
    QUENCH_TRY(status);
    QUENCH_TRY(read_back(session, temporary, digest, error));
    status = world->rank == 0 ? publish(session, temporary, error) : QUENCH_OK;
    return quench_communicator_agree(world, status, error);
}

static int write_file(struct quench_session *session, struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    const struct quench_paths *paths = &session->paths;
    bool is_first = world->rank == 0;
    int status = QUENCH_OK;
    if (world->size > 1) {
        char temporary[QUENCH_PATH_SIZE] = "";
        if (is_first && quench_work_mark_parallel(paths, true))
            status = quench_fail(error, "the previous parallel write never finished");
        if (is_first)
            quench_sweep_temporaries(paths->result);
        if ((status = quench_communicator_agree(world, status, error)) == QUENCH_OK)
            status = write_together(session, temporary, error);
        if (is_first && status != QUENCH_OK) {
            unlink(temporary);
            quench_session_notice(
                session,
                "the parallel write of %s failed, so one rank writes it alone; the reason was: %s",
                paths->result, error->message);
        }
    }
    if (world->size == 1 || status != QUENCH_OK)
        status = quench_communicator_agree(
            world, is_first ? write_alone(session, error) : QUENCH_OK, error);
    if (is_first && status == QUENCH_OK)
        quench_work_mark_parallel(paths, false);
    return status;
}

int quench_session_write(struct quench_session *session, bool *is_kept, struct quench_error *error)
{
    const struct quench_communicator *world = session->world;
    const size_t *counts = session->counts;
    bool is_first = world->rank == 0;
    struct old_file old = {.session = session};
    QUENCH_TRY(
        quench_communicator_agree(world, is_first ? inspect_old(&old, error) : QUENCH_OK, error));
    quench_communicator_share(world, &old, sizeof old);
    *is_kept = old.is_better && session->purpose == QUENCH_RUNNING &&
               counts[QUENCH_TASK_DONE] + counts[QUENCH_TASK_FAILED] < session->own.count;
    if (*is_kept && is_first)
        quench_session_notice(
            session,
            "%s keeps the maps of its earlier length until the run of the new length is finished",
            session->paths.result);
    if (old.is_current || *is_kept)
        return QUENCH_OK;
    QUENCH_TRY(write_file(session, error));
    if (is_first && old.added[0])
        quench_session_notice(session,
                              "%s has changed, so the datasets that other commands added to it are "
                              "left out: %s; run those commands again",
                              session->paths.result, old.added);
    return QUENCH_OK;
}
