/* quench report: one page that works offline. */
#include "cli/python.h"

static const struct quench_option options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE.html",
     .is_required = true,
     .help = "the page"},
    {0},
};

extern const struct quench_command quench_command_report;

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    return quench_run_python(&quench_command_report, arguments, error);
}

QUENCH_COMMAND(report) = {
    .name = "report",
    .operands = "OUT.h5",
    .summary = "write an interactive HTML report that works offline",
    .help =
        "Choose a map and a time, and click a point for its series, its replicas and its frames, "
        "which play as a film.",
    .options = options,
    .run = run,
};
