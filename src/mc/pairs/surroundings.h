/* Finding the particles round a member, and their energies with it in up to three places. Each
 * periodic image counts as a partner of its own. */
#ifndef QUENCH_MC_PAIRS_SURROUNDINGS_H
#define QUENCH_MC_PAIRS_SURROUNDINGS_H

#include "core/vector_math.h"
#include "mc/cells.h"
#include "mc/pairs/space.h"
#include "model/pairs.h"

enum { BEFORE, FORWARD, REVERSE };

/* Appends those within the range plus `extra` of the particle's position plus `by` quanta, but for
 * the particle itself and the members of `group`, which may be NULL. */
QUENCH_INLINE void gather(struct pairs *pairs, uint32_t particle, const int64_t by[3], double extra,
                          const struct quench_group *group)
{
    const struct quench_grid *grid = &pairs->grid;
    struct surroundings *near = &pairs->near;
    const int64_t *own = grid->spheres[particle].at;
    const int64_t at[3] = {own[0] + by[0], own[1] + by[1], own[2] + by[2]};
    struct site site = site_of(grid, at);
    site.near = grid_grains(grid, pairs->potential.range + extra);
    uint32_t slots = fullest_corner(grid, &site), count = near->count;
    size_t room = count + 8 * (size_t)slots + 2 * (size_t)BLOCK;
    if (QUENCH_UNLIKELY(room > near->capacity) && !quench_pairs_reserve(pairs, room))
        return;
    uint32_t *partner = near->partner;
    for (uint32_t slot = 0; slot < slots; slot += LANES) {
        struct finds finds;
        for (find_near(grid, &site, slot, &finds); finds.low | finds.high;) {
            uint32_t other = partner[count] = take_find(grid, &finds);
            count += group ? !quench_group_holds(group, other) : other != particle;
        }
    }
    for (uint32_t n = near->count; n < count; n++)
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            near->vector[k][n] =
                (double)(grid_difference(grid, at[k], grid->spheres[partner[n]].at[k], k) + by[k]) *
                grid->quantum[k];
    near->count = count;
}

QUENCH_INLINE void gather_here(struct pairs *pairs, uint32_t particle,
                               const struct quench_group *group)
{
    pairs->near.count = 0;
    gather(pairs, particle, (const int64_t[3]){0, 0, 0}, 0, group);
}

/* Fills a row of squared distances and one of energies for each of the particle's displacements.
 * A hard core gains the grid's clearance. */
QUENCH_INLINE void measure(struct pairs *pairs, uint32_t particle, const double (*by)[3], int rows)
{
    struct surroundings *near = &pairs->near;
    uint32_t padded = near->padded = (near->count + QUENCH_PAIRS - 1) & -QUENCH_PAIRS;
    const double *diameter = pairs->sizes.diameter;
    for (uint32_t n = 0; pairs->is_mixture && n < near->count; n++) {
        double sum = diameter[particle] + diameter[near->partner[n]];
        near->scale[n] = 4 / (sum * sum);
    }
    for (uint32_t n = 0; n < padded; n += QUENCH_PAIRS) {
#pragma GCC unroll 3
        for (int row = 0; row < rows; row++) {
            quench_pairs x = quench_pairs_load(near->vector[0] + n) - by[row][0];
            quench_pairs y = quench_pairs_load(near->vector[1] + n) - by[row][1];
            quench_pairs z = quench_pairs_load(near->vector[2] + n) - by[row][2];
            quench_pairs squared = x * x + y * y + z * z - pairs->grid.clearance;
            if (pairs->is_mixture)
                squared *= quench_pairs_load(near->scale + n);
            quench_pairs_store(near->squared + (size_t)row * padded + n, squared);
        }
    }
    pairs->potential.energies(&pairs->potential, near->squared, near->energy,
                              (size_t)rows * padded);
}

QUENCH_INLINE double energy_of(const struct pairs *pairs, int row, uint32_t n)
{
    return pairs->near.energy[(size_t)row * pairs->near.padded + n];
}

QUENCH_INLINE bool interacts(const struct pairs *pairs, int row, uint32_t n)
{
    return pairs->near.squared[(size_t)row * pairs->near.padded + n] <=
           pairs->potential.range * pairs->potential.range;
}

/* Rounds to a multiple of 2^-26. Sums of such numbers are exact up to 2^27, so they do not depend
 * on the order within cells, and beyond that no Metropolis test is in doubt. */
QUENCH_INLINE double summable(double value)
{
    return (value + 0x1.8p26) - 0x1.8p26;
}

/* A link forms with probability 1 - exp(-rise), that is, if the rise exceeds -log(uniform). */
QUENCH_INLINE void draw_thresholds(struct surroundings *near, uint32_t from, uint32_t to,
                                   uint32_t salt, uint32_t particle)
{
    for (uint32_t n = from; n < to; n += LANES) {
        words draw;
        quench_link_draw(draw, salt, particle, load_words(near->partner + n));
        store_floats(near->threshold + n, -logarithm(fine_uniform(draw)));
    }
}

/* Sorts the first `count` of near->chosen by partner: the one order that history cannot change. */
QUENCH_INLINE void sort_chosen(struct surroundings *near, uint32_t count)
{
    for (uint32_t c = 1; c < count; c++) {
        uint32_t moved = near->chosen[c], at = c;
        for (; at > 0 && near->partner[near->chosen[at - 1]] > near->partner[moved]; at--)
            near->chosen[at] = near->chosen[at - 1];
        near->chosen[at] = moved;
    }
}

QUENCH_INLINE quench_point vector_to(const struct surroundings *near, uint32_t n)
{
    return (quench_point){(float)near->vector[0][n], (float)near->vector[1][n],
                          (float)near->vector[2][n], 0};
}

#endif
