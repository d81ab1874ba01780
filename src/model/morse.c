/* The Morse potential, the usual smooth stand-in for a short-ranged attraction. */
#include "model/pairs.h"

enum { RHO, SHIFT };

static const struct quench_parameter parameters[] = {
    {.key = "model.rho",
     .unit = "1/sigma",
     .min = 2,
     .max = 100,
     .flags = QUENCH_REQUIRED | QUENCH_PER_PAIR,
     .help = "the range parameter in u = x (x - 2), where x = exp(rho (1 - r)); a larger rho gives "
             "a narrower well"},
    {.key = "model.cutoff",
     .unit = "sigma",
     .derived = "1 + 8 / rho, where u is -0.0007",
     .min = 1,
     .max = 10,
     .flags = QUENCH_ABOVE_MIN | QUENCH_PER_PAIR,
     .help = "distance at which the potential is cut off; it is shifted to be zero there"},
    {0},
};

QUENCH_INLINE quench_pairs morse(const struct quench_potential *potential, quench_pairs squared)
{
    quench_pairs x =
        quench_pairs_decay(potential->constant[RHO] * (quench_pairs_sqrt(squared) - 1));
    return x * (x - 2) - potential->constant[SHIFT];
}

QUENCH_PAIR_LOOPS(morse)

static int resolve(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    struct quench_potential *potential = &system->potential;
    double rho = potential->constant[RHO] = quench_number(&system->settings, "model.rho");
    quench_default_number(&system->settings, "model.cutoff", 1 + 8 / rho);
    QUENCH_USE_PAIR_LOOPS(system, morse);
    potential->range = quench_number(&system->settings, "model.cutoff");
    potential->contact = 1 - M_LN2 / rho;                  /* u = 0 */
    potential->bond = 1 + fmin(3 / rho, QUENCH_FIRST_GAP); /* a tenth of the depth is left */
    potential->constant[SHIFT] = potential->energy(potential, potential->range);
    quench_default_number(&system->settings, "method.step", fmin(3 / rho, QUENCH_LONGEST_STEP));
    return QUENCH_OK;
}

QUENCH_MODEL(morse) = {
    .name = "morse",
    .help =
        "The Morse potential: a smooth well of depth 1 at r = 1, with a width of about 2 / rho.",
    .parameters = parameters,
    .resolve = resolve,
};
