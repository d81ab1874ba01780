/* quench report: one page that works offline. */
#include "cli/python.h"

static const struct quench_option options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE.html",
     .is_required = true,
     .help = "the HTML file to write"},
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
    .help = "In the report you can choose a map and a time. Clicking a point shows its time "
            "series, its replicas and its stored frames, which can be played as a film.",
    .options = options,
    .run = run,
};
