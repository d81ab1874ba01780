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
    const struct bond_block *block = bond_block(pass->well, seed, 0);
    unsigned resisting = 0, kept = 0;
    __builtin_prefetch(&pass->well->cells.spheres[seed]);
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
        floats squared = stretched(spokes_of(pass, bond_block(pass->well, seed, 0), 0),
                                   batch->shift[0][at], batch->shift[1][at], batch->shift[2][at]);
        dead |= (uint32_t)((overlapping(pass, squared) & occupied(pass->well->degree[seed])) != 0)
                << at;
    }
    return due & ~dead;
}

/* A closer look at a translation whose seed pre-links somebody. It dies if every one of those
 * links is frustrated, or if the seed and they are already too wide to move. */
QUENCH_INLINE void screen_shell(const struct pass *pass, unsigned at, struct verdicts *verdicts)
{
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, false);
    const struct bond_block *block = bond_block(pass->well, move.seed, 0);
    const quench_point d = move.shift, n = move.axis;
    uint32_t degree = pass->well->degree[move.seed];
    unsigned claimed = 0, linked = 0, weighed = 0;
    /* A frustrated partner might join later as another periodic image, but only in a group that
     * reaches round the box. */
    unsigned is_small = -(unsigned)(move.uniform > pass->winding_uniform);
    floats x = {0}, y = {0}, z = {0}, across = {0};
#pragma GCC unroll 4
    for (unsigned lane = 0; lane < BLOCK; lane += LANES) {
        struct spokes s = spokes_of(pass, block, lane);
        unsigned holds = holding(pass, block, lane, move.salt, move.seed);
        unsigned forward =
            linking(pass, stretched(s, d[0], d[1], d[2]), holds) & occupied(degree) >> lane;
        unsigned both = linking(pass, stretched(s, -d[0], -d[1], -d[2]), holds) & forward;
        unsigned kept = both | (forward & is_small);
        s = (struct spokes){keep_lanes(s.x, kept), keep_lanes(s.y, kept), keep_lanes(s.z, kept)};
        floats along = s.x * n[0] + s.y * n[1] + s.z * n[2];
        x += s.x, y += s.y, z += s.z;
        across += stretched(s, 0, 0, 0) - along * along;
        claimed |= forward << lane, linked |= both << lane, weighed |= kept << lane;
    }
    quench_point sums = rough_sums(x, y, z, across);
    float centre = quench_point_square(quench_point_cross(sums, n));
    float spread = 0.999F * sums[3] - centre / (float)(count_bits(weighed) + 1) - 1e-3F;
    bool is_alive = ((linked != 0) | (degree > BLOCK)) &
                    quench_damping_may_allow(&pass->rules, &move, count_bits(claimed) + 1, spread);
    verdicts->alive &= ~((uint32_t)!is_alive << at);
}

/* A rotation dies without a partner, or if the partner alone is too far from the axis. */
QUENCH_INLINE void screen_rotation(const struct pass *pass, unsigned at, struct verdicts *verdicts)
{
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, true);
    uint32_t degree = pass->well->degree[move.seed], slot = partner_slot(move.spare, degree);
    quench_point arm = spoke_at(pass, bond_block(pass->well, move.seed, slot), slot % BLOCK);
    float spread = quench_point_square(quench_point_cross(arm, move.axis));
    bool is_alive = (degree > 0) & quench_damping_may_allow(&pass->rules, &move, 2, spread);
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
    for (; claiming; claiming &= claiming - 1)
        screen_shell(pass, lowest_bit(claiming), &verdicts);
    for (uint32_t left = recruits ? due & pass->batch.rotations : 0; left; left &= left - 1)
        screen_rotation(pass, lowest_bit(left), &verdicts);
    if (!pass->stays_near)
        verdicts.sliding = 0;
    return verdicts;
}

#endif
