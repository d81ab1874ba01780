/* Positions in fixed point, sorted into cells: what all off-lattice Monte Carlo shares.
 *
 * Coordinates are 64-bit numbers that are never wrapped, so translations are exactly reversible
 * and displacements need no bookkeeping. The low 32 bits span one *period*, which is the box, or
 * the box halved as often as is needed to keep the resolution fine and the cells fewer than the
 * particles. The cells tile one period. The order within a cell depends on history and is not
 * saved, so no result may depend on it. */
#ifndef QUENCH_PARTICLES_CELL_LIST_H
#define QUENCH_PARTICLES_CELL_LIST_H

#include <math.h>

#include "core/archive.h"
#include "core/isa.h"
#include "particles/snapshot.h"

enum { BLOCK = 16 };

/* A list for each owner (a particle or a cell), of any length, in blocks of BLOCK entries. Plane
 * p holds every owner's block p, so the first blocks lie together and the rest are seldom read. */
struct quench_planes {
    char *first;  /* plane[0] */
    char **plane; /* aligned */
    void **allocation;
    uint32_t count;
    size_t bytes; /* of one plane */
};

/* Positions within the cell, as 16-bit numbers of grains. The upper half of z is 0, or VACANT,
 * which acts as a fourth coordinate that puts an empty slot out of anybody's range. */
struct cell_block {
    uint32_t xy[BLOCK], z[BLOCK];
    uint32_t particle[BLOCK];
};
enum { VACANT = 0x7FFF0000, GRAINS = 1 << 14 };

struct sphere {
    int64_t at[3];
    uint32_t cell, slot;
};

struct quench_cell_list {
    struct sphere *spheres;
    uint32_t count, capacity;
    int dimensions; /* discs all have z = 0, in a box of height 1 */

    uint32_t *population; /* of each cell */
    struct quench_planes blocks;
    uint32_t cells_along[3], cell_count;
    uint32_t cell_grains[3]; /* a cell's sides */
    double per_grain;
    uint32_t near_grains; /* squared: the range, with a margin for the grains' rounding */

    unsigned spare_bits[3];            /* the bits above the box */
    bool is_folded;                    /* a period is shorter than the box */
    double quantum[3], per_quantum[3]; /* length of one unit of a coordinate, and its inverse */
    double box[3], shortest_side;
    double clearance;      /* added to a squared core, so that a saved frame has no overlap */
    bool is_out_of_memory; /* sticks, and fails the run */

    int64_t (*origin)[3];
};

/* Takes the positions of a frame into a zeroed list, which has no cells until it is laid out. The
 * box is folded until cells for `range` would be few; one that may shrink gives INFINITY. Cores of
 * this size (in mean diameters; 0 for none) must not overlap, and are eased apart where they
 * touch. */
int quench_cell_list_create(struct quench_cell_list *cells, const struct quench_frame *frame,
                            size_t capacity, double core, double range, struct quench_error *error);
void quench_cell_list_free(struct quench_cell_list *cells);

/* Makes empty cells for searches out to `reach`. False without memory. */
bool quench_cell_list_lay_out(struct quench_cell_list *cells, double reach);

/* Coordinates are fractions of the box, so the positions and the cells stretch with it. */
void quench_cell_list_set_box(struct quench_cell_list *cells, const double box[3]);

/* Folds a box that has changed as a new one of its size would be. If that returns true, the
 * coordinates have been converted, and the cells must be laid out and filled anew. */
bool quench_cell_list_refold(struct quench_cell_list *cells);

/* Sets the box, the positions and, unless that is NULL, the displacements. */
int quench_cell_list_show(const struct quench_cell_list *cells, struct quench_frame *frame,
                          double (**displacement)[3], struct quench_error *error);

/* After loading, the cells must be laid out and filled anew. */
int quench_cell_list_transfer(struct quench_cell_list *cells, struct quench_archive *archive,
                              struct quench_error *error);

/* Makes room for lists of this length. New blocks are zero. */
bool quench_planes_reserve(struct quench_planes *planes, uint32_t length);

/* The same for the cells, whose new slots are vacant. */
bool quench_cell_list_reserve(struct quench_cell_list *cells, uint32_t population);

void quench_planes_free(struct quench_planes *planes);

/* The squared distance in grains within which all lies that is within `reach`: a difference in
 * grains is off by less than two along each axis. */
QUENCH_INLINE uint32_t grains_within(const struct quench_cell_list *cells, double reach)
{
    double grains = reach * cells->per_grain + 4;
    return (uint32_t)(grains * grains);
}

/* The nearest image of to - from along one axis, in quanta. */
QUENCH_INLINE int64_t fixed_difference(const struct quench_cell_list *cells, int64_t from,
                                       int64_t to, int k)
{
    return (int64_t)((uint64_t)(to - from) << cells->spare_bits[k]) >> cells->spare_bits[k];
}

/* Whether the low 32 bits of two points give their separation, as they do in an unfolded box. */
QUENCH_INLINE bool fixed_is_same_period(const struct quench_cell_list *cells, const int64_t from[3],
                                        const int64_t to[3])
{
    bool is_same = true;
    for (int k = 0; k < 3; k++)
        is_same &= fixed_difference(cells, from[k], to[k], k) == (int32_t)(to[k] - from[k]);
    return is_same;
}

/* The one measure of distance that decides overlaps and bonds. */
QUENCH_INLINE double fixed_squared(const struct quench_cell_list *cells, const int64_t vector[3])
{
    double x = (double)vector[0] * cells->quantum[0], y = (double)vector[1] * cells->quantum[1],
           z = (double)vector[2] * cells->quantum[2];
    return x * x + y * y + z * z;
}

/* Squared: a group whose members are all this near its pivot cannot meet its own image. */
QUENCH_INLINE double rotor_reach(const struct quench_cell_list *cells, double range)
{
    double reach = (cells->shortest_side - range) / 2;
    return reach * reach;
}

/* Where a point goes when it is rotated about a pivot that is less than half a box away. */
QUENCH_INLINE void fixed_rotate(const struct quench_cell_list *cells, double matrix[3][3],
                                const int64_t pivot[3], const int64_t from[3], int64_t to[3])
{
    double arm[3];
    for (int k = 0; k < 3; k++)
        arm[k] = (double)fixed_difference(cells, pivot[k], from[k], k) * cells->quantum[k];
    for (int k = 0; k < 3; k++) {
        double turned = matrix[k][0] * arm[0] + matrix[k][1] * arm[1] + matrix[k][2] * arm[2];
        double quanta = (turned - arm[k]) * cells->per_quantum[k];
        to[k] = from[k] + (int64_t)(quanta + copysign(0.5, quanta));
    }
}

#endif
