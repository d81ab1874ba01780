/* Comparing a job with what is stored. A job may add to stored work, and never drop any. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "campaign/session.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/parameters.h"
#include "store/result.h"
#include "trajectory/timetable.h"

enum { MOST_DIFFERENCES = 5 };

struct source {
    const char *name;
    struct quench_manifest manifest;
    size_t *worked;  /* for each point: its highest replica with stored work, plus one */
    bool is_foreign; /* it is only read, so what the job leaves out is not lost */
    bool is_shared;  /* the job has some of its work */
    bool has_grown;
};

/* Thresholds that only sort finished series may change: the tasks are summarised again. */
static bool is_summary_key(const char *key)
{
    bool found = false;
    for (const struct quench_observer *const *each = quench_observers; *each; each++)
        for (const struct quench_parameter *row = (*each)->parameters; row && row->key; row++)
            if (strcmp(row->key, key) == 0) {
                if ((*each)->measure || (*each)->probe)
                    return false;
                found = true;
            }
    return found;
}

static bool defines_trajectory(const char *key)
{
    return strncmp(key, "run.", 4) != 0 || strcmp(key, "run.seed") == 0;
}

static bool defines_measuring(const char *key)
{
    return !defines_trajectory(key) && !quench_is_stage_key(key) && !quench_is_neutral_key(key) &&
           !is_summary_key(key);
}

/* Counts the chosen keys that both have with other values, and lists them if `text` is given. */
static size_t differences(const char *stored, const char *now, bool (*chosen)(const char *),
                          char *text, size_t size)
{
    size_t count = 0;
    for (struct quench_resolved was, is; quench_parameters_next(&stored, &was);) {
        char key[QUENCH_NAME_SIZE];
        snprintf(key, sizeof key, "%.*s", was.key_size, was.key);
        if (!quench_parameters_match(now, was, &is) || quench_parameters_hold(now, was) ||
            !chosen(key))
            continue;
        if (text && count < MOST_DIFFERENCES)
            quench_append(text, size, "\n  %s is %.*s there and %.*s here", key,
                          was.value_size < 60 ? was.value_size : 60, was.value,
                          is.value_size < 60 ? is.value_size : 60, is.value);
        count++;
    }
    return count;
}

static int conflict(const struct source *source, const char *what, const char *details,
                    struct quench_error *error)
{
    return quench_refuse(
        error, "", "the job conflicts with %s: %s%s\n%s", source->name, what, details,
        source->is_foreign
            ? "Change the job to match, or leave out --reuse."
            : "Nothing was changed. Make the job match, with any --set that it had; or choose "
              "another output with -o; or discard the stored work with --fresh.");
}

/* Refuses the job if the two points differ in the chosen keys, or whatever they hold if `always`.
 */
static int compare(const struct quench_tasks *grid, const struct quench_point *point,
                   const struct source *source, const struct quench_point *stored,
                   bool (*chosen)(const char *), bool always, const char *what,
                   struct quench_error *error)
{
    char *was = quench_manifest_parameters(&source->manifest, stored);
    char *now = quench_manifest_parameters(&grid->manifest, point);
    char details[640] = "";
    int status = was && now ? QUENCH_OK : quench_out_of_memory(error);
    size_t count = status ? 0 : differences(was, now, chosen, details, sizeof details);
    if (status == QUENCH_OK && (count > 0 || always))
        status = conflict(
            source, what,
            count ? details : "\n  a file that it reads has changed: system.start or model.file",
            error);
    free(was);
    free(now);
    return status;
}

static int refuse_dropped(const struct quench_tasks *grid, const struct source *source,
                          const struct quench_point *stored, struct quench_error *error)
{
    char *was = quench_manifest_parameters(&source->manifest, stored);
    const struct quench_point *nearest = grid->manifest.points;
    size_t fewest = SIZE_MAX;
    for (size_t p = 0; p < grid->manifest.count && was; p++) {
        const struct quench_point *point = &grid->manifest.points[p];
        size_t count = differences(was, point->parameters, defines_trajectory, NULL, 0);
        if (count < fewest) {
            fewest = count;
            nearest = point;
        }
    }
    free(was);
    return compare(grid, nearest, source, stored, defines_trajectory, true,
                   "a stored point is not in this job; against the nearest one,", error);
}

static bool is_replicas_key(const char *key)
{
    return strcmp(key, "run.replicas") == 0;
}

static int check_point(const struct quench_tasks *grid, struct source *source, size_t index,
                       struct quench_error *error)
{
    const struct quench_point *stored = &source->manifest.points[index];
    const struct quench_point *point = quench_manifest_find(&grid->manifest, stored->key);
    if (!point)
        return source->is_foreign ? QUENCH_OK : refuse_dropped(grid, source, stored, error);
    if (point->replicas < source->worked[index] && !source->is_foreign)
        return compare(grid, point, source, stored, is_replicas_key, true,
                       "it has fewer replicas than are stored;", error);
    if (quench_is_later(stored->end, point->end))
        return compare(grid, point, source, stored, quench_is_stage_key, true,
                       "it is shorter than the stored run;", error);
    source->is_shared = true;
    source->has_grown = source->has_grown || quench_is_later(point->end, stored->end);
    if (point->run_digest == stored->run_digest)
        return QUENCH_OK;
    return compare(grid, point, source, stored, defines_measuring, false,
                   "the stored samples were measured otherwise;", error);
}

static bool holds_work(double status, double moves)
{
    return status != QUENCH_TASK_PENDING && (status != QUENCH_TASK_FAILED || moves > 0);
}

static int count_worked(const char *work, const struct quench_point *point, size_t *worked,
                        struct quench_error *error)
{
    for (*worked = point->replicas; *worked > 0; --*worked) {
        char path[QUENCH_PATH_SIZE];
        struct quench_checkpoint checkpoint;
        quench_checkpoint_path(path, work, point->key, *worked - 1);
        QUENCH_TRY(quench_checkpoint_read(path, true, &checkpoint, error));
        quench_checkpoint_free(&checkpoint);
        if (holds_work(checkpoint.head.status, (double)checkpoint.head.moves))
            break;
    }
    return QUENCH_OK;
}

static int read_work(const struct quench_session *session, struct source *source,
                     struct quench_error *error)
{
    source->name = session->paths.work;
    QUENCH_TRY(quench_work_read(&session->paths, &source->manifest, error));
    if (!(source->worked = quench_allocate(source->manifest.count, sizeof *source->worked)))
        return quench_out_of_memory(error);
    bool has_begun = false;
    for (size_t p = 0; p < source->manifest.count; p++) {
        const struct quench_point *stored = &source->manifest.points[p];
        const struct quench_point *point =
            quench_manifest_find(&session->grid.manifest, stored->key);
        /* Shards start one at a time, so files are opened only where the answer can matter. */
        if (has_begun && point && point->replicas >= stored->replicas)
            source->worked[p] = stored->replicas;
        else
            QUENCH_TRY(count_worked(source->name, stored, &source->worked[p], error));
        has_begun = has_begun || source->worked[p] > 0;
    }
    return QUENCH_OK;
}

static int read_result(const char *path, struct source *source, struct quench_error *error)
{
    struct quench_result *result;
    double *status = NULL, *moves = NULL;
    source->name = path;
    QUENCH_TRY(quench_result_open(path, &result, error));
    size_t tasks = result->points * result->replicas;
    int outcome = quench_result_manifest(result, &source->manifest, error);
    if (!outcome && (!(source->worked = quench_allocate(result->points, sizeof *source->worked)) ||
                     !(status = quench_allocate(tasks, sizeof *status)) ||
                     !(moves = quench_allocate(tasks, sizeof *moves))))
        outcome = quench_out_of_memory(error);
    if (outcome == QUENCH_OK)
        outcome = quench_result_read(result, "status", 0, tasks, status, error);
    if (outcome == QUENCH_OK)
        outcome = quench_result_read(result, "moves", 0, tasks, moves, error);
    for (size_t task = 0; task < tasks && outcome == QUENCH_OK; task++)
        if (holds_work(status[task], moves[task]))
            source->worked[task / result->replicas] = task % result->replicas + 1;
    free(status);
    free(moves);
    quench_result_close(result);
    return outcome;
}

static int read_sources(const struct quench_session *session, struct source sources[3],
                        struct quench_error *error)
{
    const struct quench_paths *paths = &session->paths;
    bool fresh = session->request->fresh;
    if (!fresh && quench_work_has_result(paths) &&
        read_result(paths->result, &sources[0], error) != QUENCH_OK) {
        quench_append(error->message, sizeof error->message,
                      ". Nothing was changed. Move it away, and what %s holds is kept; or choose "
                      "another output with -o; or start over with --fresh.",
                      paths->work);
        return error->status;
    }
    if (!fresh)
        QUENCH_TRY(read_work(session, &sources[1], error));
    if (session->is_gathering && sources[0].manifest.count + sources[1].manifest.count == 0)
        return quench_refuse(error, "", "nothing has run for %s; give the -o that `quench run` had",
                             paths->result);
    sources[2].is_foreign = true;
    const char *reuse = session->request->reuse;
    return reuse ? read_result(reuse, &sources[2], error) : QUENCH_OK;
}

static bool is_prefix(const struct quench_manifest *part, const struct quench_manifest *whole)
{
    return memcmp(part->stages, whole->stages, part->stage_count * sizeof *part->stages) == 0;
}

static int adopt_stages(struct quench_session *session, const struct source *source,
                        struct quench_error *error)
{
    struct quench_manifest *manifest = &session->grid.manifest;
    const struct quench_manifest *stored = &source->manifest;
    size_t count = stored->stage_count, size = sizeof *stored->stages;
    bool is_new = memcmp(manifest->stages[0], stored->stages[count - 1], size) != 0;
    if (is_new && (!source->has_grown || session->is_gathering))
        return compare(&session->grid, manifest->points, source, stored->points,
                       quench_is_stage_key, true,
                       source->has_grown ? "this longer run has not been started;"
                                         : "only a longer run can be sampled otherwise;",
                       error);
    if (is_new && count == QUENCH_MAX_STAGES)
        return conflict(source, "it has been lengthened as often as can be", "", error);
    if (is_new) {
        memcpy(manifest->stages[count], manifest->stages[0], size);
        quench_session_notice(session,
                              "lengthening the stored run: its samples stay as they are, and this "
                              "job adds those that fall later");
    }
    memcpy(manifest->stages, stored->stages, count * size);
    manifest->stage_count = count + is_new;
    return QUENCH_OK;
}

static int check_sources(struct quench_session *session, struct source sources[3],
                         struct quench_error *error)
{
    const struct source *longest = NULL;
    for (struct source *source = sources; source < sources + 3; source++) {
        for (size_t p = 0; p < source->manifest.count; p++)
            if (source->worked[p] > 0)
                QUENCH_TRY(check_point(&session->grid, source, p, error));
        if (!source->is_shared)
            continue;
        bool is_longer = !longest || source->manifest.stage_count > longest->manifest.stage_count;
        if (longest && !(is_longer ? is_prefix(&longest->manifest, &source->manifest)
                                   : is_prefix(&source->manifest, &longest->manifest)))
            return conflict(source, "its samples fall at other times than those of ", longest->name,
                            error);
        longest = is_longer ? source : longest;
    }
    if (sources[2].name && !sources[2].is_shared && session->world->rank == 0)
        quench_session_notice(session, "%s has no task in common with this job", sources[2].name);
    return longest ? adopt_stages(session, longest, error) : QUENCH_OK;
}

int quench_session_reconcile(struct quench_session *session, struct quench_error *error)
{
    struct source *sources = quench_allocate(3, sizeof *sources);
    if (!sources)
        return quench_out_of_memory(error);
    int status = read_sources(session, sources, error);
    if (status == QUENCH_OK)
        status = check_sources(session, sources, error);
    for (int k = 0; k < 3; k++) {
        quench_manifest_free(&sources[k].manifest);
        free(sources[k].worked);
    }
    free(sources);
    return status;
}
