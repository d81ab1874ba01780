/* Screening a batch of proposals against the unchanged state, without a branch on the outcome.
 * It only spares work: what it rejects, the full attempt would reject. */
#ifndef QUENCH_MC_SQUARE_WELL_BATCH_SCREEN_H
#define QUENCH_MC_SQUARE_WELL_BATCH_SCREEN_H

#include "mc/square_well/attempt.h"

/* A bit a proposal. */
struct verdicts {
    uint32_t alive;
    uint32_t single;  /* the seed moves alone */
    uint32_t sliding; /* and keeps every bond */
};

/* A translation dies if its seed alone pre-links more than its uniform number allows; a
 * single-particle move, if it overlaps a partner. Bonds past the first block are left to the full
 * attempt. */
QUENCH_INLINE void screen_translation(const struct pass *pass, unsigned at, bool recruits,
                                      struct verdicts *verdicts)
{
    const struct quench_batch *batch = &pass->batch;
    uint32_t seed = batch->seed[at], degree = pass->well->degree[seed];
    unsigned resisting = 0, kept = 0;
    __builtin_prefetch(&pass->well->cells.spheres[seed]);
#pragma GCC unroll 4
    for (unsigned lane = 0; lane < BLOCK; lane += LANES) {
        const struct spokes s = bond_spokes(pass, seed, lane);
        floats squared =
            stretched(&s, batch->shift[0][at], batch->shift[1][at], batch->shift[2][at]);
        resisting |= set_bits(recruits ? linking(&s, squared, HOLDING(&s, batch->salt[at], seed))
                                       : surely_below(squared, s.core))
                     << lane;
        kept |= set_bits(surely_bonded(&s, squared)) << lane;
    }
    unsigned bonds = occupied(degree), claimed = count_bits(resisting & bonds);
    bool is_alive = recruits ? batch->uniform[at] * (float)(claimed + 1) <= 1 : claimed == 0;
    verdicts->alive |= (uint32_t)is_alive << at;
    verdicts->single |= (uint32_t)((claimed == 0) & (degree <= BLOCK)) << at;
    verdicts->sliding |= (uint32_t)(count_bits(kept & bonds) == degree) << at;
}

/* Where a block takes several vectors, the first alone rejects most single-particle moves in a
 * crystal. Returns the proposals that it leaves. */
QUENCH_INLINE uint32_t screen_first_bonds(const struct pass *pass, uint32_t due)
{
    const struct quench_batch *batch = &pass->batch;
    uint32_t dead = 0;
    for (uint32_t left = due; left; left &= left - 1) {
        unsigned at = lowest_bit(left);
        uint32_t seed = batch->seed[at];
        const struct spokes s = bond_spokes(pass, seed, 0);
        floats squared =
            stretched(&s, batch->shift[0][at], batch->shift[1][at], batch->shift[2][at]);
        unsigned overlapping = set_bits(surely_below(squared, s.core));
        dead |= (uint32_t)((overlapping & occupied(pass->well->degree[seed])) != 0) << at;
    }
    return due & ~dead;
}

/* A rotation dies without a partner, or if the partner alone is too far from the axis. */
QUENCH_INLINE void screen_rotation(const struct pass *pass, unsigned at, struct verdicts *verdicts)
{
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, true);
    uint32_t degree = pass->well->degree[move.seed], slot = partner_slot(move.spare, degree);
    bool is_alive = (degree > 0) & may_swing(pass, &move, bond_arm(pass, move.seed, slot));
    verdicts->alive |= (uint32_t)is_alive << at;
}

QUENCH_INLINE struct verdicts screen(const struct pass *pass, uint32_t due, bool recruits)
{
    struct verdicts verdicts = {0, 0, 0};
    for (unsigned at = 0; pass->well->cells.count > CACHED_SPHERES && at < QUENCH_BATCH; at++)
        prefetch_bonds(pass->well, pass->batch.seed[at]);
    if (!recruits && LANES < BLOCK)
        due = screen_first_bonds(pass, due);
    for (uint32_t left = due & ~pass->batch.rotations; left; left &= left - 1)
        screen_translation(pass, lowest_bit(left), recruits, &verdicts);
    uint32_t claiming = recruits ? verdicts.alive & ~verdicts.single : 0;
    for (; claiming; claiming &= claiming - 1) {
        unsigned at = lowest_bit(claiming);
        verdicts.alive &= ~((uint32_t)!may_tow_shell(pass, fetch_bonds, NULL, at) << at);
    }
    for (uint32_t left = recruits ? due & pass->batch.rotations : 0; left; left &= left - 1)
        screen_rotation(pass, lowest_bit(left), &verdicts);
    if (!pass->stays_near)
        verdicts.sliding = 0;
    return verdicts;
}

#endif
