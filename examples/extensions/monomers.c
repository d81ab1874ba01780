/* An observable: the share of the particles that have no neighbour within the bond distance. */
#include "observe/declare.h"

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    quench_declare_series(record, "lone_fraction", "1",
                          "fraction of the particles without a neighbour");
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    (void)error;
    double lone = 0;
    for (size_t i = 0; i < sample->bonds->count; i++)
        lone += quench_graph_degree(sample->bonds, i) == 0;
    quench_sample_put(sample, "lone_fraction", lone / (double)sample->bonds->count);
    return QUENCH_OK;
}

QUENCH_OBSERVER(monomers) = {
    .name = "monomers",
    .help = "The fraction of the particles that have no neighbour.",
    .applies = quench_has_bonds,
    .declare = declare,
    .measure = measure,
};
