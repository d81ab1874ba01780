/* quench refine: a job that improves a map where it is least certain. */
#include "cli/python.h"

static const struct quench_option options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "JOB",
     .is_required = true,
     .help = "the job file to write"},
    {.name = "budget",
     .value = "CORE_HOURS",
     .is_required = true,
     .help = "the most that the new work may cost, in core-hours"},
    {.name = "map",
     .value = "MAP",
     .help = "the map to improve; by default the one that `quench show` prints"},
    {.name = "level",
     .value = "VALUE",
     .help = "the contour to locate most precisely; by default 0.7 for the crystal yield, and "
             "otherwise the middle of the map's range"},
    {0},
};

extern const struct quench_command quench_command_refine;

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    return quench_run_python(&quench_command_refine, arguments, error);
}

QUENCH_COMMAND(refine) = {
    .name = "refine",
    .operands = "OUT.h5",
    .summary = "write a job that adds points and replicas where the map is least certain",
    .help = "The new job also lists the old points. Run it with --reuse OUT.h5, so that only the "
            "new work is computed.",
    .options = options,
    .run = run,
};
