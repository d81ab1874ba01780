/* Event-driven Monte Carlo: Castagnede, Filion and Smallenburg (2024), after Peters and de With. */
#include "core/error.h"
#include "edmc/epochs.h"
#include "particles/box.h"

/* Up to here a double holds the start of every epoch exactly. */
static const double LONGEST_RUN = 1e12;

static const struct quench_parameter parameters[] = {{0}};

static int resolve(struct quench_system *system, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    if (!quench_is_isotropic(potential))
        return quench_refuse(error, "method.type",
                             "edmc runs only spheres whose energy depends on distance alone; use "
                             "vmmc or spmc for this model");
    if (system->beta_pressure > 0)
        return quench_refuse(
            error, "system.beta_pressure",
            "edmc runs at constant volume only; remove system.beta_pressure, or use spmc or vmmc");
    double side = quench_box_width(system->box, system->dimensions),
           least = 2.02 * quench_reach(system);
    if (side < least)
        return quench_refuse(error, "system.particles",
                             "the box is %g wide, and edmc needs %g for the range of %g; use more "
                             "particles or a lower density",
                             side, least, quench_reach(system));
    if (quench_number(&system->settings, "run.time") > LONGEST_RUN)
        return quench_refuse(error, "run.time", "edmc runs for at most %g tau; shorten the run",
                             LONGEST_RUN);
    return QUENCH_OK;
}

static const char *time_unit(const struct quench_system *system)
{
    (void)system;
    return "tau";
}

static struct quench_instant locate(const struct quench_system *system,
                                    struct quench_instant wanted)
{
    (void)system;
    return (struct quench_instant){wanted.time, NAN};
}

/* Enskog's collision rate with the Carnahan-Starling contact value, and a guess for attraction. */
static double cost(const struct quench_system *system, struct quench_instant end)
{
    const struct quench_potential *potential = &system->potential;
    double packing = quench_number(&system->settings, "system.packing_fraction");
    packing = fmin(packing * pow(potential->contact, 3), 0.6);
    double collisions = 12 / sqrt(M_PI) * packing * (1 - packing / 2) / pow(1 - packing, 3);
    double nanoseconds = 400;
    if (potential->range > potential->contact &&
        (potential->range > 1.15 || potential->depth > 0 || potential->core > 0)) {
        collisions += 2 / fmin(potential->range - potential->contact, 1);
        nanoseconds *=
            potential->range * (quench_is_square_well(potential) ? 1 : 3 * potential->range);
    }
    return end.time * (double)system->count * (collisions + 0.5) * nanoseconds;
}

QUENCH_METHOD(edmc) = {
    .name = "edmc",
    .help = "Event-driven Monte Carlo. Spheres move in straight lines and collide elastically, at "
            "random distances chosen so that the canonical ensemble is sampled. There are no "
            "rejected moves and no time step. The unit of time is tau = sigma sqrt(m/kT), where m "
            "is a particle's mass.",
    .parameters = parameters,
    .traits = QUENCH_COLLISIONS | QUENCH_DISPLACEMENTS,
    .resolve = resolve,
    .time_unit = time_unit,
    .locate = locate,
    .cost = cost,
    .create = quench_edmc_create,
    .retune = quench_edmc_retune,
    .advance = quench_edmc_advance,
    .snapshot = quench_edmc_snapshot,
    .transfer = quench_edmc_transfer,
    .get_velocities = quench_edmc_get_velocities,
    .set_velocities = quench_edmc_set_velocities,
    .destroy = quench_edmc_destroy,
};
