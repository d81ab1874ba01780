/* Each sphere's bonds, with the vectors to its partners: links then need no search. */
#ifndef QUENCH_MC_SQUARE_WELL_BONDS_H
#define QUENCH_MC_SQUARE_WELL_BONDS_H

#include "mc/square_well/links.h"

QUENCH_INLINE struct bond_block *bond_block(const struct well *well, uint32_t owner, uint32_t slot)
{
    return (struct bond_block *)(slot < BLOCK ? well->bonds.first
                                              : well->bonds.plane[slot / BLOCK]) +
           owner;
}

QUENCH_INLINE struct bond_well_block *bond_well_block(const struct well *well, uint32_t owner,
                                                      uint32_t slot)
{
    return (struct bond_well_block *)well->bond_wells.plane[slot / BLOCK] + owner;
}

QUENCH_INLINE void prefetch_bonds(const struct well *well, uint32_t owner)
{
    const struct bond_block *block = bond_block(well, owner, 0);
    __builtin_prefetch(block->partner);
    for (int k = 0; k < 3; k++)
        __builtin_prefetch(block->vector[k]);
}

QUENCH_INLINE uint32_t bond_partner(const struct well *well, uint32_t owner, uint32_t slot)
{
    return bond_block(well, owner, slot)->partner[slot % BLOCK];
}

QUENCH_INLINE struct contact bond_get(const struct well *well, uint32_t owner, uint32_t slot)
{
    const struct bond_block *block = bond_block(well, owner, slot);
    unsigned lane = slot % BLOCK;
    return (struct contact){
        block->partner[lane],
        {block->vector[0][lane], block->vector[1][lane], block->vector[2][lane]}};
}

QUENCH_INLINE void bond_put(struct well *well, uint32_t owner, uint32_t slot, struct contact bond)
{
    struct bond_block *block = bond_block(well, owner, slot);
    block->partner[slot % BLOCK] = bond.partner;
    for (int k = 0; k < 3; k++)
        block->vector[k][slot % BLOCK] = bond.vector[k];
    if (!IS_MIXED)
        return;
    /* The same bits as from shape_spokes. */
    const struct partner_view *views = well->mixture.views + well->mixture.traits[owner][1];
    const float sum = views[bond.partner].diameter + views[owner].diameter;
    const float core = views[bond.partner].core * sum, range = views[bond.partner].range * sum;
    bond_well_block(well, owner, slot)->core_squared[slot % BLOCK] = core * core;
    bond_well_block(well, owner, slot)->range_squared[slot % BLOCK] = range * range;
}

/* The same bond as the partner holds it. */
QUENCH_INLINE struct contact bond_reversed(uint32_t owner, struct contact bond)
{
    return (struct contact){owner, {-bond.vector[0], -bond.vector[1], -bond.vector[2]}};
}

/* The slot of a bond that exists. Leftovers past the list's end come later, so do no harm. */
QUENCH_INLINE uint32_t bond_find(const struct well *well, uint32_t owner, uint32_t partner)
{
    for (uint32_t slot = 0;; slot += BLOCK) {
        const struct bond_block *block = bond_block(well, owner, slot);
        unsigned found = 0;
#pragma GCC unroll 4
        for (unsigned lane = 0; lane < BLOCK; lane += LANES)
            found |= words_equal(load_words(block->partner + lane), all_words(partner)) << lane;
        if (!QUENCH_UNLIKELY(!found))
            return slot + lowest_bit(found);
    }
}

QUENCH_INLINE bool bonds_reserve(struct well *well, uint32_t degree)
{
    if (QUENCH_UNLIKELY(degree > well->bonds.count * BLOCK) &&
        !(quench_planes_reserve(&well->bonds, degree) &&
          (!IS_MIXED || quench_planes_reserve(&well->bond_wells, degree))))
        well->cells.is_out_of_memory = true;
    return !well->cells.is_out_of_memory;
}

QUENCH_INLINE void bond_insert(struct well *well, uint32_t owner, struct contact bond)
{
    uint32_t slot = well->degree[owner];
    if (!bonds_reserve(well, slot + 1))
        return;
    well->degree[owner]++;
    for (; slot > 0 && bond_partner(well, owner, slot - 1) > bond.partner; slot--)
        bond_put(well, owner, slot, bond_get(well, owner, slot - 1));
    bond_put(well, owner, slot, bond);
}

QUENCH_INLINE void bond_remove(struct well *well, uint32_t owner, uint32_t partner)
{
    uint32_t degree = --well->degree[owner];
    for (uint32_t slot = bond_find(well, owner, partner); slot < degree; slot++)
        bond_put(well, owner, slot, bond_get(well, owner, slot + 1));
}

/* The slots of a block that hold bonds, when `left` remain from its first on. */
QUENCH_INLINE unsigned occupied(uint32_t left)
{
    return low_bits(left < BLOCK ? left : BLOCK);
}

/* LANES slots of a sphere's bonds, from `slot` on. */
QUENCH_INLINE struct spokes bond_spokes(const struct pass *pass, uint32_t owner, uint32_t slot)
{
    const struct bond_block *block = bond_block(pass->well, owner, slot);
    const unsigned lane = slot % BLOCK;
    struct spokes spokes;
    aim_spokes(pass, &spokes, load_words(block->vector[0] + lane),
               load_words(block->vector[1] + lane), load_words(block->vector[2] + lane));
    spokes.partner = load_words(block->partner + lane);
    spokes.threshold = all_words(pass->threshold);
    if (!IS_MIXED || !has_one_depth(pass->well)) /* only the thresholds need the views */
        name_spokes(pass, &spokes, owner, block->partner + lane);
    if (IS_MIXED) {
        const struct bond_well_block *wells = bond_well_block(pass->well, owner, slot);
        spokes.core = limit_at(pass, load_floats(wells->core_squared + lane));
        spokes.range = limit_at(pass, load_floats(wells->range_squared + lane));
    }
    return spokes;
}

QUENCH_INLINE quench_point bond_arm(const struct pass *pass, uint32_t owner, uint32_t slot)
{
    const struct contact bond = bond_get(pass->well, owner, slot);
    return (quench_point){(float)bond.vector[0] * pass->quantum[0],
                          (float)bond.vector[1] * pass->quantum[1],
                          (float)bond.vector[2] * pass->quantum[2], 0};
}

/* Voids the verdicts on the proposals that have this seed. */
QUENCH_INLINE void touch(struct pass *pass, uint32_t particle)
{
#pragma GCC unroll 8
    for (unsigned at = 0; at < QUENCH_BATCH; at += LANES)
        pass->stale |= words_equal(load_words(pass->batch.seed + at), all_words(particle)) << at;
}

#endif
