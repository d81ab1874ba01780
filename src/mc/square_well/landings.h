/* Where the seeds of a batch would land: site_of for many points at once, ahead of the attempts.
 * A landing holds until its seed moves, which makes the proposal stale. */
#ifndef QUENCH_MC_SQUARE_WELL_LANDINGS_H
#define QUENCH_MC_SQUARE_WELL_LANDINGS_H

#include "core/vector_math.h"
#include "mc/cells.h"
#include "mc/square_well/pass.h"

/* Truncation is symmetric, so the reverse shift undoes this one exactly. */
QUENCH_INLINE void shifted(const struct pass *pass, uint32_t particle, unsigned at, int64_t to[3])
{
    const struct well *well = pass->well;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        to[k] = well->grid.spheres[particle].at[k] +
                (int64_t)(pass->batch.shift[k][at] * well->grid.per_quantum[k]);
}

QUENCH_INLINE void locate_landings(const struct quench_grid *grid, struct landings *landings,
                                   unsigned first)
{
    words row[3][2], grains[3][2];
    uint32_t stride = 1;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        uint32_t cells = grid->cells_along[k], side = grid->cell_grains[k];
        words at = load_words(landings->at[k] + first), fraction = at * cells;
        words is_low = (words)((ints)fraction >= 0);
        words lower = scale_words(at, cells) + is_low, upper = lower + 1;
        row[k][0] = (lower + (cells & (words)((ints)lower < 0))) * stride;
        row[k][1] = (upper & ~(words)(upper == cells)) * stride;
        grains[k][0] = scale_words(fraction, side) + (side & is_low);
        grains[k][1] = (grains[k][0] - side) & 0xFFFF;
        stride *= cells;
    }
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++)
        store_words(landings->cell[corner] + first,
                    row[0][corner & 1] + row[1][corner >> 1 & 1] + row[2][corner >> 2]);
#pragma GCC unroll 4
    for (unsigned corner = 0; corner < 4; corner++)
        store_words(landings->xy[corner] + first,
                    grains[0][corner & 1] | grains[1][corner >> 1] << 16);
    store_words(landings->z[0] + first, grains[2][0]);
    store_words(landings->z[1] + first, grains[2][1]);
}

/* `wanted` has a bit a proposal. */
QUENCH_INLINE void prepare_landings(struct pass *pass, uint32_t wanted)
{
    struct landings *landings = &pass->landings;
    unsigned count = 0;
    for (; wanted; wanted &= wanted - 1, count++) {
        unsigned at = lowest_bit(wanted);
        int64_t to[3];
        shifted(pass, pass->batch.seed[at], at, to);
        landings->place[at] = (uint8_t)count;
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            landings->at[k][count] = (uint32_t)to[k];
    }
    for (unsigned first = 0; first < count; first += LANES)
        locate_landings(&pass->well->grid, landings, first);
}

QUENCH_INLINE unsigned count_near_landing(const struct pass *pass, unsigned at)
{
    const struct landings *landings = &pass->landings;
    const unsigned place = landings->place[at];
    struct site site = {.near = pass->well->grid.near_grains};
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++) {
        site.corner[corner] = landings->cell[corner][place];
        site.corner_xy[corner % 4] = landings->xy[corner % 4][place];
        site.corner_z[corner / 4] = landings->z[corner / 4][place];
    }
    return count_near(&pass->well->grid, &site);
}

#endif
