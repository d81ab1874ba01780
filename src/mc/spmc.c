/* Single-particle Monte Carlo: its parameters. The move is in single_move.isa.c. */
#include <math.h>

#include "mc/chain.h"

static const struct quench_parameter parameters[] = {
    QUENCH_CHAIN_PARAMETERS,
#define ENTRY QUENCH_MOVE_PARAMETER
#include "move.list"
    {0},
};

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    quench_default_number(settings, "method.step", 0.1);
    quench_default_number(settings, "method.angle", 1);
    /* A lone sphere has nothing to rotate. The two keys may still be there for a job whose other
     * points run vmmc, and must not tell equal trajectories apart. */
    if (!quench_is_oriented(&system->potential)) {
        quench_set_number(settings, "method.translations", 1);
        quench_set_number(settings, "method.angle", 1);
    }
    quench_default_number(settings, "method.translations", 0.5);
    return quench_chain_resolve(system, error);
}

QUENCH_METHOD(spmc) = {
    .name = "spmc",
    .help = "Single-particle Monte Carlo with the Metropolis test. A cluster moves only through "
            "the moves of its individual particles, so it diffuses far more slowly than Stokes' "
            "law predicts.",
    .parameters = parameters,
    .traits = QUENCH_ATTEMPTS | QUENCH_DISPLACEMENTS,
    .resolve = resolve,
    QUENCH_CHAIN_CALLBACKS,
};
