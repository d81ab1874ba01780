#include <ctype.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/request.h"
#include "cli/walltime.h"
#include "core/clock.h"
#include "core/error.h"

enum { MOST_SHARDS = 1000000 };

static volatile sig_atomic_t stop_asked;

static void ask_to_stop(int number)
{
    stop_asked = number;
}

static void catch_signals(void)
{
    struct sigaction action = {.sa_handler = ask_to_stop, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
}

static int read_shard(const char *text, struct quench_request *request, struct quench_error *error)
{
    char *slash, *end = NULL;
    request->shard = strtoull(text, &slash, 10);
    if (isdigit((unsigned char)text[0]) && slash[0] == '/' && isdigit((unsigned char)slash[1]))
        request->shards = strtoull(slash + 1, &end, 10);
    if (!end || *end || request->shard >= request->shards || request->shards > MOST_SHARDS)
        return quench_refuse(error, "",
                             "--shard takes I/N with I from 0 to N - 1 and N up to %d, such as "
                             "0/8; not '%.40s'",
                             MOST_SHARDS, text);
    return QUENCH_OK;
}

static int set_deadline(struct quench_call *call, const char *walltime, double began,
                        struct quench_error *error)
{
    double limit = INFINITY;
    if (walltime && (!quench_parse_duration(walltime, &limit) || limit <= 0))
        return quench_refuse(error, "",
                             "--walltime takes a time above zero as H:M:S, D-H:M:S or 90m; not "
                             "'%.40s'",
                             walltime);
    double granted = call->world.rank == 0 ? quench_slurm_seconds_left() : 0;
    quench_communicator_share(&call->world, &granted, sizeof granted);
    double asked = began + quench_stop_after(limit), now = quench_wall_seconds();
    call->request.deadline = fmin(asked, now + quench_stop_after(granted));
    if (call->request.deadline < asked && call->world.rank == 0) {
        char text[128], left[QUENCH_DURATION_SIZE], after[QUENCH_DURATION_SIZE];
        snprintf(text, sizeof text, "SLURM ends this job in %s; saving and stopping after %s",
                 quench_format_duration(granted, left),
                 quench_format_duration(call->request.deadline - now, after));
        quench_display_notice(&call->display, text);
    }
    return QUENCH_OK;
}

static int run_campaign(struct quench_call *call, const struct quench_arguments *arguments,
                        struct quench_error *error)
{
    struct quench_request *request = &call->request;
    const char *shard = quench_option(arguments, "shard", 0);
    if (shard)
        QUENCH_TRY(read_shard(shard, request, error));
    QUENCH_TRY(set_deadline(call, quench_option(arguments, "walltime", 0), call->began, error));
    request->stop = &stop_asked;
    return quench_campaign_run(&call->world, request, error);
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    catch_signals();
    return quench_call_with_job(arguments, run_campaign, error);
}

static const struct quench_option options[] = {
    QUENCH_OPTION_OUTPUT,
    QUENCH_OPTION_SET,
    {.name = "walltime",
     .value = "H:M:S",
     .help = "save and stop early enough to exit within this wall time"},
    {.name = "shard",
     .value = "I/N",
     .help = "run only part I (counted from 0) of N parts of the tasks; `quench gather` then "
             "writes the result file"},
    {.name = "fresh", .help = "discard the stored work and the result file first"},
    QUENCH_OPTION_REUSE,
    {0},
};

QUENCH_COMMAND(run) = {
    .name = "run",
    .operands = "JOB",
    .summary = "run or resume a job, and write its results to one HDF5 file",
    .help =
        "The command runs on one core, or on all the MPI ranks that mpirun or srun starts. Each "
        "task (one replica of one point) is saved in OUT.h5.work/, so the same command resumes "
        "after any interruption, on any number of ranks. If you add points or replicas, or "
        "lengthen the run, only the missing work is computed. If you shorten the run, you get the "
        "result as it was at that length, and the later work is kept. On the signals USR1, TERM "
        "and INT, the command saves its work, writes the partial result and exits with code 75.",
    .options = options,
    .run = run,
};
