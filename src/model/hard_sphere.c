/* Hard spheres of one or two sizes: a well of no depth. */
#include <math.h>

#include "model/mixture.h"

static double energy(const struct quench_potential *potential, double distance)
{
    return distance < potential->core ? INFINITY : 0;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    struct quench_potential *potential = &system->potential;
    potential->is_square_well = true;
    potential->core = potential->range = potential->contact = 1;
    potential->bond = 1.35; /* between the first two shells of the fcc crystal at melting */
    potential->energy = energy;
    quench_default_number(&system->settings, "method.step", 0.1);
    return QUENCH_OK;
}

QUENCH_MODEL(hard_sphere) = {
    .name = "hard-sphere",
    .help = "Hard spheres of one or two sizes. They need no temperature.",
    .parameters = quench_mixture_parameters,
    .resolve = resolve,
};
