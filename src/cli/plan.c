#include <math.h>
#include <stdio.h>

#include "cli/request.h"
#include "core/error.h"
#include "core/text.h"

static void print_bytes(const char *label, double bytes, const char *after)
{
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB"};
    int unit = (int)fmin(fmax(floor(log10(bytes * 1.0005) / 3) - 1, 0), 4);
    printf("%-12s %.3g %s%s\n", label, bytes / pow(1e3, unit + 1), units[unit], after);
}

static void print_hours(const struct quench_forecast *estimate)
{
    const struct quench_cost *total = &estimate->total;
    if (estimate->unpriced)
        printf("%-12s %.3g to %.3g; the cost of a rate depends on its barrier, so %zu task%s "
               "assumed to use the whole budget until a replica of the same point has finished\n",
               "core-hours", total->least / 3600, total->seconds / 3600, estimate->unpriced,
               estimate->unpriced == 1 ? " is" : "s are");
    else if (estimate->is_rate)
        printf("%-12s %.3g, estimated from the finished replicas; the whole budget is %.3g\n",
               "core-hours", total->seconds / 3600, total->most / 3600);
    else
        printf("%-12s %.3g (%.3g to %.3g, %s; %zu point%s measured)\n", "core-hours",
               total->seconds / 3600, total->least / 3600, total->most / 3600,
               total->least < total->most ? "depending on whether clusters form"
                                          : "if the initial speed holds",
               estimate->measured, estimate->measured == 1 ? "" : "s");
}

static void print_plan(const struct quench_tasks *grid, const struct quench_forecast *estimate)
{
    size_t ranks = estimate->ranks;
    const struct quench_cost *total = &estimate->total;
    char time[QUENCH_DURATION_SIZE], point[512];
    printf("%-12s %zu", "points", grid->manifest.count);
    size_t axes = quench_job_axis_count(grid->job);
    for (size_t a = 0; a < axes; a++) {
        const struct quench_axis *axis = quench_job_axis(grid->job, a);
        printf("%s%zu %s%s", a ? " x " : " (", axis->length, axis->name, a + 1 == axes ? ")" : "");
    }
    printf("\n%-12s %zu", "tasks", estimate->tasks);
    if (estimate->done + estimate->begun > 0)
        printf(" left, of which %zu are begun; %zu are done, and are left out of this estimate",
               estimate->begun, estimate->done);
    putchar('\n');
    const char *limit = estimate->unpriced ? "at most about " : "";
    printf("%-12s %s%.4g\n", "moves", limit, total->moves);
    print_hours(estimate);
    if (estimate->longest == 0)
        return;
    printf("%-12s %s%s on %zu rank%s, %.0f%% busy\n", "wall time", limit,
           quench_format_duration(estimate->wall_seconds, time), ranks, ranks == 1 ? "" : "s",
           100 * total->seconds / ((double)ranks * estimate->wall_seconds));
    const double useful = ceil(total->seconds / estimate->longest - 1e-9);
    quench_job_describe(grid->job, estimate->longest_point, point, sizeof point);
    printf("%-12s %s%s%s%s; more than %.0f rank%s little\n", "longest task", limit,
           quench_format_duration(estimate->longest, time), point[0] ? " at " : "", point, useful,
           useful == 1 ? " gains" : "s gain");
    print_bytes("memory", estimate->memory, " per rank, besides what MPI itself uses");
    print_bytes("file size", estimate->file_bytes, ", and up to twice that in the work folder");
}

static int plan_job(const struct quench_request *request, const struct quench_arguments *arguments,
                    size_t ranks, struct quench_error *error)
{
    const char *text = quench_option(arguments, "seconds", 0);
    double seconds = 3;
    if (text && (!quench_is_number(text, &seconds) || seconds <= 0))
        return quench_refuse(error, "", "--seconds must be a number above 0, not '%.40s'", text);
    if (quench_option(arguments, "ranks", 0))
        QUENCH_TRY(
            quench_parse_count("ranks", quench_option(arguments, "ranks", 0), &ranks, error));
    return quench_campaign_plan(request, ranks, seconds, print_plan, error);
}

static int plan_on_first_rank(struct quench_call *call, const struct quench_arguments *arguments,
                              struct quench_error *error)
{
    int status = QUENCH_OK;
    if (call->world.rank == 0)
        status = plan_job(&call->request, arguments, (size_t)call->world.size, error);
    return quench_communicator_agree(&call->world, status, error);
}

static int plan(const struct quench_arguments *arguments, struct quench_error *error)
{
    return quench_call_with_job(arguments, plan_on_first_rank, error);
}

static const struct quench_option options[] = {
    {.name = "ranks", .value = "N", .help = "give the wall time on this many ranks; by default 1"},
    QUENCH_OPTION_OUTPUT,
    QUENCH_OPTION_SET,
    QUENCH_OPTION_REUSE,
    {.name = "fresh", .help = "estimate the whole job, ignoring any stored work"},
    {.name = "seconds",
     .value = "S",
     .help = "spend about S seconds on the timing runs; by default 3"},
    {0},
};

QUENCH_COMMAND(plan) = {
    .name = "plan",
    .operands = "JOB",
    .summary = "check a job, and estimate its core-hours, wall time, memory and file size",
    .help = "The estimate comes from short timing runs of some of the points on this machine. "
            "Moves cost more once clusters have formed, so a point with attractions is timed both "
            "from its own start and from a compact drop. Work that is already stored for the "
            "output file is left out of the estimate. No file is written.",
    .options = options,
    .run = plan,
};
