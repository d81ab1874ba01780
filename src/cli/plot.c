/* quench plot: a figure from a result file. */
#include "cli/python.h"
#include "cli/selection.h"

static const struct quench_option options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE",
     .is_required = true,
     .help = "the figure: .png, .pdf or .svg"},
    QUENCH_OPTION_AT,
    QUENCH_OPTION_TIME,
    {.name = "series", .help = "draw the quantity against time, not as a map"},
    {.name = "replica", .value = "K", .help = "the replica of a snapshot, from 0"},
    {0},
};

extern const struct quench_command quench_command_plot;

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    const struct quench_python_needs needs = {.map = quench_operand(arguments, 1),
                                              .may_fall_back = true};
    return quench_run_python(&quench_command_plot, arguments, &needs, error);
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
