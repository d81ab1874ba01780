#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "campaign/queue.h"
#include "cli/request.h"
#include "core/error.h"
#include "core/memory.h"
#include "store/checkpoint.h"
#include "store/result.h"

enum { STATUS, SECONDS, ANALYSIS, GUESS, COLUMNS, MOST_ITEMS = 100000000 };

struct costs {
    struct quench_result *result;
    double *columns[COLUMNS];
    struct quench_queue queue;
    double total, longest;
};

/* Lists each finished task `copies` times, and leaves its whole cost in the column of seconds. */
static int read_costs(struct costs *costs, const char *path, size_t copies,
                      struct quench_error *error)
{
    static const char *const names[] = {"status", "seconds", "analysis_seconds", "guessed_seconds"};
    QUENCH_TRY(quench_result_open(path, &costs->result, error));
    size_t replicas = costs->result->replicas, tasks = costs->result->points * replicas;
    for (int k = 0; k < COLUMNS; k++) {
        QUENCH_TRY(quench_new(costs->columns[k], tasks, error));
        QUENCH_TRY(quench_result_read(costs->result, names[k], 0,
                                      k == GUESS ? tasks / replicas : tasks, costs->columns[k],
                                      error));
    }
    if (tasks * copies > MOST_ITEMS)
        return quench_refuse(error, "", "at most %d tasks can be replayed; lower --copies",
                             MOST_ITEMS);
    struct quench_queue *queue = &costs->queue;
    QUENCH_TRY(quench_new(queue->items, tasks * copies, error));
    for (size_t task = 0; task < tasks; task++) {
        double seconds = costs->columns[SECONDS][task] += costs->columns[ANALYSIS][task];
        for (size_t k = 0; k < copies && costs->columns[STATUS][task] == QUENCH_TASK_DONE; k++) {
            queue->items[queue->count++] =
                (struct quench_item){task, costs->columns[GUESS][task / replicas]};
            costs->total += seconds;
            costs->longest = fmax(costs->longest, seconds);
        }
    }
    return queue->count ? QUENCH_OK : quench_refuse(error, "", "%s holds no finished task", path);
}

static int print_rows(struct costs *costs, const struct quench_arguments *arguments,
                      struct quench_error *error)
{
    printf("kind,ranks,tasks,core_seconds,longest_task_seconds,wall_seconds,efficiency\n");
    for (size_t k = 0, ranks = 1; quench_option(arguments, "ranks", k); k++) {
        double span;
        QUENCH_TRY(
            quench_parse_count("ranks", quench_option(arguments, "ranks", k), &ranks, error));
        quench_queue_start(&costs->queue, ranks);
        QUENCH_TRY(quench_queue_replay(&costs->queue, costs->columns[SECONDS], &span, error));
        printf("simulated,%zu,%zu,%.6g,%.6g,%.6g,%.4f\n", ranks, costs->queue.count, costs->total,
               costs->longest, span, costs->total / (span * (double)ranks));
    }
    return QUENCH_OK;
}

static int replay(const struct quench_arguments *arguments, struct quench_error *error)
{
    size_t copies = 1, ranks;
    for (size_t k = 0; quench_option(arguments, "ranks", k); k++)
        QUENCH_TRY(
            quench_parse_count("ranks", quench_option(arguments, "ranks", k), &ranks, error));
    const char *text = quench_option(arguments, "copies", 0);
    if (text)
        QUENCH_TRY(quench_parse_count("copies", text, &copies, error));
    struct costs costs = {0};
    int status = read_costs(&costs, quench_operand(arguments, 0), copies, error);
    if (status == QUENCH_OK)
        status = print_rows(&costs, arguments, error);
    for (int k = 0; k < COLUMNS; k++)
        free(costs.columns[k]);
    free(costs.queue.items);
    quench_result_close(costs.result);
    return status;
}

static const struct quench_option options[] = {
    {.name = "ranks",
     .value = "N",
     .is_required = true,
     .repeats = true,
     .help = "print a row for this number of MPI ranks"},
    {.name = "copies",
     .value = "K",
     .help = "count each task K times, as if there were K times as many replicas"},
    {0},
};

QUENCH_COMMAND(replay) = {
    .name = "replay",
    .operands = "OUT.h5",
    .summary = "predict how a finished campaign would scale to more ranks, as CSV",
    .help = "The command passes the finished tasks through the scheduler of `quench run`, using "
            "the CPU time recorded for each, and simulates no particles. The time to start MPI, "
            "save checkpoints and write the result is not included.",
    .options = options,
    .run = replay,
};
