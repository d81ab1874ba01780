/* Where the seeds of a batch would land: site_of for many points at once, ahead of the attempts.
 * They hold until the seed moves, which makes the proposal stale. */
#ifndef QUENCH_MC_SQUARE_WELL_TRIAL_CELLS_H
#define QUENCH_MC_SQUARE_WELL_TRIAL_CELLS_H

#include "core/vector_math.h"
#include "mc/square_well/coarse_count.h"

QUENCH_INLINE void shifted(const struct pass *pass, uint32_t particle, unsigned at, int64_t to[3])
{
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        to[k] = pass->well->cells.spheres[particle].at[k] + shift_quanta(pass, at, k);
}

QUENCH_INLINE void locate_trial_cells(const struct quench_cell_list *cells,
                                      struct trial_cells *trials, unsigned first)
{
    words row[3][2], grains[3][2];
    uint32_t stride = 1;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        uint32_t along = cells->cells_along[k], side = cells->cell_grains[k];
        words at = load_words(trials->at[k] + first), fraction = at * along;
        words is_low = (words)((ints)fraction >= 0);
        words lower = scale_words(at, along) + is_low, upper = lower + 1;
        row[k][0] = (lower + (along & (words)((ints)lower < 0))) * stride;
        row[k][1] = (upper & ~(words)(upper == along)) * stride;
        grains[k][0] = scale_words(fraction, side) + (side & is_low);
        grains[k][1] = (grains[k][0] - side) & 0xFFFF;
        stride *= along;
    }
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++)
        store_words(trials->cell[corner] + first,
                    row[0][corner & 1] + row[1][corner >> 1 & 1] + row[2][corner >> 2]);
#pragma GCC unroll 4
    for (unsigned corner = 0; corner < 4; corner++)
        store_words(trials->xy[corner] + first,
                    grains[0][corner & 1] | grains[1][corner >> 1] << 16);
    store_words(trials->z[0] + first, grains[2][0]);
    store_words(trials->z[1] + first, grains[2][1]);
}

/* `wanted` has a bit a proposal. */
QUENCH_INLINE void prepare_trial_cells(struct pass *pass, uint32_t wanted)
{
    struct trial_cells *trials = &pass->trials;
    unsigned count = 0;
    for (; wanted; wanted &= wanted - 1, count++) {
        unsigned at = lowest_bit(wanted);
        int64_t to[3];
        shifted(pass, pass->batch.seed[at], at, to);
        trials->place[at] = (uint8_t)count;
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            trials->at[k][count] = (uint32_t)to[k];
    }
    for (unsigned first = 0; first < count; first += LANES)
        locate_trial_cells(&pass->well->cells, trials, first);
}

/* As count_others, where a proposal would take its seed. */
QUENCH_INLINE int count_near_trial(const struct pass *pass, unsigned at)
{
    const struct trial_cells *trials = &pass->trials;
    const unsigned place = trials->place[at];
    struct site site = {.near = near_grains_of(pass->well, pass->batch.seed[at])};
#pragma GCC unroll 8
    for (unsigned corner = 0; corner < 8; corner++) {
        site.corner[corner] = trials->cell[corner][place];
        site.corner_xy[corner % 4] = trials->xy[corner % 4][place];
        site.corner_z[corner / 4] = trials->z[corner / 4][place];
    }
    return count_others(pass, pass->batch.seed[at], &site, pass->stays_near);
}

#endif
