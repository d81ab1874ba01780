/* Hard spheres with a screened Coulomb tail, which may attract or repel. */
#include "model/pairs.h"

enum { KAPPA, CONTACT_ENERGY, SHIFT };

static const struct quench_parameter parameters[] = {
    {.key = "model.kappa",
     .unit = "1/sigma",
     .min = 0.1,
     .max = 1000,
     .flags = QUENCH_REQUIRED | QUENCH_PER_PAIR,
     .help = "the inverse screening length in u = contact_energy exp(-kappa (r - 1)) / r"},
    {.key = "model.contact_energy",
     .unit = "epsilon",
     .preset = "-1",
     .min = -1e4,
     .max = 1e4,
     .flags = QUENCH_PER_PAIR,
     .help = "energy at contact, before the shift at the cutoff; negative for an attraction"},
    {.key = "model.cutoff",
     .unit = "sigma",
     .derived = "1 + 7 / kappa, where u is below 0.001 of its value at contact; at most 10",
     .min = 1,
     .max = 10,
     .flags = QUENCH_ABOVE_MIN | QUENCH_PER_PAIR,
     .help = "distance at which the potential is cut off; it is shifted to be zero there"},
    {0},
};

QUENCH_INLINE quench_pairs yukawa(const struct quench_potential *potential, quench_pairs squared)
{
    const double *constant = potential->constant;
    quench_pairs r = quench_pairs_sqrt(squared);
    return constant[CONTACT_ENERGY] * quench_pairs_decay(constant[KAPPA] * (r - 1)) / r -
           constant[SHIFT];
}

QUENCH_PAIR_LOOPS(yukawa)

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    struct quench_settings *settings = &system->settings;
    struct quench_potential *potential = &system->potential;
    double kappa = potential->constant[KAPPA] = quench_number(settings, "model.kappa");
    double strength = potential->constant[CONTACT_ENERGY] =
        quench_number(settings, "model.contact_energy");
    quench_default_number(settings, "model.cutoff", fmin(1 + 7 / kappa, 10));
    QUENCH_USE_PAIR_LOOPS(system, yukawa);
    potential->core = potential->contact = 1;
    potential->range = quench_number(settings, "model.cutoff");
    /* In an attraction, a tenth of the depth is left at the bond distance. */
    potential->bond =
        1 + (strength < 0 ? fmin(M_LN10 / kappa, QUENCH_FIRST_GAP) : QUENCH_FIRST_GAP);
    potential->constant[SHIFT] = potential->energy(potential, potential->range);
    quench_default_number(settings, "method.step",
                          strength < 0 ? fmin(2 / kappa, QUENCH_LONGEST_STEP) : 0.1);
    return QUENCH_OK;
}

QUENCH_MODEL(yukawa) = {
    .name = "yukawa",
    .help = "Hard spheres with a screened Coulomb attraction or repulsion.",
    .parameters = parameters,
    .resolve = resolve,
};
