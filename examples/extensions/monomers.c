/* An observable: the share of the particles that have no neighbour within the bond distance. */
#include "observe/declare.h"

static bool applies(const struct quench_subject *subject)
{
    return quench_has_bonds(subject);
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject;
    return quench_declare_series(record, "lone_fraction", "1",
                                 "share of the particles without a neighbour", error);
}

static int measure(const struct quench_subject *subject, void *state,
                   const struct quench_sample *sample, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject, (void)state, (void)error;
    double lone = 0;
    for (size_t i = 0; i < sample->bonds->count; i++)
        lone += quench_graph_degree(sample->bonds, i) == 0;
    quench_record_put(record, "lone_fraction", sample->index, lone / (double)sample->bonds->count);
    return QUENCH_OK;
}

QUENCH_OBSERVER(monomers) = {
    .name = "monomers",
    .help = "The share of the particles that have no neighbour.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
