/* An oriented interaction: hard spheres that attract where their sticky halves face each other. */
#include "model/interaction.h"

static const struct quench_parameter parameters[] = {
    {.key = "model.reach",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .preset = "1.5",
     .min = 1,
     .max = 2,
     .help = "the distance out to which sticky halves attract"},
    {0},
};

/* It sees only pairs between the core and the range. A particle's z axis is its sticky pole. */
static double pair_energy(const struct quench_potential *potential, const struct quench_pair *pair)
{
    (void)potential;
    double along[2] = {0, 0};
    for (int p = 0; p < 2; p++)
        for (int k = 0; k < 3; k++)
            along[p] += pair->axes[p][2][k] * pair->separation[k];
    return along[0] > 0 && along[1] < 0 ? -1 : 0;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    struct quench_potential *potential = &system->potential;
    potential->core = potential->contact = 1;
    potential->range = potential->bond = quench_number(&system->settings, "model.reach");
    quench_use_pair_energy(potential, pair_energy);
    quench_default_text(&system->settings, "method.pivot", "centre");
    return QUENCH_OK;
}

QUENCH_MODEL(janus) = {
    .name = "janus",
    .help = "Hard spheres with one sticky half.",
    .parameters = parameters,
    .resolve = resolve,
};
