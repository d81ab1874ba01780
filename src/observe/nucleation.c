/* When a trajectory first counts as a crystal (Haxton, Hedges and Whitelam 2015, Fig. 12f). */
#include "observe/nucleation.h"

#include <math.h>
#include <string.h>

#include "model/ensemble.h"
#include "observe/crystallinity.h"
#include "observe/declare.h"
#include "observe/laves.h"
#include "particles/box.h"

static const struct quench_parameter parameters[] = {
    {.key = "run.crystal_threshold",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "0.7",
     .min = 0,
     .max = 1,
     .flags = QUENCH_ABOVE_MIN,
     .help = "a trajectory counts as crystallised once crystal_yield reaches this value; "
             "if ordered_fraction does not confirm that yield, it is used instead. The fraction of "
             "Laves phases also counts"},
    {0},
};

bool quench_is_crystal(const struct quench_system *system, const struct quench_record *record,
                       size_t sample)
{
    return fmax(quench_crystallinity_at(system, record, sample),
                quench_laves_share(record, sample)) >=
           quench_number(&system->settings, "run.crystal_threshold");
}

size_t quench_first_crystal(const struct quench_system *system, const struct quench_record *record,
                            size_t samples)
{
    size_t first = 0;
    while (first < samples && !quench_is_crystal(system, record, first))
        first++;
    return first;
}

static bool applies(const struct quench_subject *subject)
{
    const struct quench_potential *potential = &subject->system->potential;
    return (quench_is_isotropic(potential) || potential->patches) && quench_has_bonds(subject) &&
           !quench_has_jumps(subject->system);
}

static const char *exposure_unit(const struct quench_subject *subject)
{
    static const char *const units[][2] = {{"sigma^3 t0", "sigma^2 t0"},
                                           {"sigma^3 tau", "sigma^2 tau"},
                                           {"sigma^3 sweeps", "sigma^2 sweeps"},
                                           {"sigma^3 time", "sigma^2 time"}};
    size_t k = 0;
    while (k + 1 < sizeof units / sizeof *units &&
           strcmp(units[k][0] + strlen("sigma^3 "), subject->time_unit) != 0)
        k++;
    return units[k][quench_has_discs(subject->system)];
}

/* Up to a sample. It is 0 if the run starts as a crystal, which keeps that out of the rate. */
static double exposure_until(const struct quench_system *system, const struct quench_record *record,
                             size_t last)
{
    if (!quench_record_find(record, "volume"))
        return quench_volume(system->box) * quench_record_get(record, "time", last);
    double sum = 0;
    for (size_t k = 1; k <= last; k++)
        sum += quench_record_get(record, "volume", k) *
               (quench_record_get(record, "time", k) - quench_record_get(record, "time", k - 1));
    return sum;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    const struct quench_output outputs[] = {
        {"nucleation_time", subject->time_unit, "time of the first crystallised sample",
         .map = QUENCH_MAP_MEAN},
        {"nucleated", "1", "replicas that crystallised", .map = QUENCH_MAP_SUM},
        {"nucleation_exposure", exposure_unit(subject),
         "volume times the time waited, until crystallisation or the end", .map = QUENCH_MAP_SUM},
    };
    quench_record_declare(record, outputs, sizeof outputs / sizeof *outputs);
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state, (void)error;
    if (samples == 0)
        return QUENCH_OK;
    size_t first = quench_first_crystal(subject->system, record, samples);
    bool has_nucleated = first < samples;
    double waited = quench_record_get(record, "time", has_nucleated ? first : samples - 1);
    quench_record_put(record, "nucleation_time", 0, has_nucleated ? waited : NAN);
    quench_record_put(record, "nucleated", 0, has_nucleated);
    quench_record_put(record, "nucleation_exposure", 0,
                      exposure_until(subject->system, record, has_nucleated ? first : samples - 1));
    return QUENCH_OK;
}

QUENCH_OBSERVER(nucleation) = {
    .name = "nucleation",
    .help = "The time of the first sample that counts as crystallised, and the number of replicas "
            "that crystallised.",
    .parameters = parameters,
    .stage = 1,
    .applies = applies,
    .declare = declare,
    .summarise = summarise,
};
