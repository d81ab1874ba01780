/* Neighbour search. Cells are at least twice the range wide, so the eight round the nearest
 * corner hold every neighbour, and one vector operation measures a whole cell. */
#ifndef QUENCH_METHOD_WELL_CELLS_H
#define QUENCH_METHOD_WELL_CELLS_H

#include "core/vector.h"
#include "method/well/space.h"

QUENCH_INLINE struct cell_block *cell_block(const struct well *well, uint32_t cell, uint32_t slot)
{
    return (struct cell_block *)(slot < BLOCK ? well->cells.first
                                              : well->cells.plane[slot / BLOCK]) +
           cell;
}

/* A point's own cell, and the eight that surround it. */
struct site {
    uint32_t cell, xy, z;
    uint32_t row[3][2];    /* the lower and the upper cell's share of the index, for each axis */
    uint32_t grains[3][2]; /* the point as each of them sees it */
};

QUENCH_INLINE struct site site_of(const struct well *well, const int64_t at[3])
{
    struct site site = {0};
    uint32_t stride = 1, within[3];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        uint32_t cells = well->cells_along[k], side = well->cell_grains[k];
        uint64_t scaled = (uint64_t)(uint32_t)at[k] * cells;
        uint32_t own = (uint32_t)(scaled >> 32), is_low = ~(uint32_t)scaled >> 31;
        uint32_t lower = own - is_low, upper = lower + 1;
        within[k] = (uint32_t)((uint64_t)(uint32_t)scaled * side >> 32);
        site.cell += own * stride;
        site.row[k][0] = (lower < cells - 1 ? lower : cells - 1) * stride;
        site.row[k][1] = (upper < cells ? upper : 0) * stride;
        site.grains[k][0] = within[k] + (side & -is_low);
        site.grains[k][1] = (site.grains[k][0] - side) & 0xFFFF;
        stride *= cells;
    }
    site.xy = within[0] | within[1] << 16;
    site.z = within[2];
    return site;
}

QUENCH_INLINE uint32_t corner_cell(const struct site *site, unsigned corner)
{
    return site->row[0][corner & 1] + site->row[1][corner >> 1 & 1] + site->row[2][corner >> 2];
}

QUENCH_INLINE uint32_t fullest_corner(const struct well *well, const struct site *site)
{
    uint32_t most = 0;
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++) {
        uint32_t population = well->population[corner_cell(site, corner)];
        most = population > most ? population : most;
    }
    return most;
}

/* The squared distances, in grains, to LANES slots of one of the eight cells. */
QUENCH_INLINE words corner_distances(const struct well *well, const struct site *site,
                                     unsigned corner, uint32_t slot)
{
    const struct cell_block *block = cell_block(well, corner_cell(site, corner), slot);
    words xy = all_words(site->grains[0][corner & 1] | site->grains[1][corner >> 1 & 1] << 16);
    words z = all_words(site->grains[2][corner >> 2]);
    return square_halves((halves)load_words(block->xy + slot % BLOCK) - (halves)xy) +
           square_halves((halves)load_words(block->z + slot % BLOCK) - (halves)z);
}

/* How many spheres are in range of a site, or nearly so. It is never too few. */
QUENCH_INLINE unsigned count_near(const struct well *well, const struct site *site)
{
    const words near = all_words(well->near_grains);
    uint32_t slots = fullest_corner(well, site), slot = 0;
    unsigned count = 0;
    do {
#pragma GCC unroll 8
        for (unsigned corner = 0; corner < 8; corner++)
            count += count_bits(words_below(corner_distances(well, site, corner, slot), near));
        slot += LANES;
    } while (slot < slots);
    return count;
}

QUENCH_INLINE void cell_enter(struct well *well, uint32_t particle, uint32_t cell)
{
    uint32_t slot = well->population[cell];
    if (QUENCH_UNLIKELY(slot == well->cells.count * BLOCK) &&
        !quench_well_reserve_cells(well, slot + 1))
        slot--; /* out of memory: the run fails, and until then stays within bounds */
    well->population[cell] = slot + 1;
    cell_block(well, cell, slot)->particle[slot % BLOCK] = particle;
    well->spheres[particle].cell = cell;
    well->spheres[particle].slot = slot;
}

/* The cell's last sphere fills the gap. */
QUENCH_INLINE void cell_leave(struct well *well, uint32_t particle)
{
    uint32_t cell = well->spheres[particle].cell, slot = well->spheres[particle].slot;
    if (QUENCH_UNLIKELY(well->is_out_of_memory))
        return;
    uint32_t last = --well->population[cell];
    struct cell_block *gap = cell_block(well, cell, slot), *end = cell_block(well, cell, last);
    uint32_t filler = end->particle[last % BLOCK];
    gap->xy[slot % BLOCK] = end->xy[last % BLOCK];
    gap->z[slot % BLOCK] = end->z[last % BLOCK];
    gap->particle[slot % BLOCK] = filler;
    well->spheres[filler].slot = slot;
    end->z[last % BLOCK] = VACANT;
}

QUENCH_INLINE void cell_record(struct well *well, uint32_t particle, const struct site *site)
{
    uint32_t slot = well->spheres[particle].slot;
    struct cell_block *block = cell_block(well, site->cell, slot);
    block->xy[slot % BLOCK] = site->xy;
    block->z[slot % BLOCK] = site->z;
}

/* Moves a sphere, leaving its bonds to the caller. */
QUENCH_INLINE void place(struct well *well, uint32_t particle, const int64_t at[3],
                         const struct site *site)
{
    struct sphere *sphere = &well->spheres[particle];
    for (int k = 0; k < 3; k++)
        sphere->at[k] = at[k];
    if (sphere->cell != site->cell) {
        cell_leave(well, particle);
        cell_enter(well, particle, site->cell);
    }
    cell_record(well, particle, site);
}

#endif
