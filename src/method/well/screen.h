/* Screening a batch of proposals against the unchanged state, without a branch on the outcome.
 * It only spares work: what it rejects, the full attempt would reject. */
#ifndef QUENCH_METHOD_WELL_SCREEN_H
#define QUENCH_METHOD_WELL_SCREEN_H

#include "method/well/attempt.h"

/* A bit a proposal. */
struct verdicts {
    uint32_t alive;
    uint32_t sliding; /* the seed moves alone and keeps every bond */
};

/* A translation dies if its seed alone pre-links more than its luck allows; a single-particle
 * move, if it overlaps a partner. Bonds past the first block are left to the full attempt. */
QUENCH_INLINE void screen_translation(const struct pass *pass, unsigned at, bool recruits,
                                      struct verdicts *verdicts)
{
    const struct quench_batch *batch = &pass->batch;
    uint32_t seed = batch->seed[at], degree = pass->well->degree[seed];
    const struct bond_block *block = bond_block(pass->well, seed, 0);
    unsigned resisting = 0, kept = 0;
#pragma GCC unroll 4
    for (unsigned lane = 0; lane < BLOCK; lane += LANES) {
        floats squared = stretched(spokes_of(pass, block, lane), batch->shift[0][at],
                                   batch->shift[1][at], batch->shift[2][at]);
        resisting |=
            (recruits ? linking(pass, squared, holding(pass, block, lane, batch->salt[at], seed))
                      : overlapping(pass, squared))
            << lane;
        kept |= surely_bonded(pass, squared) << lane;
    }
    unsigned bonds = occupied(degree), claimed = count_bits(resisting & bonds);
    bool is_alive = recruits ? batch->luck[at] * (float)(claimed + 1) <= 1 : claimed == 0;
    verdicts->alive |= (uint32_t)is_alive << at;
    verdicts->sliding |= (uint32_t)(count_bits(kept & bonds) == degree) << at;
}

/* A rotation dies without a partner, or if the partner alone is too far from the axis. */
QUENCH_INLINE void screen_rotation(const struct pass *pass, unsigned at, struct verdicts *verdicts)
{
    const struct quench_move move = quench_move_from(&pass->batch, at, true);
    uint32_t degree = pass->well->degree[move.seed], slot = partner_slot(move.spare, degree);
    quench_point arm = spoke_at(pass, bond_block(pass->well, move.seed, slot), slot % BLOCK);
    float spread = quench_point_square(quench_point_cross(arm, move.axis));
    bool is_alive = (degree > 0) & quench_damping_may_allow(&pass->rules, &move, 2, spread);
    verdicts->alive |= (uint32_t)is_alive << at;
}

QUENCH_INLINE struct verdicts screen(const struct pass *pass, uint32_t due, bool recruits)
{
    struct verdicts verdicts = {0, 0};
    for (uint32_t left = due & ~pass->batch.rotations; left; left &= left - 1)
        screen_translation(pass, lowest_bit(left), recruits, &verdicts);
    for (uint32_t left = recruits ? due & pass->batch.rotations : 0; left; left &= left - 1)
        screen_rotation(pass, lowest_bit(left), &verdicts);
    if (!pass->stays_near)
        verdicts.sliding = 0;
    return verdicts;
}

#endif
