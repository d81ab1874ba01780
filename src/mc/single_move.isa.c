/* The single-particle move: a shift, or a turn on the spot, and the Metropolis test. */
#include "mc/general.h"

/* quench_try_placement for a sphere with a spline, in one pass over its list. */
QUENCH_INLINE bool try_nearby(struct quench_kernel *kernel, const struct quench_proposal *move,
                              const struct quench_placement *trial)
{
    const struct quench_changes pairs =
        quench_find_changes(kernel, move->seed, trial, quench_point_square(move->shift), true);
    quench_sums rise = {0};
    for (uint32_t n = 0; n < pairs.count; n += LANES) {
        floats rises = load_floats(pairs.after + n) - load_floats(pairs.before + n);
        rise = quench_reduced_add(kernel, rise, keep_lanes(rises, lanes_in_use(pairs.count - n)));
    }
    if (!quench_metropolis(total_of(rise), move->uniform))
        return false;
    quench_state_place(&kernel->state, move->seed, trial);
    return true;
}

uint32_t QUENCH_ISA_SYMBOL(quench_single_move)(struct quench_kernel *kernel,
                                               const struct quench_proposal *move)
{
    struct quench_placement trial;
    quench_placement_of(&kernel->state, move->seed, &trial);
    if (!move->is_rotation)
        quench_placement_shift(&kernel->state, move->shift, &trial);
    else if (kernel->state.particles.poses)
        quench_placement_turn(&kernel->state, move->axis, move->cosine, move->sine, &trial);
    return kernel->remembers ? quench_try_placement(kernel, move->seed, &trial, move->uniform)
                             : try_nearby(kernel, move, &trial);
}
