/* When a trajectory first counts as a crystal (Haxton, Hedges and Whitelam 2015, Fig. 12f). */
#include "observe/nucleation.h"

#include <math.h>

#include "core/error.h"
#include "observe/declare.h"
#include "particles/box.h"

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

double quench_contact_packing(const struct quench_system *system)
{
    return M_PI / 6 * pow(system->potential.contact, 3) * (double)system->count /
           quench_volume(system->box);
}

/* A disordered fluid also has f_c above 0.7 once about twelve neighbours are within the bond's
 * reach, as at high density or in a wide well. Under 3% of it is then in low-symmetry clusters. */
bool quench_is_crystal(const struct quench_system *system, const struct quench_record *record,
                       size_t sample)
{
    const double dilute = 0.2, short_bond = 1.2701, least_ordered = 0.1;
    if (!(quench_record_get(record, "crystal_yield", sample) >=
          quench_number(&system->settings, "run.crystal_threshold")))
        return false;
    if (quench_contact_packing(system) <= dilute && system->potential.bond <= short_bond)
        return true;
    return quench_record_get(record, "lsc_particles", sample) >=
           least_ordered * (double)system->count;
}

/* The crystals of mixtures are mostly not close-packed, so f_c would miss them. */
static bool applies(const struct quench_subject *subject)
{
    const struct quench_potential *potential = &subject->system->potential;
    return quench_has_bonded_spheres(subject) &&
           !(potential->size_ratio < 1 && potential->large_fraction < 1);
}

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
    size_t first = 0;
    while (first < samples && !quench_is_crystal(subject->system, record, first))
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
    .applies = applies,
    .declare = declare,
    .summarise = summarise,
};
