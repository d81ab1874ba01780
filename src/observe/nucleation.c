/* When a trajectory first counts as a crystal (Haxton, Hedges and Whitelam 2015, Fig. 12f). */
#include <math.h>

#include "core/error.h"
#include "observe/outputs.h"

static const struct quench_parameter parameters[] = {
    {.key = "run.crystal_threshold",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "0.7",
     .min = 0,
     .max = 1,
     .flags = QUENCH_ABOVE_MIN,
     .help = "crystal_yield from which a trajectory counts as crystallised"},
    {0},
};

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    static const struct quench_output nucleated = {
        .name = "nucleated",
        .units = "1",
        .long_name = "replicas whose crystal yield reached the threshold",
        .map = QUENCH_MAP_SUM};
    QUENCH_TRY(quench_declare_summary(record, "nucleation_time", subject->time_unit,
                                      "time at which the crystal yield first reached the threshold",
                                      error));
    return quench_record_declare(record, &nucleated, error);
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state, (void)error;
    double threshold = quench_number(&subject->system->settings, "run.crystal_threshold");
    const double *yield = quench_record_at(record, "crystal_yield", 0);
    size_t first = 0;
    while (first < samples && !(yield[first] >= threshold))
        first++;
    quench_record_put(record, "nucleation_time", 0,
                      first < samples ? quench_record_get(record, "time", first) : NAN);
    quench_record_put(record, "nucleated", 0, samples ? (double)(first < samples) : NAN);
    return QUENCH_OK;
}

QUENCH_OBSERVER(nucleation) = {
    .name = "nucleation",
    .help =
        "The time of the first sample that counts as a crystal, and how many replicas got there.",
    .parameters = parameters,
    .stage = 1,
    .applies = quench_has_bonded_spheres,
    .declare = declare,
    .summarise = summarise,
};
