/* Neighbour search. Cells are at least twice the range wide, so the eight round the nearest
 * corner hold every neighbour, and one vector operation measures a whole cell. */
#ifndef QUENCH_PARTICLES_CELL_SEARCH_H
#define QUENCH_PARTICLES_CELL_SEARCH_H

#include "core/vector.h"
#include "particles/cell_list.h"

QUENCH_INLINE struct cell_block *cell_block(const struct quench_cell_list *cells, uint32_t cell,
                                            uint32_t slot)
{
    return (struct cell_block *)(slot < BLOCK ? cells->blocks.first
                                              : cells->blocks.plane[slot / BLOCK]) +
           cell;
}

/* A point's own cell, and the eight that surround it. */
struct site {
    uint32_t cell, xy, z;
    uint32_t near;      /* how far to look, in grains squared; a caller may shorten it */
    uint32_t corner[8]; /* the cells, with x running fastest */
    uint32_t corner_xy[4], corner_z[2]; /* the point as each of them sees it */
};

QUENCH_INLINE struct site site_of(const struct quench_cell_list *cells, const int64_t at[3])
{
    struct site site = {.near = cells->near_grains};
    uint32_t stride = 1, within[3], row[3][2], grains[3][2];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        uint32_t along = cells->cells_along[k], side = cells->cell_grains[k];
        uint64_t scaled = (uint64_t)(uint32_t)at[k] * along;
        uint32_t own = (uint32_t)(scaled >> 32), is_low = ~(uint32_t)scaled >> 31;
        uint32_t lower = own - is_low, upper = lower + 1;
        within[k] = (uint32_t)((uint64_t)(uint32_t)scaled * side >> 32);
        site.cell += own * stride;
        row[k][0] = (lower < along - 1 ? lower : along - 1) * stride;
        row[k][1] = (upper < along ? upper : 0) * stride;
        grains[k][0] = within[k] + (side & -is_low);
        grains[k][1] = (grains[k][0] - side) & 0xFFFF;
        stride *= along;
    }
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++) {
        site.corner[corner] = row[0][corner & 1] + row[1][corner >> 1 & 1] + row[2][corner >> 2];
        site.corner_xy[corner % 4] = grains[0][corner & 1] | grains[1][corner >> 1 & 1] << 16;
        site.corner_z[corner / 4] = grains[2][corner >> 2];
    }
    site.xy = within[0] | within[1] << 16;
    site.z = within[2];
    return site;
}

QUENCH_INLINE uint32_t fullest_corner(const struct quench_cell_list *cells, const struct site *site)
{
    uint32_t most = 0;
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++) {
        uint32_t population = cells->population[site->corner[corner]];
        most = population > most ? population : most;
    }
    return most;
}

/* The squared distances, in grains, to LANES slots of one of the eight cells. */
QUENCH_INLINE words corner_distances(const struct quench_cell_list *cells, const struct site *site,
                                     unsigned corner, uint32_t slot)
{
    const struct cell_block *block = cell_block(cells, site->corner[corner], slot);
    words xy = all_words(site->corner_xy[corner % 4]);
    words z = all_words(site->corner_z[corner / 4]);
    return square_halves((halves)load_words(block->xy + slot % BLOCK) - (halves)xy) +
           square_halves((halves)load_words(block->z + slot % BLOCK) - (halves)z);
}

/* How many spheres are in range of a site, or nearly so. It is never too few. */
QUENCH_INLINE unsigned count_near(const struct quench_cell_list *cells, const struct site *site)
{
    const words near = all_words(site->near);
    uint32_t slots = fullest_corner(cells, site), slot = 0;
    unsigned count = 0;
    do {
#pragma GCC unroll 8
        for (unsigned corner = 0; corner < 8; corner++)
            count += count_bits(words_below(corner_distances(cells, site, corner, slot), near));
        slot += LANES;
    } while (slot < slots);
    return count;
}

/* The spheres near a site among LANES slots of each of its eight cells, 16 bits per cell. */
struct finds {
    uint64_t low, high;
    uint32_t cell[8], slot;
};

QUENCH_INLINE void find_near(const struct quench_cell_list *cells, const struct site *site,
                             uint32_t slot, struct finds *finds)
{
    const words near = all_words(site->near);
    uint64_t found[2] = {0, 0};
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++) {
        finds->cell[corner] = site->corner[corner];
        uint64_t bits = words_below(corner_distances(cells, site, corner, slot), near);
        found[corner / 4] |= bits << (corner % 4 * 16);
    }
    finds->low = found[0];
    finds->high = found[1];
    finds->slot = slot;
}

/* Only while finds->low | finds->high. */
QUENCH_INLINE uint32_t take_find(const struct quench_cell_list *cells, struct finds *finds)
{
    bool is_high = !finds->low;
    unsigned bit = lowest_bit(is_high ? finds->high : finds->low) + 64 * is_high;
    finds->high &= finds->high - is_high;
    finds->low &= finds->low - 1;
    return cell_block(cells, finds->cell[bit / 16], finds->slot)
        ->particle[finds->slot % BLOCK + bit % 16];
}

QUENCH_INLINE void cell_enter(struct quench_cell_list *cells, uint32_t particle, uint32_t cell)
{
    uint32_t slot = cells->population[cell];
    if (QUENCH_UNLIKELY(slot == cells->blocks.count * BLOCK) &&
        !quench_cell_list_reserve(cells, slot + 1))
        slot--; /* out of memory: the run fails, and until then stays within bounds */
    cells->population[cell] = slot + 1;
    cell_block(cells, cell, slot)->particle[slot % BLOCK] = particle;
    cells->spheres[particle].cell = cell;
    cells->spheres[particle].slot = slot;
}

/* The cell's last sphere fills the gap. */
QUENCH_INLINE void cell_leave(struct quench_cell_list *cells, uint32_t particle)
{
    uint32_t cell = cells->spheres[particle].cell, slot = cells->spheres[particle].slot;
    if (QUENCH_UNLIKELY(cells->is_out_of_memory))
        return;
    uint32_t last = --cells->population[cell];
    struct cell_block *gap = cell_block(cells, cell, slot), *end = cell_block(cells, cell, last);
    uint32_t filler = end->particle[last % BLOCK];
    gap->xy[slot % BLOCK] = end->xy[last % BLOCK];
    gap->z[slot % BLOCK] = end->z[last % BLOCK];
    gap->particle[slot % BLOCK] = filler;
    cells->spheres[filler].slot = slot;
    end->z[last % BLOCK] = VACANT;
}

QUENCH_INLINE void cell_record(struct quench_cell_list *cells, uint32_t particle,
                               const struct site *site)
{
    uint32_t slot = cells->spheres[particle].slot;
    struct cell_block *block = cell_block(cells, site->cell, slot);
    block->xy[slot % BLOCK] = site->xy;
    block->z[slot % BLOCK] = site->z;
}

/* Moves a sphere to a point, whose site is given. */
QUENCH_INLINE void place(struct quench_cell_list *cells, uint32_t particle, const int64_t at[3],
                         const struct site *site)
{
    struct sphere *sphere = &cells->spheres[particle];
    for (int k = 0; k < 3; k++)
        sphere->at[k] = at[k];
    if (sphere->cell != site->cell) {
        cell_leave(cells, particle);
        cell_enter(cells, particle, site->cell);
    }
    cell_record(cells, particle, site);
}

/* Moves a sphere to `at`, and leaves its old position there. */
QUENCH_INLINE void swap_position(struct quench_cell_list *cells, uint32_t particle, int64_t at[3])
{
    const int64_t to[3] = {at[0], at[1], at[2]};
    const struct site site = site_of(cells, to);
    memcpy(at, cells->spheres[particle].at, sizeof to);
    place(cells, particle, to, &site);
}

QUENCH_INLINE void fill_cells(struct quench_cell_list *cells)
{
    for (uint32_t i = 0; i < cells->count; i++) {
        const struct site site = site_of(cells, cells->spheres[i].at);
        cell_enter(cells, i, site.cell);
        cell_record(cells, i, &site);
    }
}

#endif
