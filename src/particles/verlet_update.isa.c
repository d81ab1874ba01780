/* Searching the anchors, and renewing one particle's list. */
#include "particles/cell_search.h"
#include "particles/gather.h"
#include "particles/verlet_list.h"

/* Where one cell spans the box, it is seen from two sides and may yield a particle twice. */
static uint32_t sift(struct quench_verlet_list *list, const struct quench_cell_list *cells,
                     const int64_t at[3], uint32_t count)
{
    uint32_t kept = 0;
    for (uint32_t n = 0; n < count; n++) {
        uint32_t other = list->found[kept] = list->found[n];
        bool keeps = !list->is_found[other] && fixed_is_same_period(cells, at, list->anchor[other]);
        list->is_found[other] |= keeps;
        kept += keeps;
    }
    for (uint32_t n = 0; n < kept; n++)
        list->is_found[list->found[n]] = 0;
    return kept;
}

/* Discs lie on the floor of the upper four cells, so they skip the first four corners. */
QUENCH_INLINE uint32_t search_corners(const struct quench_cell_list *cells, const int64_t at[3],
                                      double reach, uint32_t self, unsigned first, uint32_t *found)
{
    const struct site site = site_of(cells, at);
    const words near = all_words(grains_within(cells, reach));
    uint32_t slots = fullest_corner(cells, &site), count = 0;
    for (uint32_t slot = 0; slot < slots; slot += LANES) {
#pragma GCC unroll 8
        for (unsigned corner = first; corner < 8; corner++) {
            words others =
                load_words(cell_block(cells, site.corner[corner], slot)->particle + slot % BLOCK);
            unsigned bits = words_below(corner_distances(cells, &site, corner, slot), near);
            count +=
                store_chosen(found + count, others, bits & ~words_equal(others, all_words(self)));
        }
    }
    return count;
}

/* A cube that is one cell is 2^14 grains wide, so differences wrap when they are shifted by two. */
static uint32_t search_cube(const struct quench_cell_list *cells, const int64_t at[3], double reach,
                            uint32_t self, uint32_t *found)
{
    typedef int16_t signed_halves __attribute__((vector_size(4 * LANES)));
    const words xy = all_words((uint32_t)at[0] >> 18 | (uint32_t)at[1] >> 18 << 16);
    const words z = all_words((uint32_t)at[2] >> 18), near = all_words(grains_within(cells, reach));
    uint32_t count = 0;
    for (uint32_t slot = 0, slots = cells->population[0]; slot < slots; slot += LANES) {
        const struct cell_block *block = cell_block(cells, 0, slot);
        halves across = ((halves)load_words(block->xy + slot % BLOCK) - (halves)xy) << 2;
        halves up = ((halves)load_words(block->z + slot % BLOCK) - (halves)z) << 2;
        words squared = square_halves((halves)((signed_halves)across >> 2)) +
                        square_halves((halves)((signed_halves)up >> 2));
        words others = load_words(block->particle + slot % BLOCK);
        unsigned bits = words_below(squared, near) & ~words_equal(others, all_words(self));
        count += store_chosen(found + count, others, bits & lanes_in_use(slots - slot));
    }
    return count;
}

static uint32_t search(struct quench_verlet_list *list, const struct quench_cell_list *cells,
                       const int64_t at[3], double reach, uint32_t self)
{
    const bool is_flat = cells->dimensions == 2;
    const uint32_t *grains = cells->cell_grains;
    if (cells->cell_count == 1 && !cells->is_folded && grains[0] == GRAINS && grains[1] == GRAINS &&
        (grains[2] == GRAINS || is_flat))
        return search_cube(cells, at, reach, self, list->found);
    uint32_t count = is_flat ? search_corners(cells, at, reach, self, 4, list->found)
                             : search_corners(cells, at, reach, self, 0, list->found);
    const uint32_t *along = cells->cells_along;
    if (along[0] > 1 && along[1] > 1 && (along[2] > 1 || is_flat) && !cells->is_folded)
        return count;
    return sift(list, cells, at, count);
}

QUENCH_INLINE void add(struct quench_verlet_list *list, struct quench_cell_list *cells,
                       uint32_t owner, uint32_t other)
{
    if (list->length[owner] < list->rows.stride ||
        quench_rows_reserve(&list->rows, cells, list->length[owner] + 1))
        quench_row_of(&list->rows, owner)[list->length[owner]++] = other;
}

QUENCH_INLINE void drop(struct quench_verlet_list *list, uint32_t owner, uint32_t other)
{
    uint32_t *row = quench_row_of(&list->rows, owner), length = list->length[owner];
    for (uint32_t slot = 0; slot < length; slot += LANES) {
        unsigned bits = words_equal(load_words(row + slot), all_words(other));
        if (bits) {
            row[slot + lowest_bit(bits)] = row[--list->length[owner]];
            return;
        }
    }
}

static void anchor(struct quench_verlet_list *list, struct quench_cell_list *cells,
                   uint32_t particle, bool is_new)
{
    if (cells->is_out_of_memory)
        return;
    const int64_t *at = memcpy(list->anchor[particle], cells->spheres[particle].at, 3 * sizeof *at);
    const struct site site = site_of(cells, at);
    if (is_new) {
        list->length[particle] = 0;
        cell_enter(cells, particle, site.cell);
    }
    place(cells, particle, at, &site);

    /* Only the lists of those that come or go need to change. */
    uint32_t count = search(list, cells, at, list->reach, particle), kept = 0, *found = list->found;
    uint32_t *row = quench_row_of(&list->rows, particle), *lost = found + count, losses = 0,
             gains = 0;
    uint8_t *is_found = list->is_found;
    for (uint32_t n = 0; n < count; n++)
        is_found[found[n]] = 1;
    for (uint32_t slot = 0, length = list->length[particle]; slot < length; slot++) {
        uint32_t other = row[kept] = lost[losses] = row[slot];
        kept += is_found[other];
        losses += !is_found[other];
        is_found[other] = 0;
    }
    list->length[particle] = kept;
    for (uint32_t n = 0; n < count; n++) {
        uint32_t other = found[gains] = found[n];
        gains += is_found[other];
        is_found[other] = 0;
    }
    for (uint32_t n = 0; n < losses; n++)
        drop(list, lost[n], particle);
    for (uint32_t n = 0; n < gains; n++) {
        add(list, cells, particle, found[n]);
        add(list, cells, found[n], particle);
    }
}

static void remove_particle(struct quench_verlet_list *list, struct quench_cell_list *cells,
                            uint32_t particle)
{
    for (uint32_t slot = 0; slot < list->length[particle]; slot++)
        drop(list, quench_row_of(&list->rows, particle)[slot], particle);
    cell_leave(cells, particle);
}

const struct quench_verlet_functions QUENCH_ISA_SYMBOL(quench_verlet) = {search, anchor,
                                                                         remove_particle};
