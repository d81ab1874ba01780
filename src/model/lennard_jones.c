/* The generalised Lennard-Jones attraction of Ruzicka and Allen (2015), eq. 1, alone and with the
 * long-range Yukawa repulsion. Both are shifted to zero at the cutoff. */
#include "model/pairs.h"

enum { ALPHA, SHIFT, AMPLITUDE, SCREENING };

/* clang-format off */
#define SHARED_PARAMETERS(default_cutoff)                                                          \
    {.key = "model.alpha", .kind = QUENCH_INTEGER, .unit = "1", .preset = "18", .min = 2,          \
     .max = 50, .flags = QUENCH_PER_PAIR,                                                          \
     .help = "the exponent in u = 4 (r^(-2 alpha) - r^(-alpha)); 18 gives the 36-18 potential, "   \
             "and 6 the usual 12-6 one"},                                                          \
    {.key = "model.cutoff", .kind = QUENCH_REAL, .unit = "sigma", .preset = (default_cutoff),      \
     .min = 1, .max = 10, .flags = QUENCH_PER_PAIR,                                                \
     .help = "distance at which the potential is cut off; it is shifted to be zero there"}
/* clang-format on */

static const struct quench_parameter attraction_parameters[] = {SHARED_PARAMETERS("1.8"), {0}};

static const struct quench_parameter salr_parameters[] = {
    SHARED_PARAMETERS("3"),
    {.key = "model.amplitude",
     .kind = QUENCH_REAL,
     .unit = "epsilon",
     .preset = "0.08",
     .min = 0,
     .max = 1000,
     .flags = QUENCH_PER_PAIR,
     .help = "the amplitude A of the repulsion A exp(-r / xi) / (r / xi)"},
    {.key = "model.screening",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .preset = "2",
     .min = 0.1,
     .max = 1000,
     .flags = QUENCH_PER_PAIR,
     .help = "the screening length xi of the repulsion"},
    {0},
};

QUENCH_INLINE quench_pairs attraction(const struct quench_potential *potential,
                                      quench_pairs squared)
{
    unsigned alpha = (unsigned)potential->constant[ALPHA];
    quench_pairs inverse = 1 / squared, power = quench_pairs_power(inverse, alpha / 2);
    if (alpha % 2)
        power *= quench_pairs_sqrt(inverse);
    return 4 * power * (power - 1) - potential->constant[SHIFT];
}

QUENCH_INLINE quench_pairs salr(const struct quench_potential *potential, quench_pairs squared)
{
    quench_pairs x = quench_pairs_sqrt(squared) * (1 / potential->constant[SCREENING]);
    return attraction(potential, squared) +
           potential->constant[AMPLITUDE] * quench_pairs_exp(-x) / x;
}

QUENCH_PAIR_LOOPS(attraction)
QUENCH_PAIR_LOOPS(salr)

/* The dynamics of the paper's section 2.2. */
static void default_dynamics(struct quench_settings *settings)
{
    quench_default_number(settings, "method.step", 0.3);
    quench_default_text(settings, "method.step_shape", "uniform-length");
    quench_default_number(settings, "method.angle",
                          fmin(quench_number(settings, "method.step"), M_PI));
    quench_default_number(settings, "method.translations", 0.5);
    quench_default_text(settings, "method.clock", "step-squared");
    quench_default_text(settings, "method.pivot", "offset");
    quench_default_text(settings, "method.size_limit", "force");
    quench_default_text(settings, "method.link_order", "isotropic");
    quench_default_text(settings, "method.damping", "none");
}

static void describe(struct quench_system *system)
{
    struct quench_potential *potential = &system->potential;
    potential->range = quench_number(&system->settings, "model.cutoff");
    potential->contact = 1;
    potential->bond = 1.4; /* the paper's neighbours: the first minimum of g(r) */
    potential->constant[ALPHA] = quench_number(&system->settings, "model.alpha");
    potential->constant[SHIFT] = potential->energy(potential, potential->range);
    default_dynamics(&system->settings);
}

static int resolve_attraction(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    QUENCH_USE_PAIR_LOOPS(system, attraction);
    describe(system);
    return QUENCH_OK;
}

static int resolve_salr(struct quench_system *system, struct quench_error *error)
{
    (void)error;
    system->potential.constant[AMPLITUDE] = quench_number(&system->settings, "model.amplitude");
    system->potential.constant[SCREENING] = quench_number(&system->settings, "model.screening");
    QUENCH_USE_PAIR_LOOPS(system, salr);
    describe(system);
    return QUENCH_OK;
}

QUENCH_MODEL(lennard_jones) = {
    .name = "lennard-jones",
    .help = "By default the short-ranged 36-18 Lennard-Jones potential, not the usual 12-6 one. "
            "For the usual potential, set alpha: 6 and a longer cutoff, such as 2.5.",
    .parameters = attraction_parameters,
    .resolve = resolve_attraction,
};

QUENCH_MODEL(salr) = {
    .name = "salr",
    .help = "Short-range attraction and long-range repulsion: a Lennard-Jones potential, by "
            "default the 36-18 one, plus a Yukawa repulsion.",
    .parameters = salr_parameters,
    .resolve = resolve_salr,
};
