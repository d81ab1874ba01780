/* A move: one particle hops to any point of the box. Its key is method.hop_moves. */
#include "mc/general.h"

static uint32_t attempt(struct quench_kernel *kernel, const struct quench_proposal *move)
{
    quench_point shift = {0};
    for (uint32_t k = 0; k < 3; k++)
        shift[k] = (float)(kernel->state.cells.box[k] *
                           (quench_proposal_draw(move, QUENCH_DRAW_FREE + k) - 0.5));
    struct quench_placement trial;
    quench_placement_of(&kernel->state, move->seed, &trial);
    quench_placement_shift(&kernel->state, shift, &trial);
    return quench_try_placement(kernel, move->seed, &trial, move->uniform);
}

QUENCH_MOVE(hop) = {
    .help = "the share of attempts in which a particle hops to any point of the box",
    .attempt = attempt,
};
