/* The link test of the square well. Only bonded pairs can link, and the probability is 1 if the
 * move would make them overlap, 1 - exp(-1 / T) if it would part them, and otherwise 0. */
#ifndef QUENCH_MC_SQUARE_WELL_LINKS_H
#define QUENCH_MC_SQUARE_WELL_LINKS_H

#include "mc/recruit.h"
#include "mc/square_well/bonds.h"
#include "mc/square_well/pass.h"

/* LANES bonds of one sphere, in diameters. */
struct spokes {
    floats x, y, z;
};

QUENCH_INLINE struct spokes spokes_of(const struct pass *pass, const struct bond_block *block,
                                      unsigned lane)
{
    return (struct spokes){to_floats(load_words(block->vector[0] + lane)) * pass->quantum[0],
                           to_floats(load_words(block->vector[1] + lane)) * pass->quantum[1],
                           to_floats(load_words(block->vector[2] + lane)) * pass->quantum[2]};
}

/* The squared lengths after the sphere alone has moved. */
QUENCH_INLINE floats stretched(struct spokes spokes, float x, float y, float z)
{
    floats dx = spokes.x - x, dy = spokes.y - y, dz = spokes.z - z;
    return dx * dx + dy * dy + dz * dz;
}

QUENCH_INLINE unsigned overlapping(const struct pass *pass, floats squared)
{
    return floats_below(squared, all_floats(pass->core_squared));
}

QUENCH_INLINE unsigned parted(const struct pass *pass, floats squared)
{
    return floats_below(all_floats(pass->range_squared), squared);
}

QUENCH_INLINE unsigned surely_bonded(const struct pass *pass, floats squared)
{
    return floats_below(absolute(squared - pass->well_middle), all_floats(pass->well_half));
}

/* The bonds whose draw says that they link if they are stretched. */
QUENCH_INLINE unsigned holding(const struct pass *pass, const struct bond_block *block,
                               unsigned lane, uint32_t salt, uint32_t owner)
{
    words draw;
    quench_link_draw(draw, salt, owner, load_words(block->partner + lane));
    return words_below(draw, all_words(pass->holds_below));
}

QUENCH_INLINE unsigned linking(const struct pass *pass, floats squared, unsigned holds)
{
    return overlapping(pass, squared) | (parted(pass, squared) & holds);
}

/* The slots of a block that hold bonds, when `left` remain from its first on. */
QUENCH_INLINE unsigned occupied(uint32_t left)
{
    return low_bits(left < BLOCK ? left : BLOCK);
}

QUENCH_INLINE quench_point spoke_at(const struct pass *pass, const struct bond_block *block,
                                    unsigned lane)
{
    return (quench_point){(float)block->vector[0][lane] * pass->quantum[0],
                          (float)block->vector[1][lane] * pass->quantum[1],
                          (float)block->vector[2][lane] * pass->quantum[2], 0};
}

/* A quench_link_test. */
QUENCH_INLINE void test_links(void *state, const struct quench_proposal *move,
                              struct quench_group *group, uint32_t member)
{
    const struct pass *pass = state;
    uint32_t owner = group->roster.member[member], degree = pass->well->degree[owner], slot = 0;
    quench_point offset = group->roster.offset[member], there, back;
    quench_proposal_displace(move, offset, &there, &back);
    if (pass->well->cells.count > CACHED_SPHERES && member + 2 < group->size)
        prefetch_bonds(pass->well, group->roster.member[member + 2]);
    do {
        const struct bond_block *block = bond_block(pass->well, owner, slot);
        unsigned forward = 0, reverse = 0;
        float x[BLOCK], y[BLOCK], z[BLOCK];
#pragma GCC unroll 4
        for (unsigned lane = 0; lane < BLOCK; lane += LANES) {
            struct spokes spokes = spokes_of(pass, block, lane);
            unsigned holds = holding(pass, block, lane, move->salt, owner);
            forward |= linking(pass, stretched(spokes, there[0], there[1], there[2]), holds)
                       << lane;
            reverse |= linking(pass, stretched(spokes, back[0], back[1], back[2]), holds) << lane;
            store_floats(x + lane, spokes.x);
            store_floats(y + lane, spokes.y);
            store_floats(z + lane, spokes.z);
        }
        for (forward &= occupied(degree - slot); forward; forward &= forward - 1) {
            unsigned lane = lowest_bit(forward);
            quench_group_claim(group, block->partner[lane],
                               offset + (quench_point){x[lane], y[lane], z[lane], 0},
                               reverse >> lane & 1);
        }
        slot += BLOCK;
    } while (QUENCH_UNLIKELY(slot < degree));
}

#endif
