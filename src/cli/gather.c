#include "cli/request.h"

static int gather_campaign(struct quench_call *call, const struct quench_arguments *arguments,
                           struct quench_error *error)
{
    (void)arguments;
    return quench_campaign_gather(&call->world, &call->request, error);
}

static int gather(const struct quench_arguments *arguments, struct quench_error *error)
{
    return quench_call_with_job(arguments, gather_campaign, error);
}

static const struct quench_option options[] = {QUENCH_OPTION_OUTPUT, QUENCH_OPTION_SET, {0}};

QUENCH_COMMAND(gather) = {
    .name = "gather",
    .operands = "JOB",
    .summary = "write the result file from the work saved so far, including that of shards",
    .help = "Give the same job file, -o and --set as you gave to `quench run`. The command "
            "simulates nothing, and is safe to use while the campaign is running. Values that have "
            "not been computed yet are NaN.",
    .options = options,
    .run = gather,
};
