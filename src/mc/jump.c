/* The nonlocal move with which Whitelam et al. (2009) find the equilibrium states of their fig. 6.
 * The lattice gas has its own in lattice.c. */
#include "mc/general.h"

/* Uniform over all rotations (Shoemake, Graphics Gems III), or over those about z. */
static void orient(const struct quench_proposal *move, int dimensions, double quaternion[4])
{
    double tilted = dimensions == 2 ? 0 : quench_proposal_draw(move, QUENCH_DRAW_FREE + 3);
    double spin = 2 * M_PI * quench_proposal_draw(move, QUENCH_DRAW_FREE + 4);
    double azimuth = 2 * M_PI * quench_proposal_draw(move, QUENCH_DRAW_FREE + 5);
    quaternion[0] = sqrt(1 - tilted) * cos(spin);
    quaternion[1] = sqrt(tilted) * cos(azimuth);
    quaternion[2] = sqrt(tilted) * sin(azimuth);
    quaternion[3] = sqrt(1 - tilted) * sin(spin);
}

static uint32_t attempt(struct quench_kernel *kernel, const struct quench_proposal *move)
{
    const struct quench_state *state = &kernel->state;
    const struct quench_cell_list *cells = &state->cells;
    struct quench_placement trial;
    quench_placement_of(state, move->seed, &trial);
    for (int k = 0; k < cells->dimensions; k++) {
        double share = quench_proposal_draw(move, QUENCH_DRAW_FREE + (uint32_t)k) - 0.5;
        trial.at[k] += (int64_t)(share * cells->box[k] * cells->per_quantum[k]);
    }
    quench_placement_locate(&trial);
    if (state->particles.poses) {
        orient(move, cells->dimensions, trial.orientation);
        quench_placement_orient(state, &trial);
    }
    return quench_try_placement(kernel, move->seed, &trial, move->uniform);
}

QUENCH_MOVE(jump) = {
    .help = "the fraction of attempts that put a particle anywhere in the box, in any orientation; "
            "such jumps speed up the approach to equilibrium, but make the kinetics unphysical",
    .attempt = attempt,
};
