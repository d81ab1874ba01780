/* Counting a sphere's neighbours from the cells' coarse coordinates alone. If the count equals the
 * bonds that are known, the bonded strategy needs no exact search. */
#ifndef QUENCH_MC_SQUARE_WELL_COARSE_COUNT_H
#define QUENCH_MC_SQUARE_WELL_COARSE_COUNT_H

#include "mc/square_well/links.h"
#include "particles/cell_search.h"

enum { OVERLAPS = -1, MOST_CANDIDATES = 256 };

/* How far to search round a sphere, for site.near. */
QUENCH_INLINE uint32_t near_grains_of(const struct well *well, uint32_t particle)
{
    return IS_MIXED ? grains_within(&well->cells, well->mixture.reach[particle])
                    : well->cells.near_grains;
}

/* The spheres near a site, and their squared distances in grains. */
struct candidates {
    uint32_t particle[MOST_CANDIDATES + LANES], squared[MOST_CANDIDATES + LANES];
};

/* Returns their number, or more than MOST_CANDIDATES if they might not fit. */
QUENCH_INLINE uint32_t find_candidates(const struct quench_cell_list *cells,
                                       const struct site *site, struct candidates *found)
{
    uint32_t slots = fullest_corner(cells, site), slot = 0, count = 0;
    do {
        if (QUENCH_UNLIKELY(count + 8 * LANES > MOST_CANDIDATES))
            return MOST_CANDIDATES + 1;
#pragma GCC unroll 8
        for (unsigned corner = 0; corner < 8; corner++) {
            const uint32_t *particles = cell_block(cells, site->corner[corner], slot)->particle;
            const words squared = corner_distances(cells, site, corner, slot);
            const unsigned near = words_below(squared, all_words(site->near));
            store_chosen(found->squared + count, squared, near);
            count +=
                store_chosen(found->particle + count, load_words(particles + slot % BLOCK), near);
        }
        slot += LANES;
    } while (slot < slots);
    store_words(found->particle + count, all_words(0));
    store_words(found->squared + count, all_words(0));
    return count;
}

/* In a mixture many of the near spheres are out of their own pair's range. */
QUENCH_INLINE int count_in_own_range(const struct pass *pass, uint32_t particle,
                                     const struct site *site)
{
    const struct quench_cell_list *cells = &pass->well->cells;
    struct candidates found;
    const uint32_t count = find_candidates(cells, site, &found);
    if (QUENCH_UNLIKELY(count > MOST_CANDIDATES))
        return (int)cells->count;
    /* A distance is off by less than five grains. */
    const float area = (float)(1 / (cells->per_grain * cells->per_grain));
    const float slack = area * (10 * sqrtf((float)site->near) + 25);
    unsigned others = 0, overlaps = 0;
    uint32_t first = 0;
    do {
        struct spokes s;
        name_spokes(pass, &s, particle, found.particle + first);
        const floats squared = to_floats(load_words(found.squared + first)) * area;
        const floats least = squared - slack, most = squared + slack;
        const unsigned lanes =
            lanes_in_use(count - first) & ~words_equal(s.partner, all_words(particle));
        others +=
            count_bits(set_bits(maybe_below(least, s.range) | maybe_below(least, s.core)) & lanes);
        overlaps |= set_bits(surely_below(most, s.core)) & lanes;
    } while ((first += LANES) < count);
    return overlaps && !pass->is_folded ? OVERLAPS : (int)others;
}

/* How many others a sphere at a site could touch or be bonded to. It is never too few. Only in a
 * mixture can it be OVERLAPS instead. `is_near` says that the sphere is filed near the site. */
QUENCH_INLINE int count_others(const struct pass *pass, uint32_t particle, const struct site *site,
                               bool is_near)
{
    return IS_MIXED ? count_in_own_range(pass, particle, site)
                    : (int)count_near(&pass->well->cells, site) - is_near;
}

#endif
