/* The batch energies of Kern-Frenkel particles. */
#include "model/kern_frenkel_lanes.h"

QUENCH_ISA_DECLARE(quench_energies, quench_kern_frenkel_energies);

QUENCH_INLINE struct patch_lanes patches_of(const struct quench_patches *patches,
                                            const uint8_t species[PAIRS], size_t number)
{
    quench_point parts[4][PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++) {
        const struct quench_four_patches *four = &patches->species[species[p]].fours[number];
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++)
            parts[k][p] = k < 3 ? four->direction[k] : four->edge;
    }
    return (struct patch_lanes){{joined(parts[0]), joined(parts[1]), joined(parts[2])},
                                joined(parts[3])};
}

QUENCH_INLINE void plain_batch(const struct quench_potential *potential,
                               const struct quench_neighbours *batch, size_t fours,
                               float *restrict energies)
{
    for (uint32_t n = 0; n < batch->count; n += PAIRS)
        store_chosen((uint32_t *)energies + n,
                     (words)plain_energies(potential, batch, batch->partner + n, fours),
                     FIRST_LANES);
}

/* Bit 4 p + k of entry f stands for patch 4 f + k of pair p. */
QUENCH_INLINE unsigned patches_of_pair(const unsigned bits[], size_t fours, unsigned first_lane)
{
    unsigned patches = 0;
    for (size_t number = 0; number < fours; number++)
        patches |= (bits[number] >> first_lane & 15) << 4 * number;
    return patches;
}

QUENCH_INLINE unsigned any_in_pair(unsigned bits)
{
    bits |= bits >> 2;
    return bits | bits >> 1;
}

/* The first `left` of PAIRS pairs, at most. */
QUENCH_INLINE void coloured_energies(const struct quench_potential *potential,
                                     const struct quench_neighbours *batch, const uint32_t *partner,
                                     uint32_t left, size_t fours, float *restrict energies)
{
    const struct quench_patches *patches = potential->patches;
    const uint8_t mine = batch->all->species[batch->particle];
    uint8_t species[PAIRS];
    const struct quench_potential *pairs[PAIRS];
    quench_point core[PAIRS], range[PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++) {
        species[p] = batch->all->species[partner[p]];
        pairs[p] = quench_pair_potential(potential, mine, species[p]);
        core[p] = (quench_point){0} + (float)(pairs[p]->core * pairs[p]->core);
        range[p] = (quench_point){0} + (float)(pairs[p]->range * pairs[p]->range);
    }
    const struct facing facing = face(batch, partner);
    unsigned own[QUENCH_MAX_PATCHES / 4], other[QUENCH_MAX_PATCHES / 4], any_own = 0, any_other = 0;
    for (size_t number = 0; number < fours; number++) {
        any_own |= own[number] =
            passes(same_patches(&patches->species[mine].fours[number]), facing.own, facing.squared);
        any_other |= other[number] =
            passes(patches_of(patches, species, number), facing.other, facing.squared);
    }
    const struct distances apart =
        judge(potential, batch, partner, facing.squared, joined(core), joined(range));
    store_chosen((uint32_t *)energies,
                 (words)keep_lanes(all_floats((float)QUENCH_OVERLAP), apart.overlaps), FIRST_LANES);
    unsigned meet = any_in_pair(any_own) & any_in_pair(any_other) & apart.is_in_range &
                    ~apart.overlaps & FIRST_LANES & lanes_in_use(4 * left);
    for (; meet; meet &= meet - 1) {
        const unsigned lane = lowest_bit(meet), p = lane / 4;
        double depth = quench_patches_depth(patches, mine, patches_of_pair(own, fours, lane),
                                            species[p], patches_of_pair(other, fours, lane));
        energies[p] = (float)(0 - depth * pairs[p]->depth);
    }
}

static __attribute__((noinline)) void any_energies(const struct quench_potential *potential,
                                                   const struct quench_neighbours *batch,
                                                   float *restrict energies)
{
    const size_t fours = potential->patches->fours;
    if (has_plain_patches(potential)) {
        plain_batch(potential, batch, fours, energies);
        return;
    }
    for (uint32_t n = 0; n < batch->count; n += PAIRS)
        if (fours == 1)
            coloured_energies(potential, batch, batch->partner + n, batch->count - n, 1,
                              energies + n);
        else
            coloured_energies(potential, batch, batch->partner + n, batch->count - n, fours,
                              energies + n);
}

void QUENCH_ISA_SYMBOL(quench_kern_frenkel_energies)(const struct quench_potential *potential,
                                                     const struct quench_neighbours *batch,
                                                     float *restrict energies)
{
    if (has_plain_patches(potential) && potential->patches->fours == 1)
        plain_batch(potential, batch, 1, energies);
    else
        any_energies(potential, batch, energies);
}
