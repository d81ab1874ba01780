/* Neighbour lists. Each sphere has a home, a ball that its centre stays in, and its neighbours are
 * the spheres that it could meet while both stay at home. On leaving, it takes a new home where it
 * stands (Smallenburg, Eur. Phys. J. E 45, 22). A grid of cells holds the homes. */
#ifndef QUENCH_EDMC_HOMES_H
#define QUENCH_EDMC_HOMES_H

#include <stdint.h>

#include <quench/frame.h>

#include "core/isa.h"

/* Lists of spheres, each with room for `stride`, which grows when any list needs it to. A list may
 * be read in whole blocks: what lies beyond its end is stale, but is always some sphere. */
enum { QUENCH_BLOCK = 16 };

struct quench_rows {
    uint32_t *members, *length;
    size_t count, stride;
};

struct quench_home {
    double centre[3]; /* not wrapped, like the flight */
    double diameter;
};

/* A home in single precision and within the box. Homes are neighbours within the sum of reaches. */
struct quench_anchor {
    float centre[3], reach;
};

struct quench_homes {
    size_t count;
    double box[3], range, mean_diameter;
    double radius; /* of every home */
    double margin; /* for single precision, in a reach */
    struct quench_home *homes;
    struct quench_anchor *anchors;
    struct quench_rows neighbours, cells;
    uint32_t *cell_of;
    /* A dilute box has more cells than are worth storing, so the grid is folded onto itself. */
    uint32_t slots[3];
    double cells_per_length[3];
    uint32_t *nearby;   /* scratch, for all spheres and two blocks */
    uint8_t *is_listed; /* scratch, left zeroed */
};

int quench_homes_create(struct quench_homes *homes, const struct quench_frame *frame, double range,
                        struct quench_error *error);

/* Empties the lists and the cells, and lays out the grid for the present radius. */
bool quench_homes_clear(struct quench_homes *homes);

/* Changes the radius towards the one at which lists like the present ones would have the best
 * length. True if they were far too short. Clear the homes afterwards. */
bool quench_homes_adapt(struct quench_homes *homes);

bool quench_rows_widen(struct quench_rows *rows, size_t length);

void quench_homes_free(struct quench_homes *homes);

QUENCH_INLINE uint32_t *row_of(const struct quench_rows *rows, uint32_t row)
{
    return rows->members + row * rows->stride;
}

#endif
