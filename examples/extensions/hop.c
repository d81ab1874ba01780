/* A move: one particle takes a step twenty times the usual. Its key is method.hop_moves. */
#include "mc/general.h"

static uint32_t attempt(struct quench_kernel *kernel, const struct quench_proposal *move)
{
    struct quench_placement trial;
    quench_placement_of(&kernel->state, move->seed, &trial);
    quench_placement_shift(&kernel->state, 20 * move->shift, &trial);
    return quench_try_placement(kernel, move->seed, &trial, move->uniform);
}

QUENCH_MOVE(hop) = {
    .help = "the fraction of attempts in which a particle takes a step twenty times the usual",
    .attempt = attempt,
};
