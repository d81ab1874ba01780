#include <math.h>
#include <stdio.h>

#include "cli/command.h"
#include "core/error.h"
#include "ensemble/census.h"

static void print_census(const struct quench_census *census)
{
    const size_t *counts = census->counts;
    size_t done = counts[QUENCH_TASK_DONE], failed = counts[QUENCH_TASK_FAILED];
    printf("%-12s %s\n", "state",
           census->is_running              ? "running; figures are as of the last checkpoints"
           : done == census->tasks         ? "finished"
           : done + failed < census->tasks ? "stopped; `quench run` resumes it"
                                           : "ended with failures; `quench run` retries them");
    printf("%-12s %zu of %zu done, %zu partial, %zu pending, %zu failed\n", "tasks", done,
           census->tasks, counts[QUENCH_TASK_PARTIAL], counts[QUENCH_TASK_PENDING], failed);
    printf("%-12s %.4g\n", "moves", census->moves);
    printf("%-12s %.3g spent", "core-hours", census->seconds / 3600);
    if (census->seconds_left > 0)
        printf(", about %.2g left (%.0f%% done)", census->seconds_left / 3600,
               floor(100 * census->seconds / (census->seconds + census->seconds_left)));
    printf("\n%-12s ", "result file");
    if (census->has_result)
        printf("holds %zu finished task%s", census->done_in_result,
               census->done_in_result == 1 ? "" : "s");
    else
        printf("not written yet");
    printf("%s\n", census->done_in_result < done ? "; `quench gather` brings it up to date" : "");
    if (census->damaged)
        printf("%-12s %zu checkpoint%s\n", "damaged", census->damaged,
               census->damaged == 1 ? "" : "s");
    for (size_t k = 0; k < failed && k < QUENCH_FAILURES_TOLD; k++)
        printf("%-12s %s\n", "failed", census->failures[k]);
    if (failed > QUENCH_FAILURES_TOLD)
        printf("%-12s %zu more; see the dataset `failure`\n", "failed",
               failed - QUENCH_FAILURES_TOLD);
}

static int status(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_census census;
    QUENCH_TRY(quench_census_take(quench_operand(arguments, 0), &census, error));
    print_census(&census);
    return QUENCH_OK;
}

static const struct quench_option options[] = {{0}};

QUENCH_COMMAND(status) = {
    .name = "status",
    .operands = "OUT.h5",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "tell how far a running or stopped campaign has got",
    .help = "It reads the work folder and the result file, of which one is enough, and disturbs no "
            "run.",
    .options = options,
    .run = status,
};
