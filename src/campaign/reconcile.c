/* Comparing a job with what is stored. A job may add to stored work, and never drop any. */
#include "campaign/session_steps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "campaign/choose_length.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/result.h"
#include "trajectory/timetable.h"

enum { WORK, RESULT, REUSED };

static int refuse_dropped(const struct quench_tasks *grid, const struct quench_source *source,
                          const struct quench_point *stored, struct quench_error *error)
{
    char *was = quench_manifest_parameters(source->manifest, stored);
    const struct quench_point *nearest = grid->manifest.points;
    size_t fewest = SIZE_MAX;
    for (size_t p = 0; p < grid->manifest.count && was; p++) {
        const struct quench_point *point = &grid->manifest.points[p];
        size_t count = quench_count_differences(was, point->parameters, quench_defines_trajectory);
        if (count < fewest) {
            fewest = count;
            nearest = point;
        }
    }
    free(was);
    return quench_conflict_over(
        grid, nearest, source, stored, quench_defines_trajectory,
        "a stored point is not in this job; compared with the nearest point,", error);
}

static bool is_replicas_key(const char *key)
{
    return strcmp(key, "run.replicas") == 0;
}

static int check_point(struct quench_tasks *grid, struct quench_source *source, size_t index,
                       struct quench_error *error)
{
    const struct quench_point *stored = &source->manifest->points[index];
    const struct quench_point *point = quench_manifest_find(&grid->manifest, stored->key);
    if (!point)
        return source->is_foreign ? QUENCH_OK : refuse_dropped(grid, source, stored, error);
    if (point->replicas < source->worked[index] && !source->is_foreign)
        return quench_conflict_over(grid, point, source, stored, is_replicas_key,
                                    "it has fewer replicas than are stored;", error);
    if (!source->is_shared) {
        source->point = point->twin;
        source->extent = stored->end / point->end;
    }
    source->is_shared = true;
    source->has_passed |= source->reached && !quench_is_later(point->end, source->reached[index]);
    if (point->run_digest == stored->run_digest)
        return QUENCH_OK;
    char *was = quench_manifest_parameters(source->manifest, stored);
    /* A shorter job that measures more is not cut from the stored run, and so loses nothing. */
    double end = quench_is_later(stored->end, point->end) ? INFINITY : stored->end;
    int status = was ? quench_check_measuring(grid, point->twin, source, was, end, error)
                     : quench_out_of_memory(error);
    free(was);
    return status;
}

static bool holds_work(double status, double moves)
{
    return status != QUENCH_TASK_PENDING && (status != QUENCH_TASK_FAILED || moves > 0);
}

static int count_worked(struct quench_checkpoint_index *index, const struct quench_history *history,
                        const struct quench_point *point, size_t *worked,
                        struct quench_error *error)
{
    for (*worked = point->replicas; *worked > 0; --*worked)
        for (int32_t length = 0; length < history->count; length++) {
            struct quench_checkpoint checkpoint;
            struct quench_checkpoint_name name = {point->key, *worked - 1,
                                                  history->lengths[length].name};
            QUENCH_TRY(quench_checkpoint_find(index, name, true, &checkpoint, error));
            quench_checkpoint_free(&checkpoint);
            if (holds_work(checkpoint.head.status, (double)checkpoint.head.moves))
                return QUENCH_OK;
        }
    return QUENCH_OK;
}

static int read_work(const struct quench_session *session, struct quench_source *source,
                     struct quench_error *error)
{
    source->name = session->paths.work;
    QUENCH_TRY(quench_work_load(&session->paths, session->work, error));
    QUENCH_TRY(quench_new(source->worked, source->manifest->count, error));
    struct quench_checkpoint_index index = {.work = source->name};
    bool has_begun = false;
    int status = QUENCH_OK;
    for (size_t p = 0; p < source->manifest->count && status == QUENCH_OK; p++) {
        const struct quench_point *stored = &source->manifest->points[p];
        const struct quench_point *point =
            quench_manifest_find(&session->grid.manifest, stored->key);
        /* Shards start one at a time, so files are opened only where the answer can matter. */
        if (has_begun && point && point->replicas >= stored->replicas)
            source->worked[p] = stored->replicas;
        else
            status =
                count_worked(&index, &session->work->history, stored, &source->worked[p], error);
        has_begun = has_begun || source->worked[p] > 0;
    }
    quench_checkpoint_index_free(&index);
    return status;
}

static void forget_file(struct quench_source *source)
{
    quench_manifest_free(source->manifest);
    free(source->worked);
    free(source->reached);
    source->worked = NULL;
    source->reached = NULL;
}

struct reading {
    struct quench_source *source;
    bool is_format_1;
};

static int read_tasks(void *context, const struct quench_result *result, struct quench_error *error)
{
    enum { STATUS, MOVES, TIME, COLUMNS };
    static const char *const names[COLUMNS] = {"status", "moves", "time_reached"};
    struct reading *reading = context;
    struct quench_source *source = reading->source;
    reading->is_format_1 = quench_result_number(result, NULL, "format_version") == 1;
    size_t tasks = result->points * result->replicas;
    forget_file(source);
    QUENCH_TRY(quench_result_manifest(result, source->manifest, error));
    source->worked = quench_allocate(result->points, sizeof *source->worked);
    source->reached = quench_allocate(result->points, sizeof *source->reached);
    double *columns = quench_allocate(COLUMNS * tasks, sizeof *columns);
    int status =
        source->worked && source->reached && columns ? QUENCH_OK : quench_out_of_memory(error);
    for (size_t k = 0; k < COLUMNS && status == QUENCH_OK; k++)
        status = quench_result_read(result, names[k], 0, tasks, columns + k * tasks, error);
    for (size_t task = 0; task < tasks && status == QUENCH_OK; task++) {
        size_t point = task / result->replicas;
        if (holds_work(columns[STATUS * tasks + task], columns[MOVES * tasks + task]))
            source->worked[point] = task % result->replicas + 1;
        source->reached[point] = fmax(source->reached[point], columns[TIME * tasks + task]);
    }
    free(columns);
    return status;
}

static void warn_of_format_1(const struct quench_session *session, const char *name)
{
    quench_session_notice(
        session,
        "%s is from release 0.1. Its regimes, nucleation times, slab verdicts, diffusion and "
        "pressures of tables with steps keep that release's definitions, even in a map that also "
        "has new replicas. Newer datasets are NaN for its tasks. To compute everything again, "
        "choose another output",
        name);
}

static int read_file(const struct quench_session *session, const char *path,
                     struct quench_source *source, struct quench_error *error)
{
    source->name = path;
    struct reading reading = {source, false};
    QUENCH_TRY(quench_result_use(path, read_tasks, &reading, error));
    if (reading.is_format_1)
        warn_of_format_1(session, path);
    return QUENCH_OK;
}

static int read_own(const struct quench_session *session, struct quench_source *sources,
                    struct quench_error *error)
{
    const struct quench_paths *paths = &session->paths;
    bool has_result;
    QUENCH_TRY(quench_work_find_result(paths, &has_result, error));
    int status =
        has_result ? read_file(session, paths->result, &sources[RESULT], error) : QUENCH_OK;
    if (status == QUENCH_BAD_INPUT)
        quench_append(error->message, sizeof error->message,
                      ". Nothing was changed. Move it away, and what %s holds is kept; or choose "
                      "another output with -o; or start over with --fresh.",
                      paths->work);
    QUENCH_TRY(status);
    QUENCH_TRY(read_work(session, &sources[WORK], error));
    if (session->work->is_damaged)
        quench_session_notice(session,
                              "the manifest in %s is damaged, so stored work may be missed unless "
                              "it belongs to the first run length or to that of the result file",
                              paths->work);
    if (!has_result && session->work->is_format_1)
        warn_of_format_1(session, paths->work);
    if (session->purpose == QUENCH_GATHERING && !has_result && sources[WORK].manifest->count == 0)
        return quench_refuse(error, "",
                             "nothing has run for %s; give the same -o as you gave to `quench run`",
                             paths->result);
    return QUENCH_OK;
}

static int check_source(struct quench_session *session, struct quench_source *source,
                        struct quench_error *error)
{
    for (size_t p = 0; p < source->manifest->count; p++)
        if (source->worked[p] > 0)
            QUENCH_TRY(check_point(&session->grid, source, p, error));
    if (source->is_foreign && !source->is_shared)
        quench_session_notice(session, "%s has no task in common with this job", source->name);
    return QUENCH_OK;
}

static int reconcile(struct quench_session *session, struct quench_source *sources, size_t count,
                     struct quench_error *error)
{
    if (!session->request->fresh)
        QUENCH_TRY(read_own(session, sources, error));
    QUENCH_TRY(check_source(session, &sources[RESULT], error));
    QUENCH_TRY(check_source(session, &sources[WORK], error));
    for (size_t k = REUSED; k < count; k++) {
        QUENCH_TRY(read_file(session, session->request->reuse[k - REUSED], &sources[k], error));
        QUENCH_TRY(check_source(session, &sources[k], error));
    }
    return quench_choose_length(session, sources, count, error);
}

int quench_session_reconcile(struct quench_session *session, struct quench_error *error)
{
    size_t count = REUSED + session->request->reuse_count;
    struct quench_source *sources = quench_allocate(count, sizeof *sources);
    struct quench_manifest *manifests = quench_allocate(count, sizeof *manifests);
    bool has_room = sources && manifests;
    for (size_t k = 0; k < count && has_room; k++)
        sources[k] =
            (struct quench_source){.manifest = k == WORK ? &session->work->manifest : &manifests[k],
                                   .is_foreign = k >= REUSED};
    int status = has_room ? reconcile(session, sources, count, error) : quench_out_of_memory(error);
    for (size_t k = RESULT; k < count && has_room; k++)
        forget_file(&sources[k]);
    if (has_room)
        free(sources[WORK].worked);
    free(sources);
    free(manifests);
    return status;
}
