/* Single-particle Monte Carlo. */
#include "method/chain.h"

static const struct quench_parameter parameters[] = {
    QUENCH_STEP_PARAMETER,
    QUENCH_STEP_SHAPE_PARAMETER,
    {0},
};

static int resolve(struct quench_system *system, struct quench_error *error)
{
    quench_default_number(&system->settings, "method.step", 0.1);
    quench_default_text(&system->settings, "method.step_shape", "ball");
    return quench_chain_check(system, error);
}

QUENCH_METHOD(spmc) = {
    .name = "spmc",
    .help = "Single-particle Monte Carlo with the Metropolis test. Clusters diffuse only as their "
            "particles do, far more slowly than by Stokes' law.",
    .parameters = parameters,
    .traits = QUENCH_ATTEMPTS | QUENCH_DISPLACEMENTS,
    .resolve = resolve,
    QUENCH_CHAIN_CALLBACKS,
};
