/* Renewing one sphere's neighbour list. What returns false has run out of memory. */
#ifndef QUENCH_EDMC_LIST_UPDATE_H
#define QUENCH_EDMC_LIST_UPDATE_H

#include "edmc/edmc_neighbour_list.h"
#include "edmc/lanes.h"
#include "particles/box.h"

QUENCH_INLINE bool row_add(struct quench_index_rows *rows, uint32_t row, uint32_t sphere)
{
    if (QUENCH_UNLIKELY(rows->length[row] == rows->stride) &&
        !quench_index_rows_widen(rows, rows->stride + 1))
        return false;
    row_of(rows, row)[rows->length[row]++] = sphere;
    return true;
}

QUENCH_INLINE void row_remove(struct quench_index_rows *rows, uint32_t row, uint32_t sphere)
{
    uint32_t *members = row_of(rows, row);
    for (uint32_t *block = members;; block += QUENCH_BLOCK) {
        unsigned found = 0;
#pragma GCC unroll 4
        for (unsigned at = 0; at < QUENCH_BLOCK; at += LANES)
            found |= words_equal(load_words(block + at), all_words(sphere)) << at;
        if (found) {
            block[lowest_bit(found)] = members[--rows->length[row]];
            return;
        }
    }
}

/* The cell of a point, first, and the other cells that touch it. Returns how many they are. */
QUENCH_INLINE uint32_t cells_around(const struct quench_edmc_list *list, const double point[3],
                                    uint32_t cells[27])
{
    uint32_t around[3][3], spans[3], stride = 1, count = 0;
    for (int k = 0; k < 3; k++) {
        double wrapped = quench_wrap(point[k], list->box[k]);
        uint32_t slots = list->slots[k];
        uint32_t slot = (uint32_t)(wrapped * list->cells_per_length[k]) % slots;
        around[k][0] = stride * slot;
        around[k][1] = stride * (slot + 1 == slots ? 0 : slot + 1);
        around[k][2] = stride * ((slot == 0 ? slots : slot) - 1);
        spans[k] = slots < 3 ? slots : 3;
        stride *= slots;
    }
    cells[0] = around[0][0] + around[1][0] + around[2][0];
    for (uint32_t z = 0; z < spans[2]; z++)
        for (uint32_t y = 0; y < spans[1]; y++) {
#pragma GCC unroll 3
            for (uint32_t x = 0; x < 3; x++)
                cells[count + x] = around[0][x] + around[1][y] + around[2][z];
            count += spans[0];
        }
    return count;
}

/* Copies the spheres of some cells to `nearby`, and counts them. */
QUENCH_INLINE uint32_t collect_nearby(struct quench_edmc_list *list, const uint32_t *cells,
                                      uint32_t count)
{
    const struct quench_index_rows rows = list->cells;
    uint32_t *end = list->nearby;
    for (uint32_t k = 0; k < count; k++) {
        uint32_t length = rows.length[cells[k]], at = 0;
        do
            memcpy(end + at, row_of(&rows, cells[k]) + at, QUENCH_BLOCK * sizeof *end);
        while (QUENCH_UNLIKELY((at += QUENCH_BLOCK) < length));
        end += length;
    }
    return (uint32_t)(end - list->nearby);
}

/* Keeps those of `nearby` that are neighbours of `own`, and counts them. */
QUENCH_INLINE uint32_t keep_neighbours(struct quench_edmc_list *list, struct quench_list_sphere own,
                                       uint32_t count)
{
    const float side[3] = {(float)list->box[0], (float)list->box[1], (float)list->box[2]};
    const float per_side[3] = {1 / side[0], 1 / side[1], 1 / side[2]};
    const float *spheres = (const float *)list->spheres;
    uint32_t *nearby = list->nearby, *end = nearby;
    for (uint32_t at = 0; at < count; at += LANES) {
        struct columns other = gather_columns(spheres, 4, nearby + at);
        floats x = nearest_image(other.x - own.centre[0], side[0], per_side[0]);
        floats y = nearest_image(other.y - own.centre[1], side[1], per_side[1]);
        floats z = nearest_image(other.z - own.centre[2], side[2], per_side[2]);
        floats reach = other.w + own.reach;
        unsigned near = floats_below(x * x + y * y + z * z, reach * reach);
        end = append_lanes(end, nearby + at, near & lanes_within(at, count));
    }
    return (uint32_t)(end - nearby);
}

/* Makes `nearby` a sphere's list, and tells the neighbours that it gains and loses. */
QUENCH_INLINE bool replace_list(struct quench_edmc_list *list, uint32_t sphere, uint32_t count)
{
    struct quench_index_rows *rows = &list->neighbours;
    if (QUENCH_UNLIKELY(count > rows->stride) && !quench_index_rows_widen(rows, count))
        return false;
    uint32_t *members = row_of(rows, sphere), *nearby = list->nearby;
    uint32_t old = rows->length[sphere], gained = 0, lost = 0;
    uint8_t *is_listed = list->is_listed;
    for (uint32_t k = 0; k < count; k++)
        is_listed[nearby[k]] = 1;
    for (uint32_t k = 0; k < old; k++) {
        uint32_t other = members[lost] = members[k];
        lost += !is_listed[other];
        is_listed[other] = 0;
    }
    for (uint32_t k = 0; k < lost; k++)
        row_remove(rows, members[k], sphere);
    for (uint32_t k = 0; k < count; k++) {
        uint32_t other = members[k] = nearby[gained] = nearby[k];
        gained += is_listed[other];
        is_listed[other] = 0;
    }
    rows->length[sphere] = count;
    for (uint32_t k = 0; k < gained; k++)
        if (!row_add(rows, nearby[k], sphere))
            return false;
    return true;
}

/* For a sphere that is in no cell. */
static bool list_insert(struct quench_edmc_list *list, uint32_t sphere, const double centre[3])
{
    struct quench_list_origin *origin = &list->origins[sphere];
    struct quench_list_sphere own = {
        .reach = (float)(0.5 * list->range * origin->diameter + list->half_skin + list->margin)};
    for (int k = 0; k < 3; k++) {
        origin->centre[k] = centre[k];
        own.centre[k] = (float)quench_wrap(centre[k], list->box[k]);
    }
    uint32_t cells[27], count = cells_around(list, centre, cells);
    list->spheres[sphere] = own;
    list->cell_of[sphere] = cells[0];
    count = keep_neighbours(list, own, collect_nearby(list, cells, count));
    return replace_list(list, sphere, count) &&
           row_add(&list->cells, list->cell_of[sphere], sphere);
}

QUENCH_INLINE void list_remove(struct quench_edmc_list *list, uint32_t sphere)
{
    row_remove(&list->cells, list->cell_of[sphere], sphere);
}

#endif
