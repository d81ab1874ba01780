#include "campaign/forecast.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "campaign/queue.h"
#include "core/clock.h"
#include "core/error.h"
#include "core/memory.h"

/* Anything shorter times the caches and not the kernel. */
static const double shortest_probe = 0.06;

struct spot {
    double distance; /* to the nearest measured point */
    struct quench_cost cost;
};

/* Squared, with each axis one unit long. Two different words are further apart than any numbers. */
static double distance(const struct quench_job *job, size_t first, size_t second)
{
    double sum = 0;
    for (size_t a = quench_job_axis_count(job); a-- > 0;) {
        const struct quench_axis *axis = quench_job_axis(job, a);
        double step = ((double)(first % axis->length) - (double)(second % axis->length)) /
                      (double)axis->length;
        sum += axis->labels && axis->key[0] && step != 0 ? 10 : step * step;
        first /= axis->length;
        second /= axis->length;
    }
    return sum;
}

struct timing {
    struct quench_tasks *grid;
    size_t point;
};

static bool reassure(void *context)
{
    const struct timing *timing = context;
    quench_tasks_reassure(timing->grid, "building a start, to time its point", timing->point,
                          timing->grid->manifest.count);
    return false;
}

static int measure_point(struct quench_tasks *grid, size_t point, double seconds,
                         struct spot *spots, struct quench_error *error)
{
    struct quench_setup setup;
    struct quench_cost cost = {0};
    int status = quench_tasks_setup(grid, point, &setup, error);
    struct timing timing = {grid, point};
    setup.system.stop = (struct quench_stop){reassure, &timing};
    quench_tasks_reassure(grid, "timing point", point, grid->manifest.count);
    if (status == QUENCH_OK && quench_probe_cost(&setup, seconds, &cost, error) != QUENCH_OK)
        status = quench_job_blame(grid->job, point, error);
    quench_setup_free(&setup);
    const struct quench_point *points = grid->manifest.points;
    for (size_t p = 0; p < grid->manifest.count && status == QUENCH_OK; p++) {
        double apart = distance(grid->job, point, p), scale = points[p].cost / points[point].cost;
        double size = (double)points[p].particles / (double)points[point].particles;
        if (apart < spots[p].distance)
            spots[p] = (struct spot){apart,
                                     {cost.seconds * scale, cost.least * scale, cost.most * scale,
                                      cost.moves * scale, cost.state_bytes * size,
                                      cost.kept_bytes * size}};
    }
    return status;
}

/* The largest system first, for the memory; then always the point about which the most is unknown,
 * being both far from all measured ones and costly. */
static size_t next_point(const struct quench_manifest *manifest, const struct spot *spots,
                         bool is_first)
{
    size_t best = SIZE_MAX;
    double highest = 0;
    for (size_t p = 0; p < manifest->count; p++) {
        const struct quench_point *point = &manifest->points[p];
        double score = is_first ? (double)point->particles + point->cost / (1 + point->cost)
                                : spots[p].distance * point->cost;
        if (point->twin == p && score > highest) {
            highest = score;
            best = p;
        }
    }
    return best;
}

static double peak_memory(void)
{
    char line[128];
    double kilobytes = 0;
    FILE *file = fopen("/proc/self/status", "r");
    while (file && fgets(line, sizeof line, file))
        if (strncmp(line, "VmHWM:", 6) == 0)
            kilobytes = strtod(line + 6, NULL);
    if (file)
        fclose(file);
    return 1024 * kilobytes;
}

static int count_moves(struct quench_tasks *grid, size_t point, double *moves,
                       struct quench_error *error)
{
    struct quench_setup setup;
    int status = quench_tasks_setup(grid, point, &setup, error);
    if (status == QUENCH_OK && (setup.method->traits & QUENCH_ATTEMPTS))
        *moves = setup.subject.end.sweeps * (double)setup.system.count;
    quench_setup_free(&setup);
    return status;
}

/* Adds a task's remaining cost: from its own speed once that is reliable, else from the timing. */
static double add_task(const struct quench_session *session, size_t task,
                       const struct quench_cost *cost, struct quench_forecast *estimate)
{
    struct quench_cost *total = &estimate->total;
    double share = quench_session_share_done(session, task),
           spent = session->standings[task].seconds;
    double whole = share > 0.1 && spent > 1 ? spent / share : cost->seconds;
    estimate->begun += share > 0;
    total->seconds += (1 - share) * whole;
    total->least += (1 - share) * fmin(cost->least, whole);
    total->most += (1 - share) * fmax(cost->most, whole);
    total->moves += (1 - share) * cost->moves;
    return (1 - share) * whole;
}

/* What the finished replicas of a point took on average; NaN without one. */
static struct quench_standing precedent_of(const struct quench_session *session, size_t point)
{
    struct quench_standing mean = {0};
    double done = 0;
    for (size_t replica = 0; replica < session->grid.manifest.points[point].replicas; replica++) {
        const struct quench_standing *own =
            &session->standings[point * session->grid.replicas + replica];
        if (own->status == QUENCH_TASK_DONE) {
            mean.seconds += own->seconds;
            mean.moves += own->moves;
            done++;
        }
    }
    return (struct quench_standing){.seconds = done ? mean.seconds / done : NAN,
                                    .moves = done ? mean.moves / done : NAN};
}

/* A rate mostly ends well within its budget, and only its finished replicas can tell where. */
static double add_rate(const struct quench_session *session, size_t task,
                       const struct quench_cost *cost, struct quench_standing precedent,
                       struct quench_forecast *estimate)
{
    struct quench_cost *total = &estimate->total;
    const struct quench_standing *own = &session->standings[task];
    double share = quench_session_share_done(session, task);
    double most = (1 - share) * (own->seconds > 1 && share > 0 ? own->seconds / share : cost->most);
    bool is_known = precedent.seconds > 0;
    double left = is_known ? fmax(1 - own->seconds / precedent.seconds, 0.1) : NAN;
    double seconds = fmin(left * precedent.seconds, most);
    estimate->begun += share > 0;
    estimate->unpriced += !is_known;
    total->seconds += seconds;
    total->least += fmin(fmax(cost->least - own->seconds, 0), seconds);
    total->most += most;
    total->moves += fmin(left * precedent.moves, (1 - share) * cost->moves);
    return seconds;
}

static int add_up(struct quench_session *session, struct spot *spots, struct quench_queue *queue,
                  double *seconds, struct quench_forecast *estimate, struct quench_error *error)
{
    struct quench_tasks *grid = &session->grid;
    for (size_t p = 0; p < grid->manifest.count; p++) {
        const struct quench_point *point = &grid->manifest.points[p];
        quench_tasks_reassure(grid, "adding up the points", p, grid->manifest.count);
        QUENCH_TRY(count_moves(grid, p, &spots[p].cost.moves, error));
        const struct quench_standing precedent = precedent_of(session, p);
        estimate->total.kept_bytes = fmax(estimate->total.kept_bytes, spots[p].cost.kept_bytes);
        for (size_t replica = 0; replica < point->replicas && point->twin == p; replica++) {
            size_t task = p * grid->replicas + replica;
            estimate->total.state_bytes += spots[p].cost.state_bytes;
            if (session->standings[task].status == QUENCH_TASK_DONE) {
                estimate->done++;
                continue;
            }
            queue->items[queue->count++] =
                (struct quench_item){task, quench_session_cost_left(session, task)};
            seconds[task] = estimate->is_rate
                                ? add_rate(session, task, &spots[p].cost, precedent, estimate)
                                : add_task(session, task, &spots[p].cost, estimate);
            if (seconds[task] > estimate->longest) {
                estimate->longest = seconds[task];
                estimate->longest_point = p;
            }
        }
    }
    estimate->tasks = queue->count;
    estimate->memory += 2 * estimate->total.kept_bytes;
    estimate->file_bytes = quench_layout_file_bytes(&grid->layout) + estimate->total.state_bytes;
    return QUENCH_OK;
}

int quench_forecast_make(struct quench_session *session, size_t ranks, double seconds,
                         struct quench_forecast *estimate, struct quench_error *error)
{
    struct quench_tasks *grid = &session->grid;
    *estimate = (struct quench_forecast){
        .ranks = ranks, .is_rate = quench_layout_find(&grid->layout, "rate") != NULL};
    size_t points = grid->manifest.count;
    struct spot *spots = quench_allocate(points, sizeof *spots);
    double *durations = quench_allocate(grid->tasks, sizeof *durations);
    struct quench_queue queue = {.items = quench_allocate(grid->tasks, sizeof *queue.items)};
    int status = spots && durations && queue.items ? QUENCH_OK : quench_out_of_memory(error);
    for (size_t p = 0; p < points && status == QUENCH_OK; p++)
        spots[p].distance = INFINITY;
    double until = quench_cpu_seconds() + seconds;
    double each = fmax(0.8 * seconds / (double)points, fmax(seconds / 50, shortest_probe));
    while (status == QUENCH_OK && (!estimate->measured || quench_cpu_seconds() < until)) {
        size_t point = next_point(&grid->manifest, spots, !estimate->measured);
        if (point == SIZE_MAX)
            break;
        status = measure_point(grid, point, each, spots, error);
        estimate->measured++;
    }
    /* A checkpoint holds a copy of all that was measured, which at a run's start is little. */
    estimate->memory = peak_memory() + grid->output_bytes;
    if (status == QUENCH_OK)
        status = add_up(session, spots, &queue, durations, estimate, error);
    if (status == QUENCH_OK && queue.count > 0) {
        quench_queue_start(&queue, ranks);
        status = quench_queue_replay(&queue, durations, &estimate->wall_seconds, error);
    }
    free(spots);
    free(durations);
    free(queue.items);
    return status;
}
