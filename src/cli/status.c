#include <math.h>
#include <stdio.h>

#include "campaign/task_status.h"
#include "cli/command.h"
#include "core/error.h"

static void print_report(const struct quench_status_report *report)
{
    const size_t *counts = report->counts;
    size_t done = counts[QUENCH_TASK_DONE], failed = counts[QUENCH_TASK_FAILED];
    printf("%-12s %s\n", "state",
           report->is_running              ? "running; figures are as of the last checkpoints"
           : done == report->tasks         ? "finished"
           : done + failed < report->tasks ? "stopped; `quench run` resumes it"
                                           : "ended with failures; `quench run` retries them");
    printf("%-12s %zu of %zu done, %zu partial, %zu pending, %zu failed\n", "tasks", done,
           report->tasks, counts[QUENCH_TASK_PARTIAL], counts[QUENCH_TASK_PENDING], failed);
    printf("%-12s %.4g\n", "moves", report->moves);
    printf("%-12s %.3g spent", "core-hours", report->seconds / 3600);
    if (report->seconds_left > 0 && report->unpriced)
        printf(", at most about %.2g left, with %zu task%s assumed to use the whole budget",
               report->seconds_left / 3600, report->unpriced, report->unpriced == 1 ? "" : "s");
    else if (report->seconds_left > 0)
        printf(", about %.2g left (%.0f%% done)", report->seconds_left / 3600,
               floor(100 * report->seconds / (report->seconds + report->seconds_left)));
    printf("\n%-12s ", "result file");
    if (report->has_result)
        printf("holds %zu finished task%s", report->done_in_result,
               report->done_in_result == 1 ? "" : "s");
    else
        printf("not written yet");
    printf("%s\n", report->done_in_result < done ? "; `quench gather` brings it up to date" : "");
    if (report->damaged)
        printf("%-12s %zu checkpoint%s\n", "damaged", report->damaged,
               report->damaged == 1 ? "" : "s");
    for (size_t k = 0; k < report->noted; k++)
        printf("%-12s %s\n", "partial", report->notes[k]);
    for (size_t k = 0; k < failed && k < QUENCH_FAILURES_TOLD; k++)
        printf("%-12s %s\n", "failed", report->failures[k]);
    if (failed > QUENCH_FAILURES_TOLD)
        printf("%-12s %zu more; see the dataset `failure`\n", "failed",
               failed - QUENCH_FAILURES_TOLD);
}

static int status(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_status_report report;
    QUENCH_TRY(quench_status_report_take(quench_operand(arguments, 0), &report, error));
    print_report(&report);
    return QUENCH_OK;
}

QUENCH_COMMAND(status) = {
    .name = "status",
    .operands = "OUT.h5",
    .summary = "show the progress of a running or stopped campaign",
    .help = "The command reads the work folder (OUT.h5.work) and the result file; either one is "
            "enough. It is safe to use while the campaign is running.",
    .run = status,
};
