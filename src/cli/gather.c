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
    .summary = "write the result file from all that has run so far, shards included",
    .help = "Give it the same job, -o and --set as `quench run`. It simulates nothing, and may run "
            "while the campaign does. What has not run is NaN.",
    .options = options,
    .run = gather,
};
