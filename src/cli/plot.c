/* quench plot: a figure from a result file. */
#include "cli/python.h"

static const struct quench_option options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE",
     .is_required = true,
     .help = "the figure: .png, .pdf or .svg"},
    {.name = "at", .value = "KEY=VALUE,...", .help = "only the points with these values"},
    {.name = "series", .help = "draw the quantity against time, not as a map"},
    {.name = "replica", .value = "K", .help = "the replica of a snapshot, from 0"},
    {0},
};

extern const struct quench_command quench_command_plot;

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    return quench_run_python(&quench_command_plot, arguments, error);
}

QUENCH_COMMAND(plot) = {
    .name = "plot",
    .operands = "OUT.h5 [MAP]",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "draw a map, a series or another figure as PNG, PDF or SVG",
    .help = "MAP is any dataset, or one of the figures pathway, sizes, snapshot, growth, dynamics, "
            "binodal, stokes and coexistence. Without it, the usual figure of the model is drawn.",
    .options = options,
    .run = run,
};
