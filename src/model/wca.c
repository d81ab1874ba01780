/* The Weeks-Chandler-Andersen potential: Castagnede, Filion and Smallenburg (2024), eq. 1. */
#include "model/wca.h"

#include <math.h>

#include "model/mixture.h"
#include "model/pairs.h"

/* As a square, eq. 1 keeps its digits near the cutoff, where a cold system lives. */
static double energy(const struct quench_potential *potential, double distance)
{
    if (distance >= potential->range)
        return 0;
    double squared = distance * distance, root = 2 / (squared * squared * squared) - 1;
    return root * root;
}

QUENCH_INLINE quench_pairs pair_energy(const struct quench_potential *potential,
                                       quench_pairs squared)
{
    (void)potential;
    quench_pairs root = 2 / (squared * squared * squared) - 1;
    return root * root;
}

QUENCH_PAIR_LOOPS(pair_energy)

bool quench_is_wca(const struct quench_potential *potential)
{
    return potential->energy == energy;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    struct quench_potential *potential = &system->potential;
    double temperature = quench_number(&system->settings, "system.temperature");
    potential->range = pow(2, 1.0 / 6);
    potential->contact = pow(2 / (1 + sqrt(temperature)), 1.0 / 6); /* u = kT, by eq. 2 */
    potential->bond = 1.35 * potential->contact;                    /* as for hard spheres */
    QUENCH_USE_PAIR_LOOPS(system, pair_energy);
    potential->energy = energy; /* EDMC calls it for single pairs, so it has a plain version */
    quench_default_number(&system->settings, "method.step", 0.1);
    return QUENCH_OK;
}

QUENCH_MODEL(wca) = {
    .name = "wca",
    .help = "The Weeks-Chandler-Andersen repulsion, 4 (r^-12 - r^-6) + 1 out to 2^(1/6), between "
            "spheres of one or two sizes. As the temperature falls, they become hard spheres of "
            "diameter 2^(1/6).",
    .parameters = quench_mixture_parameters,
    .resolve = resolve,
};
