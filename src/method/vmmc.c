/* Virtual-move Monte Carlo: its parameters. The algorithm is in recruit.h and damping.h. */
#include <math.h>

#include "method/chain.h"

static const struct quench_parameter parameters[] = {
    QUENCH_CHAIN_PARAMETERS,
    {.key = "method.pivot",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "the model's: neighbour for the square well",
     .choices = quench_pivots,
     .help = "a rotation swings a neighbour round the seed, swings the seed round a point near "
             "it, or turns the seed on the spot"},
    {.key = "method.size_limit",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "the model's: reject for the square well",
     .choices = quench_size_limits,
     .help = "a group that outgrows its limit is rejected, or its untested links are forced to "
             "fail"},
    {.key = "method.link_order",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "the model's, or random",
     .choices = quench_link_orders,
     .help = "links are tested at random, or generation by generation; it matters only with "
             "size_limit: force"},
    {.key = "method.damping",
     .kind = QUENCH_CHOICE,
     .unit = "1",
     .derived = "the model's: stokes for the square well",
     .choices = quench_dampings,
     .help = "how a group's mobility falls with its size"},
    {.key = "method.damping_exponent",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "1",
     .min = 0,
     .max = 100,
     .help = "with damping: power, a group of n is slowed by n to the minus this"},
    {.key = "method.max_cluster",
     .kind = QUENCH_INTEGER,
     .unit = "1",
     .preset = "1000000000",
     .min = 1,
     .max = 1e9,
     .help = "no larger group moves: 1 is single-particle motion, 2 allows dimers"},
    {0},
};

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    quench_default_number(settings, "method.step", 0.1);
    quench_default_text(settings, "method.pivot", "neighbour");
    quench_default_text(settings, "method.size_limit", "reject");
    quench_default_text(settings, "method.link_order", "random");
    quench_default_number(settings, "method.angle", 1);
    quench_default_text(settings, "method.damping", "stokes");

    /* Haxton et al., eq. 21: these are the odds p_t / p_r, though their text calls them p_t. */
    double arc = 0.5 * quench_number(settings, "method.angle");
    double ratio = arc / quench_number(settings, "method.step");
    double odds = 0.4 * ratio * ratio;
    quench_default_number(settings, "method.translations", odds / (1 + odds));
    return quench_chain_resolve(system, error);
}

QUENCH_METHOD(vmmc) = {
    .name = "vmmc",
    .help = "Virtual-move Monte Carlo: a move recruits the neighbours that resist it, so clusters "
            "translate and rotate as wholes, by default at the rates of Stokes' law.",
    .parameters = parameters,
    .traits = QUENCH_ATTEMPTS | QUENCH_GROUPS | QUENCH_DISPLACEMENTS,
    .resolve = resolve,
    QUENCH_CHAIN_CALLBACKS,
};
