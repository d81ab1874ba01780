/* The state of the square-well engine.
 *
 * Coordinates are 64-bit fixed-point numbers that are never wrapped, so translations are exactly
 * reversible and displacements need no bookkeeping. The low 32 bits span one *period*, which is
 * the box, or the box halved `folds` times where it is so large that the resolution would suffer
 * or the cells would outnumber the particles. The cells tile one period.
 *
 * Bonds and cells follow from the coordinates, and no result depends on the order within a cell.
 * A checkpoint therefore holds the coordinates alone. */
#ifndef QUENCH_METHOD_WELL_SPACE_H
#define QUENCH_METHOD_WELL_SPACE_H

#include "method/engine.h"
#include "method/group.h"

enum { BLOCK = 16 };

/* With more spheres than this the bonds outgrow the second cache, and prefetching pays. */
enum { CACHED_SPHERES = 2500 };

/* A list for each owner (a particle or a cell), of any length, in blocks of BLOCK entries. Plane
 * p holds every owner's block p, so the first blocks lie together and the rest are seldom read. */
struct quench_planes {
    char *first;  /* plane[0] */
    char **plane; /* aligned */
    void **allocation;
    uint32_t count;
    size_t bytes; /* of one plane */
};

/* Sorted by partner, which makes the order of recruiting a function of the configuration. */
struct bond_block {
    uint32_t partner[BLOCK];
    int32_t vector[3][BLOCK]; /* to the partner, in quanta */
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

struct contact {
    uint32_t partner;
    int32_t vector[3];
};

/* A member of a group that is on the move. */
struct transit {
    int64_t at[3];       /* the other of its two positions */
    uint32_t contacts;   /* where its new bonds end in well.contacts */
    bool is_undisturbed; /* or else it keeps those that it has */
};

struct well {
    struct sphere *spheres;
    uint16_t *degree; /* bonds of each sphere */
    struct quench_planes bonds;
    uint32_t count;

    uint32_t *population; /* of each cell */
    struct quench_planes cells;
    uint32_t cells_along[3], cell_count;
    uint32_t cell_grains[3]; /* a cell's sides */
    uint32_t near_grains;    /* squared: the range, with a margin for the grains' rounding */
    uint32_t core_grains;    /* squared: closer than this is an overlap despite the rounding */
    bool is_folded;

    unsigned spare_bits[3];            /* 32 - folds: the bits above the box */
    double quantum[3], per_quantum[3]; /* length of one unit of a coordinate, and its inverse */
    double core_squared, range_squared;
    double depth, box[3];
    double rotor_reach; /* squared: within this of the pivot, a group cannot meet its image */

    struct quench_roster roster;
    struct transit *transits;
    struct contact *contacts;
    size_t transit_capacity, contact_capacity;
    bool is_out_of_memory; /* sticks, and fails the run */

    int64_t (*origin)[3];
    enum quench_isa isa;
};

/* Makes room for lists of this length. New blocks are zero. */
bool quench_planes_reserve(struct quench_planes *planes, uint32_t length);

/* The same for the cells, whose new slots are vacant. */
bool quench_well_reserve_cells(struct well *well, uint32_t population);

struct quench_well_kernel {
    /* Fills the empty cells, and the bonds. False if two spheres overlap. */
    bool (*index)(struct well *well);
    void (*run)(struct well *well, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score);
};
QUENCH_ISA_DECLARE(const struct quench_well_kernel, quench_well_kernel);

/* The nearest image of to - from along one axis, in quanta. */
QUENCH_INLINE int64_t well_difference(const struct well *well, int64_t from, int64_t to, int k)
{
    return (int64_t)((uint64_t)(to - from) << well->spare_bits[k]) >> well->spare_bits[k];
}

/* The one measure of distance that decides overlaps and bonds. */
QUENCH_INLINE double well_squared(const struct well *well, const int64_t vector[3])
{
    double x = (double)vector[0] * well->quantum[0], y = (double)vector[1] * well->quantum[1],
           z = (double)vector[2] * well->quantum[2];
    return x * x + y * y + z * z;
}

#endif
