/* Anchored neighbour lists. Each particle stays within a skin of its anchor, is filed in the cell
 * list at that anchor, and lists the particles whose anchors are near its own. One particle's list
 * can thus be renewed alone. The lists and their order depend on history and are not saved, so no
 * result may depend on them. */
#ifndef QUENCH_PARTICLES_VERLET_LIST_H
#define QUENCH_PARTICLES_VERLET_LIST_H

#include "particles/cell_list.h"

/* A row of 32-bit entries for each particle. */
struct quench_rows {
    uint32_t *entries;
    size_t stride;
};

/* Makes every row at least this long, keeping its entries. Failure marks the cell list. */
bool quench_rows_reserve(struct quench_rows *rows, struct quench_cell_list *cells, size_t length);

struct quench_verlet_list {
    struct quench_rows rows;
    uint32_t *length;
    int64_t (*anchor)[3];

    /* Lengths here are those of the box in which the cells were laid out. */
    double quantum[3];
    double skin, step; /* the lists serve a trial this far beyond the skin */
    double reach;      /* between listed anchors: the range, two skins and a step */
    double cover;      /* squared: a particle's list serves points this near its anchor */
    double search;     /* the range and one skin */

    uint32_t *found; /* by the last search */
    uint8_t *is_found;
    const struct quench_verlet_functions *functions;
};

struct quench_verlet_functions {
    /* Puts into `found` the particles other than `self` whose anchors are within `reach` of a
     * point, or nearly so. Returns their number. */
    uint32_t (*search)(struct quench_verlet_list *list, const struct quench_cell_list *cells,
                       const int64_t at[3], double reach, uint32_t self);

    /* Anchors a particle where it is, and lists it. A new one is in no cell yet. */
    void (*anchor)(struct quench_verlet_list *list, struct quench_cell_list *cells,
                   uint32_t particle, bool is_new);

    void (*remove)(struct quench_verlet_list *list, struct quench_cell_list *cells,
                   uint32_t particle);
};
QUENCH_ISA_DECLARE(const struct quench_verlet_functions, quench_verlet);

QUENCH_INLINE uint32_t *quench_row_of(const struct quench_rows *rows, uint32_t particle)
{
    return rows->entries + particle * rows->stride;
}

QUENCH_INLINE double quench_squared_from_anchor(const struct quench_verlet_list *list,
                                                uint32_t particle, const int64_t at[3])
{
    const int64_t *anchor = list->anchor[particle];
    double x = (double)(at[0] - anchor[0]) * list->quantum[0];
    double y = (double)(at[1] - anchor[1]) * list->quantum[1];
    double z = (double)(at[2] - anchor[2]) * list->quantum[2];
    return x * x + y * y + z * z;
}

#endif
