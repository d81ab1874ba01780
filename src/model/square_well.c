/* The square well of Haxton, Hedges and Whitelam (2015), eq. 1. */
#include <math.h>

#include "model/model.h"

static const struct quench_parameter parameters[] = {
    {.key = "model.lambda",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .min = 0.001,
     .max = 3,
     .flags = QUENCH_REQUIRED | QUENCH_PER_PAIR,
     .help = "width of the well, which runs from 1 to 1 + lambda"},
    {0},
};

static double energy(const struct quench_potential *potential, double distance)
{
    if (distance < potential->core)
        return INFINITY;
    return distance <= potential->range ? -potential->depth : 0;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    double lambda = quench_number(&system->settings, "model.lambda");
    struct quench_potential *potential = &system->potential;
    potential->is_square_well = true;
    potential->core = potential->contact = potential->depth = 1;
    potential->range = potential->bond = 1 + lambda;
    potential->energy = energy;
    quench_default_number(&system->settings, "method.step", 2 * lambda);
    return QUENCH_OK;
}

QUENCH_MODEL(square_well) = {
    .name = "square-well",
    .help = "Hard spheres that attract each other with energy -1 out to a distance of 1 + lambda.",
    .parameters = parameters,
    .resolve = resolve,
};
