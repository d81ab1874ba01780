/* The attractive lattice gas of Whitelam et al. (2009), section III. */
#include "model/lattice_gas.h"

#include <math.h>

#include "core/error.h"
#include "model/model.h"

/* On a side of 3, a step away from a neighbour would end beside its image. */
static const struct quench_parameter parameters[] = {
    {.key = "model.side",
     .kind = QUENCH_INTEGER,
     .unit = "1",
     .min = 4,
     .max = 4096,
     .flags = QUENCH_REQUIRED,
     .help = "number of sites along each edge of the square lattice"},
    {0},
};

static double energy(const struct quench_potential *potential, double distance)
{
    if (distance < potential->core)
        return INFINITY;
    return distance <= potential->range ? -1 : 0;
}

int quench_lattice_check_frame(const struct quench_frame *frame, struct quench_error *error)
{
    for (size_t i = 0; i < frame->count; i++)
        for (int k = 0; k < 3; k++)
            if (fabs(remainder(frame->position[i][k] - frame->position[0][k], 1)) > QUENCH_ON_SITE)
                return quench_refuse(error, "system.start",
                                     "particle %zu, at %g %g %g, is off the lattice; give whole "
                                     "numbers for x and y, and 0 for z",
                                     i + 1, frame->position[i][0], frame->position[i][1],
                                     frame->position[i][2]);
    return QUENCH_OK;
}

/* A particle fills its site, so the density and the packing fraction are one number. */
static int count_particles(struct quench_system *system, double sites, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    const char *key =
        quench_is_set(settings, "system.density") ? "system.density" : "system.packing_fraction";
    double share = quench_number(settings, key), count = round(share * sites);
    double given = quench_number(settings, "system.particles");
    if (isnan(share) && isnan(given))
        return quench_refuse(error, "",
                             "system.density is missing; add it under `system:`, as the fraction "
                             "of the sites that are filled");
    if (isnan(share)) {
        key = "system.particles";
        count = given;
        share = count / sites;
    }
    if (!isnan(given) && given != count)
        return quench_refuse(error, "system.particles",
                             "%s %g fills %.0f of the %.0f sites, not %.0f; remove one of the two",
                             key, share, count, sites, given);
    if (share > 1 || count < 1)
        return quench_refuse(error, key,
                             "%s %g asks for %.0f particles on %.0f sites; there must be at least "
                             "one, and at most one per site",
                             key, quench_number(settings, key), share > 1 ? ceil(share * sites) : 0,
                             sites);
    system->count = (size_t)count;
    quench_set_number(settings, "system.particles", count);
    quench_set_number(settings, "system.density", share);
    quench_set_number(settings, "system.packing_fraction", share);
    return QUENCH_OK;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    struct quench_potential *potential = &system->potential;
    potential->is_on_lattice = true;
    potential->check_frame = quench_lattice_check_frame;
    potential->core = 0.5;
    potential->range = potential->bond = potential->contact = 1;
    potential->energy = energy;

    quench_default_number(settings, "method.step", 1);
    quench_default_number(settings, "method.translations", 1);
    quench_default_text(settings, "method.damping", "free-draining");
    quench_default_text(settings, "method.clock", "sweeps");

    double side = quench_number(settings, "model.side");
    system->box[0] = system->box[1] = side;
    system->box[2] = 1;
    bool has_frame = system->count > 0;
    if (has_frame) {
        quench_set_number(settings, "system.packing_fraction",
                          quench_number(settings, "system.density"));
        return QUENCH_OK;
    }
    static const char *const aspects[] = {"system.aspect_y", "system.aspect_z"};
    for (int k = 0; k < 2; k++)
        if (quench_number(settings, aspects[k]) != 1)
            return quench_refuse(error, aspects[k],
                                 "the lattice is a square of model.side sites; remove %s",
                                 aspects[k]);
    return count_particles(system, side * side, error);
}

QUENCH_MODEL(lattice_gas) = {
    .name = "lattice-gas",
    .help = "Particles on a periodic square lattice, at most one per site, with energy -1 between "
            "nearest neighbours. system.density is the fraction of the sites that are filled.",
    .parameters = parameters,
    .has_lattice = true,
    .resolve = resolve,
};
