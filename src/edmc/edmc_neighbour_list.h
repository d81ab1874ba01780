/* Verlet lists that are renewed one sphere at a time (Smallenburg, Eur. Phys. J. E 45, 22). A
 * sphere's origin is where it stood when its list was made. Its neighbours are the spheres that it
 * could meet while both stay within half the skin of their origins, and on going further it gets a
 * new list. A cell list holds the origins. */
#ifndef QUENCH_EDMC_NEIGHBOUR_LIST_H
#define QUENCH_EDMC_NEIGHBOUR_LIST_H

#include <stdint.h>

#include <quench/frame.h>

#include "core/isa.h"

/* Lists of spheres, each with room for `stride`, which grows when any list needs it to. A list may
 * be read in whole blocks: what lies beyond its end is stale, but is always some sphere. */
enum { QUENCH_BLOCK = 16 };

struct quench_index_rows {
    uint32_t *members, *length;
    size_t count, stride;
};

struct quench_list_origin {
    double centre[3]; /* not wrapped, like the flight */
    double diameter;
};

/* An origin in single precision and within the box. Two are neighbours within their two reaches. */
struct quench_list_sphere {
    float centre[3], reach;
};

struct quench_edmc_list {
    size_t count;
    double box[3], range, mean_diameter, largest_diameter;
    int dimensions;
    double half_skin;
    double margin; /* for single precision, in a reach */
    struct quench_list_origin *origins;
    struct quench_list_sphere *spheres;
    struct quench_index_rows neighbours, cells;
    uint32_t *cell_of;
    /* A dilute box has more cells than are worth storing, so the grid is folded onto itself. */
    uint32_t slots[3];
    double cells_per_length[3];
    uint32_t *nearby;   /* scratch, for all spheres and two blocks */
    uint8_t *is_listed; /* scratch, left zeroed */
};

int quench_edmc_list_create(struct quench_edmc_list *list, const struct quench_frame *frame,
                            double range, struct quench_error *error);

/* Empties the lists and the cells, and lays out the grid for the present skin. */
bool quench_edmc_list_clear(struct quench_edmc_list *list);

/* Changes the skin towards the one at which lists like the present ones would have the best
 * length. True if they were far too short. Clear the lists afterwards. */
bool quench_edmc_list_adapt(struct quench_edmc_list *list);

bool quench_index_rows_widen(struct quench_index_rows *rows, size_t length);

void quench_edmc_list_free(struct quench_edmc_list *list);

QUENCH_INLINE uint32_t *row_of(const struct quench_index_rows *rows, uint32_t row)
{
    return rows->members + row * rows->stride;
}

#endif
