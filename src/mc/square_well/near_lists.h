/* The lists of the listed strategy (struct near_lists), and exact measurements through them. */
#ifndef QUENCH_MC_SQUARE_WELL_NEAR_LISTS_H
#define QUENCH_MC_SQUARE_WELL_NEAR_LISTS_H

#include <stdlib.h>

#include "mc/square_well/links.h"
#include "particles/cell_search.h"

QUENCH_INLINE uint32_t *near_row(const struct near_lists *lists, uint32_t owner)
{
    return lists->rows + (size_t)owner * lists->stride;
}

QUENCH_INLINE uint32_t near_count(const struct near_lists *lists, uint32_t owner)
{
    return lists->anchors[owner][LENGTH];
}

/* The exact squared distance between two points that are near each other. */
QUENCH_INLINE double squared_between(const struct well *well, quench_fixed_point a,
                                     quench_fixed_point b)
{
    const quench_fixed_point apart = b - a;
    return fixed_squared(&well->cells,
                         (int64_t[3]){(int32_t)apart[0], (int32_t)apart[1], (int32_t)apart[2]});
}

QUENCH_INLINE bool is_bonded(const struct well *well, uint32_t a, uint32_t b)
{
    const quench_fixed_point *points = well->lists.points;
    return squared_between(well, points[a], points[b]) <= well_between(well, a, b).range_squared;
}

/* The weight of the bonds that a sphere would have at a point within a step of its own, added up in
 * the order of its partners. NaN if it would overlap. */
static double weight_at(const struct well *well, uint32_t owner, quench_fixed_point point)
{
    const struct near_lists *lists = &well->lists;
    const uint32_t *row = near_row(lists, owner);
    double weight = 0;
    bool overlaps = false;
    for (uint32_t slot = 0; slot < near_count(lists, owner); slot++) {
        double squared = squared_between(well, point, lists->points[row[slot]]);
        const struct pair_well pair = well_between(well, owner, row[slot]);
        overlaps |= squared < pair.core_squared;
        weight += (squared <= pair.range_squared) * pair.weight;
    }
    return overlaps ? NAN : weight;
}

/* Makes the rows at least this long. Failure marks the cell list. */
static bool widen_rows(struct well *well, uint32_t length)
{
    struct near_lists *lists = &well->lists;
    uint32_t stride = (length + BLOCK - 1) / BLOCK * BLOCK;
    uint32_t *rows = quench_allocate((size_t)well->cells.count * stride, sizeof *rows);
    if (!rows ||
        !quench_reallocate(&lists->pairs, QUENCH_BATCH * (stride + 1) + BLOCK, sizeof *rows)) {
        free(rows);
        well->cells.is_out_of_memory = true;
        return false;
    }
    for (uint32_t i = 0; i < well->cells.count; i++)
        for (uint32_t slot = 0; slot < stride; slot++)
            rows[(size_t)i * stride + slot] = slot < lists->stride ? near_row(lists, i)[slot] : i;
    free(lists->rows);
    lists->rows = rows;
    lists->stride = stride;
    return true;
}

/* Adds to a sorted list. */
QUENCH_INLINE void insert_sorted(uint32_t *list, uint32_t length, uint32_t entry)
{
    for (; length > 0 && list[length - 1] > entry; length--)
        list[length] = list[length - 1];
    list[length] = entry;
}

QUENCH_INLINE void near_insert(struct well *well, uint32_t owner, uint32_t partner)
{
    struct near_lists *lists = &well->lists;
    uint32_t length = near_count(lists, owner);
    if (QUENCH_UNLIKELY(length == lists->stride) && !widen_rows(well, length + 1))
        return;
    insert_sorted(near_row(lists, owner), length, partner);
    lists->anchors[owner][LENGTH]++;
}

QUENCH_INLINE void near_remove(struct near_lists *lists, uint32_t owner, uint32_t partner)
{
    uint32_t *row = near_row(lists, owner), length = --lists->anchors[owner][LENGTH];
    for (uint32_t slot = 0; slot < length; slot++)
        row[slot] = row[slot + (row[slot] >= partner)];
    row[length] = owner;
}

/* The cells were searched for the widest pair, in one period of the box. */
QUENCH_INLINE bool deserves_listing(const struct well *well, uint32_t a, uint32_t b)
{
    if (!fixed_is_same_period(&well->cells, well->cells.spheres[a].at, well->cells.spheres[b].at))
        return false;
    if (!IS_MIXED)
        return true;
    const struct near_lists *lists = &well->lists;
    const struct pair_well pair = well_between(well, a, b);
    double reach = sqrt(fmax(pair.core_squared, pair.range_squared)) + near_margin(lists);
    return squared_between(well, lists->anchors[a], lists->anchors[b]) <= reach * reach;
}

/* Puts into lists.found, sorted, those whom a sphere at its anchor's site must list. */
QUENCH_INLINE uint32_t find_partners(struct well *well, uint32_t particle, const struct site *site)
{
    uint32_t count = 0;
    for (uint32_t slot = 0, slots = fullest_corner(&well->cells, site); slot < slots;
         slot += LANES) {
        struct finds finds;
        for (find_near(&well->cells, site, slot, &finds); finds.low | finds.high;) {
            uint32_t other = take_find(&well->cells, &finds);
            if (other != particle && deserves_listing(well, particle, other))
                insert_sorted(well->lists.found, count++, other);
        }
    }
    return count;
}

/* Anchors a sphere where it is, and renews its list. Returns the proposals whose seed is that
 * sphere or one that it now lists. */
static uint32_t relist(struct well *well, uint32_t particle)
{
    struct near_lists *lists = &well->lists;
    const uint32_t length = near_count(lists, particle), *found = lists->found;
    const int64_t *at = catch_up(well, particle);
    const struct site site = site_of(&well->cells, at);
    uint32_t seeded = lists->points[particle][SEEDED];
    lists->anchors[particle] = lists->points[particle];
    lists->anchors[particle][LENGTH] = length;
    const uint32_t count = find_partners(well, particle, &site);
    place(&well->cells, particle, at, &site);
    for (uint32_t old = 0, new = 0;
         (old < length || new < count) && !well->cells.is_out_of_memory;) {
        uint32_t was = old < length ? near_row(lists, particle)[old] : UINT32_MAX;
        uint32_t is = new < count ? found[new] : UINT32_MAX;
        if (was < is)
            near_remove(lists, was, particle);
        if (is < was)
            near_insert(well, is, particle);
        old += was <= is;
        new += is <= was;
    }
    if (QUENCH_UNLIKELY(count > lists->stride) && !widen_rows(well, count))
        return seeded;
    uint32_t *row = near_row(lists, particle);
    for (uint32_t slot = 0; slot < length; slot += LANES)
        store_words(row + slot, all_words(particle));
    for (uint32_t slot = 0; slot < count; slot++) {
        row[slot] = found[slot];
        seeded |= lists->points[found[slot]][SEEDED];
    }
    lists->anchors[particle][LENGTH] = count;
    return seeded;
}

QUENCH_INLINE bool has_strayed(const struct well *well, uint32_t particle, quench_fixed_point point)
{
    const struct near_lists *lists = &well->lists;
    return squared_between(well, lists->anchors[particle], point) > lists->skin * lists->skin;
}

#endif
