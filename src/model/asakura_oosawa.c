/* The depletion attraction of Asakura and Oosawa (1958): ideal polymers push two colloids together
 * in proportion to the overlap of the shells from which the polymers are shut out. */
#include "model/pairs.h"

enum { PER_CONTACT_OVERLAP };

static const struct quench_parameter parameters[] = {
    {.key = "model.q",
     .unit = "1",
     .min = 0.001,
     .max = 2,
     .flags = QUENCH_REQUIRED | QUENCH_PER_PAIR,
     .help =
         "diameter of the polymer divided by that of the colloid; the attraction ends at 1 + q"},
    {0},
};

/* Two spheres of diameter D whose centres are r apart share a volume of pi (D - r)^2 (2 D + r)
 * / 12. */
QUENCH_INLINE quench_pairs depletion(const struct quench_potential *potential, quench_pairs squared)
{
    quench_pairs r = quench_pairs_sqrt(squared), gap = potential->range - r;
    return gap * gap * (2 * potential->range + r) * -potential->constant[PER_CONTACT_OVERLAP];
}

QUENCH_PAIR_LOOPS(depletion)

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    struct quench_potential *potential = &system->potential;
    double q = quench_number(&system->settings, "model.q");
    QUENCH_USE_PAIR_LOOPS(system, depletion);
    potential->core = potential->contact = 1;
    potential->range = 1 + q;
    potential->bond = 1 + fmin(q, QUENCH_FIRST_GAP);
    potential->constant[PER_CONTACT_OVERLAP] = 1 / (q * q * (3 + 2 * q));
    quench_default_number(&system->settings, "method.step", fmin(q, QUENCH_LONGEST_STEP));
    return QUENCH_OK;
}

QUENCH_MODEL(asakura_oosawa) = {
    .name = "asakura-oosawa",
    .help = "Hard spheres with the depletion attraction of ideal polymers. The energy is -1 at "
            "contact, and zero beyond a distance of 1 + q.",
    .parameters = parameters,
    .resolve = resolve,
};
