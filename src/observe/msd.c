/* The mean squared displacement from the first frame. */
#include "core/error.h"
#include "mc/method.h"
#include "observe/declare.h"

static bool applies(const struct quench_subject *subject)
{
    return (subject->traits & QUENCH_DISPLACEMENTS) && !(subject->traits & QUENCH_TWO_BOXES);
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject;
    return quench_declare_series(record, "msd", "sigma^2",
                                 "mean squared displacement from the start", error);
}

static int measure(const struct quench_subject *subject, void *state,
                   const struct quench_sample *sample, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject, (void)state;
    const struct quench_snapshot *snapshot = sample->snapshot;
    if (!snapshot->displacement)
        return quench_fail(error, "the method shows no displacements");
    double sum = 0;
    for (size_t i = 0; i < snapshot->frame.count; i++)
        for (int k = 0; k < 3; k++)
            sum += snapshot->displacement[i][k] * snapshot->displacement[i][k];
    quench_record_put(record, "msd", sample->index, sum / (double)snapshot->frame.count);
    return QUENCH_OK;
}

QUENCH_OBSERVER(msd) = {
    .name = "msd",
    .help = "The mean squared displacement from the start, across periodic boundaries.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
