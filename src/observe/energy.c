/* The potential energy, as the method keeps it. */
#include "observe/declare.h"

static bool applies(const struct quench_subject *subject)
{
    (void)subject;
    return true;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    quench_declare_series(record, "energy", "epsilon", "potential energy per particle");
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    (void)error;
    const struct quench_snapshot *snapshot = sample->snapshot;
    size_t count = snapshot->frame.count + snapshot->other.count;
    quench_sample_put(sample, "energy", snapshot->energy / (double)count);
    return QUENCH_OK;
}

QUENCH_OBSERVER(energy) = {
    .name = "energy",
    .help =
        "The potential energy per particle. In the Gibbs ensemble it covers both boxes together.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
