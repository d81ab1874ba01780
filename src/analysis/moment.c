#include "analysis/moment.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/checkpoint.h"

enum { WINDOW = 1 << 17, MOST_UNITS = 8 };

/* Reads a dataset's rows in order, some at a time, so that memory does not grow with the file. */
struct window {
    const struct quench_result *result;
    const char *name;
    size_t rows, width, first, count;
    double *values;
};

static int window_row(struct window *window, size_t row, const double **values,
                      struct quench_error *error)
{
    size_t room = WINDOW / window->width + 1;
    if (!window->values &&
        !(window->values = quench_allocate(room * window->width, sizeof *window->values)))
        return quench_out_of_memory(error);
    if (row < window->first || row >= window->first + window->count) {
        window->first = row;
        window->count = window->rows - row < room ? window->rows - row : room;
        QUENCH_TRY(quench_result_read(window->result, window->name, row * window->width,
                                      window->count * window->width, window->values, error));
    }
    *values = window->values + (row - window->first) * window->width;
    return QUENCH_OK;
}

/* Of two as near, the earlier. Rows are padded with NaN. */
static size_t nearest(const double *clock, size_t count, double wanted)
{
    size_t best = 0;
    for (size_t k = 1; k < count; k++)
        if (clock[k] <= wanted || clock[k] - wanted < wanted - clock[best])
            best = k;
    return best;
}

/* What the tasks have done, and the points' clocks. */
struct progress {
    double *status, *time, *moves, *particles;
    struct window times, sweeps;
};

static bool has_got_to(const struct quench_moment *moment, const struct progress *progress,
                       size_t task, bool keeps_time)
{
    size_t point = task / moment->result->replicas;
    if (progress->status[task] == QUENCH_TASK_DONE)
        return true;
    if (moment->kind == QUENCH_AT_END)
        return false;
    const double nearly = 1 - 1e-12;
    return keeps_time ? progress->time[task] >= nearly * moment->time[point]
                      : progress->moves[task] >=
                            nearly * moment->sweeps[point] * progress->particles[point];
}

/* Moves to the samples nearest to a time or, if that is NaN, to a number of sweeps. Counts the
 * tasks that have got there and not failed since. */
static int move_to(struct quench_moment *moment, struct progress *progress, double time,
                   double sweeps, size_t *sound, struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    *sound = 0;
    for (size_t point = 0; point < result->points; point++) {
        const double *times, *counts;
        QUENCH_TRY(window_row(&progress->times, point, &times, error));
        QUENCH_TRY(window_row(&progress->sweeps, point, &counts, error));
        bool keeps_time = times[nearest(times, moment->samples, INFINITY)] > 0;
        size_t sample = nearest(keeps_time && !isnan(time) ? times : counts, moment->samples,
                                isnan(time) ? sweeps : time);
        moment->sample[point] = sample;
        moment->time[point] = keeps_time ? times[sample] : NAN;
        moment->sweeps[point] = counts[sample];
        moment->done[point] = 0;
        for (size_t task = point * result->replicas; task < (point + 1) * result->replicas;
             task++) {
            bool has_reached = has_got_to(moment, progress, task, keeps_time);
            moment->has_reached[task] = has_reached;
            moment->done[point] += has_reached;
            *sound += has_reached && progress->status[task] != QUENCH_TASK_FAILED;
        }
    }
    return QUENCH_OK;
}

static void name_shorter_job(struct quench_moment *moment, bool in_sweeps, double length)
{
    char number[QUENCH_NUMBER_SIZE];
    snprintf(moment->shorter_job, sizeof moment->shorter_job, "--set %s=%s",
             in_sweeps ? "sweeps" : "time", quench_format_number(length, number));
}

static bool has_partial_task(const struct quench_result *result, const struct progress *progress)
{
    for (size_t task = 0; task < result->points * result->replicas; task++)
        if (progress->status[task] == QUENCH_TASK_PARTIAL)
            return true;
    return false;
}

/* The latest of the stages that the most tasks have finished. A stage may be shorter than the one
 * before it. */
static int fall_back(struct quench_moment *moment, struct progress *progress,
                     const struct quench_manifest *manifest, struct quench_error *error)
{
    size_t most = 1, sound, finished = 0; /* the last of these counts from 1 */
    moment->kind = QUENCH_AT_FINISHED_LENGTH;
    for (size_t k = 0; k < manifest->stage_count; k++) {
        const double *stage = manifest->stages[k];
        QUENCH_TRY(move_to(moment, progress, stage[QUENCH_STAGE_TIME], stage[QUENCH_STAGE_SWEEPS],
                           &sound, error));
        if (sound >= most) {
            most = sound;
            finished = k + 1;
        }
    }
    if (finished == 0 || finished == manifest->stage_count) {
        moment->kind = QUENCH_AT_END;
        return move_to(moment, progress, INFINITY, NAN, &sound, error);
    }
    double time = manifest->stages[finished - 1][QUENCH_STAGE_TIME];
    double sweeps = manifest->stages[finished - 1][QUENCH_STAGE_SWEEPS];
    name_shorter_job(moment, isnan(time), isnan(time) ? sweeps : time);
    return move_to(moment, progress, time, sweeps, &sound, error);
}

static int choose_samples(struct quench_moment *moment, struct progress *progress, double time,
                          bool may_fall_back, struct quench_error *error)
{
    size_t sound;
    if (isnan(time) && !(may_fall_back && has_partial_task(moment->result, progress)))
        return move_to(moment, progress, INFINITY, NAN, &sound, error);
    struct quench_manifest manifest = {0};
    int status = quench_result_manifest(moment->result, &manifest, error);
    if (status == QUENCH_OK && isnan(time)) {
        status = fall_back(moment, progress, &manifest, error);
    } else if (status == QUENCH_OK) {
        moment->kind = QUENCH_AT_TIME;
        status = move_to(moment, progress, time, NAN, &sound, error);
        bool in_sweeps = isnan(manifest.stages[manifest.stage_count - 1][QUENCH_STAGE_TIME]);
        name_shorter_job(moment, in_sweeps, in_sweeps ? moment->sweeps[0] : moment->time[0]);
    }
    quench_manifest_free(&manifest);
    return status;
}

static int read_exactly(const struct quench_result *result, const char *name, size_t count,
                        double **values, struct quench_error *error)
{
    size_t found;
    QUENCH_TRY(quench_result_read_all(result, name, values, &found, error));
    if (found != count)
        return quench_refuse(error, "", "%s: %s does not fit the axes", result->path, name);
    return QUENCH_OK;
}

static int read_progress(struct quench_moment *moment, struct progress *progress,
                         struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    size_t points = result->points, tasks = points * result->replicas;
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, "time", &shape, error));
    if ((moment->samples = shape.count / points) == 0)
        return quench_refuse(error, "", "%s: time does not fit the axes", result->path);
    progress->times = (struct window){result, "time", points, moment->samples, 0, 0, NULL};
    progress->sweeps = (struct window){result, "sweeps", points, moment->samples, 0, 0, NULL};
    QUENCH_TRY(read_exactly(result, "status", tasks, &progress->status, error));
    QUENCH_TRY(read_exactly(result, "time_reached", tasks, &progress->time, error));
    QUENCH_TRY(read_exactly(result, "moves", tasks, &progress->moves, error));
    QUENCH_TRY(read_exactly(result, "particle_count", points, &progress->particles, error));
    return read_exactly(result, "replica_count", points, &moment->wanted, error);
}

static int refuse_time_of_rate(const struct quench_result *result, struct quench_error *error)
{
    return quench_refuse(error, "",
                         "%s holds nucleation rates, which have no time axis; leave out --time",
                         result->path);
}

int quench_moment_find(struct quench_moment *moment, const struct quench_result *result,
                       double time, bool may_fall_back, struct quench_error *error)
{
    size_t points = result->points;
    bool is_rate = quench_result_has(result, "rate");
    *moment = (struct quench_moment){
        .result = result,
        .sample = quench_allocate(points, sizeof(size_t)),
        .time = quench_allocate(points, sizeof(double)),
        .sweeps = quench_allocate(points, sizeof(double)),
        .done = quench_allocate(points, sizeof(double)),
        .has_reached = quench_allocate(points * result->replicas, sizeof(bool)),
    };
    if (!moment->sample || !moment->time || !moment->sweeps || !moment->done ||
        !moment->has_reached)
        return quench_out_of_memory(error);
    if (is_rate && !isnan(time))
        return refuse_time_of_rate(result, error);
    struct progress progress = {0};
    int status = read_progress(moment, &progress, error);
    if (status == QUENCH_OK)
        status = choose_samples(moment, &progress, time, may_fall_back && !is_rate, error);
    double *owned[] = {progress.status,    progress.time,         progress.moves,
                       progress.particles, progress.times.values, progress.sweeps.values};
    for (size_t k = 0; k < sizeof owned / sizeof *owned; k++)
        free(owned[k]);
    return status;
}

/* The span of the chosen points' times, for each unit among them. */
static void append_times(const struct quench_moment *moment, const bool *is_chosen,
                         char *const *units, char *text, size_t size)
{
    struct span {
        const char *unit;
        double low, high;
    } spans[MOST_UNITS];
    size_t count = 0;
    for (size_t point = 0; point < moment->result->points; point++) {
        if (is_chosen && !is_chosen[point])
            continue;
        bool in_sweeps = isnan(moment->time[point]) || strcmp(units[point], "sweep") == 0;
        const char *unit = in_sweeps ? "sweeps" : units[point];
        double time = in_sweeps ? moment->sweeps[point] : moment->time[point];
        size_t k = 0;
        while (k < count && k + 1 < MOST_UNITS && strcmp(spans[k].unit, unit) != 0)
            k++;
        if (k == count)
            spans[count++] = (struct span){unit, time, time};
        spans[k].low = fmin(spans[k].low, time);
        spans[k].high = fmax(spans[k].high, time);
    }
    bool differ = count > 1;
    for (size_t k = 0; k < count; k++) {
        quench_append(text, size, "%s%.6g", k ? " or " : "", spans[k].low);
        if (spans[k].high > spans[k].low * (1 + 1e-6)) {
            quench_append(text, size, " to %.6g", spans[k].high);
            differ = true;
        }
        quench_append(text, size, " %s", spans[k].unit);
    }
    quench_append(text, size, "%s", differ ? ", depending on the point" : "");
}

int quench_moment_describe(const struct quench_moment *moment, const bool *is_chosen, char *text,
                           size_t size, struct quench_error *error)
{
    size_t points = moment->result->points;
    text[0] = '\0';
    if (moment->kind == QUENCH_AT_END)
        return QUENCH_OK;
    char **units;
    QUENCH_TRY(quench_new(units, points, error));
    int status = quench_result_read_texts(moment->result, "time_unit", 0, points, units, error);
    if (status == QUENCH_OK) {
        quench_append(text, size, "at time ");
        append_times(moment, is_chosen, units, text, size);
    }
    if (moment->kind == QUENCH_AT_FINISHED_LENGTH)
        quench_append(text, size,
                      ", the last finished length, because the longer run is unfinished");
    for (size_t point = 0; point < points; point++)
        free(units[point]);
    free((void *)units);
    return status;
}

void quench_moment_explain_whole_run(const struct quench_moment *moment, char *text, size_t size)
{
    snprintf(text, size,
             "describes a whole run, %s; run the shorter job (%s), which gives the result at that "
             "time and keeps the later work",
             moment->kind == QUENCH_AT_TIME
                 ? "and so has no value at a --time"
                 : "so it includes only the replicas that have finished the longer run",
             moment->shorter_job);
}

int quench_moment_refuse(const struct quench_moment *moment, const char *name,
                         struct quench_error *error)
{
    char why[300];
    quench_moment_explain_whole_run(moment, why, sizeof why);
    return quench_refuse(error, "", "%s %s", name, why);
}

int quench_moment_read(const struct quench_moment *moment, const char *name, bool is_series,
                       double *values, struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    size_t tasks = result->points * result->replicas;
    struct window window = {result, name, tasks, is_series ? moment->samples : 1, 0, 0, NULL};
    int status = QUENCH_OK;
    for (size_t task = 0; task < tasks; task++) {
        const double *row;
        values[task] = NAN;
        if (!moment->has_reached[task])
            continue;
        if ((status = window_row(&window, task, &row, error)) != QUENCH_OK)
            break;
        values[task] = row[is_series ? moment->sample[task / result->replicas] : 0];
    }
    free(window.values);
    return status;
}

void quench_moment_free(struct quench_moment *moment)
{
    void *owned[] = {moment->sample, moment->time,   moment->sweeps,
                     moment->done,   moment->wanted, moment->has_reached};
    for (size_t k = 0; k < sizeof owned / sizeof *owned; k++)
        free(owned[k]);
    *moment = (struct quench_moment){0};
}

int quench_nearest_frame(const struct quench_result *result, size_t task, size_t kept, double time,
                         size_t *frame, double *frame_time, struct quench_error *error)
{
    struct quench_shape particles;
    if (quench_result_has(result, "rate"))
        return refuse_time_of_rate(result, error);
    QUENCH_TRY(quench_result_shape(result, "particle", &particles, error));
    *frame = kept;
    *frame_time = NAN;
    for (size_t k = 0; k <= kept; k++) {
        bool is_last = k == kept;
        double own, x;
        QUENCH_TRY(quench_result_read(result, is_last ? "time_reached" : "frame_time",
                                      is_last ? task : task / result->replicas * kept + k, 1, &own,
                                      error));
        QUENCH_TRY(quench_result_read(result, is_last ? "positions" : "frame_positions",
                                      3 * particles.count * (is_last ? task : task * kept + k), 1,
                                      &x, error));
        if (isnan(x))
            continue;
        if (isnan(*frame_time) || own <= time || own - time < time - *frame_time) {
            *frame = k;
            *frame_time = own;
        }
        if (own >= time)
            break;
    }
    return QUENCH_OK;
}
