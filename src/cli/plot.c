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
    {.name = "replica", .value = "K", .help = "the replica to show in a snapshot, counted from 0"},
    {.name = "axes",
     .value = "X[,Y]",
     .help = "the parameters along a map's axes: --axes lambda,temperature"},
    {.name = "size",
     .value = "WIDTH[,HEIGHT]",
     .help = "the figure's size in inches, or followed by cm or mm; by default it fits a journal's "
             "column or page"},
    {.name = "dpi", .value = "N", .help = "the resolution in dots per inch; 300 by default"},
    {.name = "range",
     .value = "LOW,HIGH",
     .help = "the range of the colours, or of a curve's values; either end may be left out"},
    {.name = "title", .value = "TEXT", .help = "a title, in place of the notes above the figure"},
    {.name = "style", .value = "STYLE", .help = "a Matplotlib style, by its name or its file"},
    {.name = "colour",
     .value = "BY",
     .help = "colour a snapshot's particles by class or by species"},
    {.name = "plain",
     .value = "PLAIN.h5",
     .help = "in a figure of nucleation rates, also show the rates from these plain runs (the same "
             "job without its rate section)"},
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
    .summary = "draw a map, a series or another figure as PNG, PDF or SVG",
    .help = "MAP is any dataset, or one of the figures pathway, sizes, snapshot, growth, dynamics, "
            "binodal, stokes, coexistence, probability and nucleus. Without MAP, the command draws "
            "the figure that best suits the job.",
    .options = options,
    .run = run,
};
