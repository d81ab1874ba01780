/* Positions in fixed point, sorted into cells: what the engines for spheres share.
 *
 * Coordinates are 64-bit numbers that are never wrapped, so translations are exactly reversible
 * and displacements need no bookkeeping. The low 32 bits span one *period*, which is the box, or
 * the box halved as often as is needed to keep the resolution fine and the cells fewer than the
 * particles. The cells tile one period. The order within a cell depends on history and is not
 * saved, so no result may depend on it. */
#ifndef QUENCH_MC_GRID_H
#define QUENCH_MC_GRID_H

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

struct quench_grid {
    struct sphere *spheres;
    uint32_t count;

    uint32_t *population; /* of each cell */
    struct quench_planes cells;
    uint32_t cells_along[3], cell_count;
    uint32_t cell_grains[3]; /* a cell's sides */
    double per_grain;
    uint32_t near_grains; /* squared: the range, with a margin for the grains' rounding */

    unsigned spare_bits[3];            /* the bits above the box */
    double quantum[3], per_quantum[3]; /* length of one unit of a coordinate, and its inverse */
    double box[3];
    double clearance;      /* added to a squared core, so that a saved frame has no overlap */
    double rotor_reach;    /* squared: within this of the pivot, a group cannot meet its image */
    bool is_out_of_memory; /* sticks, and fails the run */

    int64_t (*origin)[3];
};

/* Takes the positions of a frame whose box is over twice the range, into a zeroed grid. Cores of
 * this size (in mean diameters; 0 for none) must not overlap, and are eased apart where they
 * touch. The cells stay empty until fill_cells. */
int quench_grid_create(struct quench_grid *grid, const struct quench_frame *frame, double core,
                       double range, struct quench_error *error);
void quench_grid_free(struct quench_grid *grid);

/* Sets the box, the positions and the displacements. */
int quench_grid_snapshot(const struct quench_grid *grid, struct quench_snapshot *snapshot,
                         struct quench_error *error);

/* After loading, the cells are empty. */
int quench_grid_transfer(struct quench_grid *grid, struct quench_archive *archive,
                         struct quench_error *error);

/* Makes room for lists of this length. New blocks are zero. */
bool quench_planes_reserve(struct quench_planes *planes, uint32_t length);

/* The same for the cells, whose new slots are vacant. */
bool quench_grid_reserve_cells(struct quench_grid *grid, uint32_t population);

void quench_planes_free(struct quench_planes *planes);

/* The squared distance in grains within which all lies that is within `reach`: a difference in
 * grains is off by less than two along each axis. */
QUENCH_INLINE uint32_t grid_grains(const struct quench_grid *grid, double reach)
{
    double grains = reach * grid->per_grain + 4;
    return (uint32_t)(grains * grains);
}

/* The nearest image of to - from along one axis, in quanta. */
QUENCH_INLINE int64_t grid_difference(const struct quench_grid *grid, int64_t from, int64_t to,
                                      int k)
{
    return (int64_t)((uint64_t)(to - from) << grid->spare_bits[k]) >> grid->spare_bits[k];
}

/* The one measure of distance that decides overlaps and bonds. */
QUENCH_INLINE double grid_squared(const struct quench_grid *grid, const int64_t vector[3])
{
    double x = (double)vector[0] * grid->quantum[0], y = (double)vector[1] * grid->quantum[1],
           z = (double)vector[2] * grid->quantum[2];
    return x * x + y * y + z * z;
}

/* Where a point goes when it is rotated about a pivot that is less than half a box away. */
QUENCH_INLINE void grid_rotate(const struct quench_grid *grid, double matrix[3][3],
                               const int64_t pivot[3], const int64_t from[3], int64_t to[3])
{
    double arm[3];
    for (int k = 0; k < 3; k++)
        arm[k] = (double)grid_difference(grid, pivot[k], from[k], k) * grid->quantum[k];
    for (int k = 0; k < 3; k++) {
        double turned = matrix[k][0] * arm[0] + matrix[k][1] * arm[1] + matrix[k][2] * arm[2];
        double quanta = (turned - arm[k]) * grid->per_quantum[k];
        to[k] = from[k] + (int64_t)(quanta + copysign(0.5, quanta));
    }
}

#endif
