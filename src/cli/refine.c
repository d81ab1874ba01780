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
     .help = "what the new work may cost"},
    {.name = "map", .value = "MAP", .help = "the map to improve; by default the file's usual map"},
    {.name = "level",
     .value = "VALUE",
     .help = "the contour that matters most; 0.7 for the crystal yield, else halfway"},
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
    .help = "The job lists the old points too. Run it with --reuse OUT.h5, and only the new work "
            "is done.",
    .options = options,
    .run = run,
};
