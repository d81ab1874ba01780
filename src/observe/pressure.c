/* The pressure and its tensor: from the collisions since the last sample where there are any,
 * otherwise from the sample's frame. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/method.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "observe/virial.h"
#include "particles/box.h"

static const char *const components[QUENCH_TENSOR] = {"pressure_xx", "pressure_yy", "pressure_zz",
                                                      "pressure_xy", "pressure_xz", "pressure_yz"};

static const struct quench_parameter parameters[] = {
    {.key = "run.measure",
     .kind = QUENCH_WORDS,
     .unit = "1",
     .derived = "all under edmc or with run.equilibrate, and otherwise none",
     .help =
         "which of the more expensive observables to measure: all, none, or a list chosen from "
         "pressure_tensor, pair_distribution, structure_factor, diffusion and scattering_function"},
    {0},
};

/* The method's running totals at the last sample. */
struct totals {
    double time, collisions;
    double flux[QUENCH_TENSOR]; /* the time integral of V beta P */
};

static bool applies(const struct quench_subject *subject)
{
    return quench_has_spheres(subject) && !subject->system->potential.patches &&
           (subject->traits & (QUENCH_COLLISIONS | QUENCH_ATTEMPTS));
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    bool collides = subject->traits & QUENCH_COLLISIONS;
    bool is_flat = subject->system->dimensions == 2;
    const char *units = is_flat ? "kT/sigma^2" : "kT/sigma^3";
    quench_declare_series(record, "pressure", units, "pressure");
    if (collides)
        quench_declare_series(record, "collision_rate", "1/tau",
                              "collisions per particle per unit time");
    for (int c = 0; c < QUENCH_TENSOR; c++) {
        char long_name[32];
        snprintf(long_name, sizeof long_name, "pressure tensor, %s",
                 strchr(components[c], '_') + 1);
        if (is_flat && strchr(components[c], 'z'))
            continue;
        if (collides || quench_measures(subject, "pressure_tensor"))
            quench_declare_series(record, components[c], units, long_name);
    }
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct totals *totals = state;
    quench_archive_field(archive, "time", QUENCH_F64, &totals->time, 1);
    quench_archive_field(archive, "collisions", QUENCH_F64, &totals->collisions, 1);
    quench_archive_field(archive, "flux", QUENCH_F64, totals->flux, QUENCH_TENSOR);
}

static double ideal_part(const struct quench_snapshot *snapshot, int component)
{
    return component < quench_frame_dimensions(&snapshot->frame) ? (double)snapshot->frame.count
                                                                 : 0;
}

/* V beta P over the interval since the last sample. */
static int from_collisions(struct totals *last, const struct quench_sample *sample,
                           double tensor[QUENCH_TENSOR], struct quench_error *error)
{
    const struct quench_snapshot *snapshot = sample->snapshot;
    const struct quench_tally *virial = quench_snapshot_tally(snapshot, "virial");
    const struct quench_tally *kinetic = quench_snapshot_tally(snapshot, "kinetic");
    if (!virial)
        return quench_fail(error, "the method does not provide virial");
    struct totals now = {snapshot->instant.time, (double)snapshot->moves, {0}};
    double elapsed = now.time - last->time;
    for (int c = 0; c < QUENCH_TENSOR; c++) {
        now.flux[c] =
            virial->values[c] + (kinetic ? kinetic->values[c] : ideal_part(snapshot, c) * now.time);
        tensor[c] = elapsed > 0 ? (now.flux[c] - last->flux[c]) / elapsed : NAN;
    }
    if (elapsed > 0)
        quench_sample_put(sample, "collision_rate",
                          (now.collisions - last->collisions) /
                              (elapsed * (double)snapshot->frame.count));
    *last = now;
    return QUENCH_OK;
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_snapshot *snapshot = sample->snapshot;
    double tensor[QUENCH_TENSOR], volume = quench_volume(snapshot->frame.box);
    if (sample->index == 0) /* a start is not drawn from equilibrium */
        return QUENCH_OK;
    if (sample->subject->traits & QUENCH_COLLISIONS) {
        QUENCH_TRY(from_collisions(sample->state, sample, tensor, error));
    } else {
        QUENCH_TRY(quench_frame_virial(&snapshot->frame, &sample->subject->system->potential,
                                       snapshot->temperature, tensor, error));
        for (int c = 0; c < QUENCH_TENSOR; c++)
            tensor[c] += ideal_part(snapshot, c);
    }
    quench_sample_put(sample, "pressure",
                      (tensor[0] + tensor[1] + tensor[2]) /
                          (quench_frame_dimensions(&snapshot->frame) * volume));
    for (int c = 0; c < QUENCH_TENSOR; c++)
        quench_sample_put(sample, components[c], tensor[c] / volume);
    return QUENCH_OK;
}

QUENCH_OBSERVER(pressure) = {
    .name = "pressure",
    .help = "The pressure divided by kT, and its tensor. Under edmc they come from all collisions "
            "since the last sample. Other methods use only the configuration at the sample, which "
            "is far noisier.",
    .parameters = parameters,
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct totals),
    .transfer = transfer,
    .measure = measure,
};
