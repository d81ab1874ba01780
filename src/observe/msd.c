/* The mean squared displacement from the first frame, in the box and about the centre of mass. */
#include "core/error.h"
#include "observe/centre_of_mass.h"
#include "observe/declare.h"

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    quench_declare_series(record, "msd", "sigma^2", "mean squared displacement from the start");
    quench_declare_series(record, "msd_centred", "sigma^2",
                          "mean squared displacement about the centre of mass");
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_snapshot *snapshot = sample->snapshot;
    if (!snapshot->displacement)
        return quench_fail(error, "the method does not provide displacements");
    double sum = 0, centred = 0, shift[3], count = (double)snapshot->frame.count;
    quench_centre_shift(snapshot, shift);
    for (size_t i = 0; i < snapshot->frame.count; i++) {
        for (int k = 0; k < 3; k++) {
            double moved = snapshot->displacement[i][k];
            sum += moved * moved;
            centred += (moved - shift[k]) * (moved - shift[k]);
        }
    }
    quench_sample_put(sample, "msd", sum / count);
    quench_sample_put(sample, "msd_centred", centred / count);
    return QUENCH_OK;
}

QUENCH_OBSERVER(msd) = {
    .name = "msd",
    .help = "The mean squared displacement since the start, followed across periodic boundaries. "
            "It is given both relative to the box and relative to the centre of mass.",
    .applies = quench_has_motion,
    .declare = declare,
    .measure = measure,
};
