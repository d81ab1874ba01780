/* The single-particle move: a shift, or a turn on the spot, and the Metropolis test. */
#include "mc/general.h"

/* The rise over kT of a sphere with a spline, from one pass over its list. */
QUENCH_INLINE double rise_of(struct quench_kernel *kernel, const struct quench_proposal *move,
                             const struct quench_placement *trial)
{
    const struct quench_state *state = &kernel->state;
    const uint32_t seed = move->seed;
    if (!kernel->spline.cubics && quench_list_serves(state, seed, trial)) {
        const struct quench_pose pose = {.at = state->particles.points[seed]};
        const struct well_change change = count_bonds_gained(
            &kernel->spline, &(struct quench_neighbours){
                                 &state->particles, &pose, quench_row_of(&state->list.rows, seed),
                                 seed, state->list.length[seed], &trial->pose});
        if (change.overlaps)
            return INFINITY;
        if (!change.is_in_doubt)
            return change.gained * quench_reduced(kernel, kernel->spline.flat);
    }
    const struct quench_changes pairs = quench_find_changes(
        kernel, seed, trial, quench_point_square(move->shift), true, (struct quench_ignored){0});
    quench_sums rise = {0};
    for (uint32_t n = 0; n < pairs.count; n += LANES) {
        floats rises = load_floats(pairs.after + n) - load_floats(pairs.before + n);
        rise = quench_reduced_add(kernel, rise, keep_lanes(rises, lanes_in_use(pairs.count - n)));
    }
    return total_of(rise);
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
    if (kernel->remembers)
        return quench_try_placement(kernel, move->seed, &trial, move->uniform);
    if (!quench_metropolis(rise_of(kernel, move, &trial), move->uniform))
        return 0;
    quench_state_place(&kernel->state, move->seed, &trial);
    return 1;
}
