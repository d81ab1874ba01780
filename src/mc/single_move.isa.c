/* The single-particle move: a shift, or a turn on the spot, and the Metropolis test. */
#include "mc/general.h"

uint32_t QUENCH_ISA_SYMBOL(quench_single_move)(struct quench_kernel *kernel,
                                               const struct quench_proposal *move)
{
    struct quench_placement trial;
    quench_placement_of(&kernel->state, move->seed, &trial);
    if (!move->is_rotation)
        quench_placement_shift(&kernel->state, move->shift, &trial);
    else if (kernel->state.particles.poses)
        quench_placement_turn(&kernel->state, move->axis, move->cosine, move->sine, &trial);
    return quench_try_placement(kernel, move->seed, &trial, move->uniform);
}
