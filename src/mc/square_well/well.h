/* The state of the square-well engine. It has two strategies, which make the same Markov chain:
 *
 *   bonded  Each sphere keeps its bonds as vectors, and a move that survives them searches the
 *           cells. Rejecting a move is cheap, and any step will do.
 *   listed  Each sphere lists those near it, and searches the cells only when it has strayed.
 *           Accepting a move is cheap, but steps must be short.
 *
 * Bonds and lists follow from the coordinates, so a checkpoint holds the coordinates alone. */
#ifndef QUENCH_MC_SQUARE_WELL_WELL_H
#define QUENCH_MC_SQUARE_WELL_WELL_H

#include "mc/engine.h"
#include "mc/group.h"
#include "mc/square_well/well_mixture.h"
#include "particles/cell_list.h"

/* With more spheres than this the bonds outgrow the second cache, and prefetching pays. */
enum { CACHED_SPHERES = 2500 };

/* Sorted by partner, which makes the order of recruiting a function of the configuration. */
struct bond_block {
    uint32_t partner[BLOCK];
    int32_t vector[3][BLOCK]; /* to the partner, in quanta */
};

/* In a mixture, the wells of those bonds in single precision. */
struct bond_well_block {
    float core_squared[BLOCK], range_squared[BLOCK];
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

/* Each sphere is filed in the cells at an anchor, and stays within a skin of it. Two spheres list
 * each other if their anchors are within their range, two skins and a step. The positions in the
 * cell list lag behind the points, by less than two skins. */
struct near_lists {
    quench_fixed_point *points;  /* the fourth word has a bit for each proposal with this seed */
    quench_fixed_point *anchors; /* the fourth word is the length of the list */
    uint32_t *rows;              /* sorted by partner, and filled up with the owner's own number */
    uint32_t stride;             /* of the rows, a multiple of BLOCK */
    uint32_t *found;             /* room for every sphere */
    uint32_t *pairs;             /* room for the rows of a batch */
    double skin, step;
};

enum { SEEDED = 3, LENGTH = 3 }; /* the fourth words of a point and of an anchor */

struct well {
    struct quench_cell_list cells;
    struct quench_frame frame; /* the diameters and species */
    struct pair_well plain;    /* of every pair, unless it is a mixture */
    double range, rotor_reach;
    double depth; /* the greatest */
    double mean_diameter;
    struct well_mixture mixture; /* zeroed unless it is one */

    const struct quench_well_loop *loop;
    bool is_listed;
    uint16_t *degree; /* bonds of each sphere */
    struct quench_planes bonds, bond_wells;
    struct near_lists lists;

    uint64_t attempts, accepted; /* since the strategy was last chosen */
    uint64_t stint;              /* the attempts after which it is chosen again */

    struct quench_roster roster;
    struct transit *transits;
    struct contact *contacts;
    size_t transit_capacity, contact_capacity;
    enum quench_isa isa;
};

/* A strategy, compiled for plain spheres or for mixtures. */
struct quench_well_loop {
    /* Fills the empty cells, and the bonds or lists. False if two spheres overlap. */
    bool (*index)(struct well *well);
    void (*run)(struct well *well, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score);
    double (*energy)(const struct well *well);
};
QUENCH_ISA_DECLARE(const struct quench_well_loop, quench_bonded_plain);
QUENCH_ISA_DECLARE(const struct quench_well_loop, quench_bonded_mixed);
QUENCH_ISA_DECLARE(const struct quench_well_loop, quench_listed_plain);
QUENCH_ISA_DECLARE(const struct quench_well_loop, quench_listed_mixed);

/* How much further than their range the anchors of listed spheres may be apart. The last term is
 * for rounding. */
QUENCH_INLINE double near_margin(const struct near_lists *lists)
{
    return 2 * lists->skin + lists->step + 1e-5;
}

/* Listed: brings a sphere's position in the cell list up to its point, and returns it. */
QUENCH_INLINE int64_t *catch_up(struct well *well, uint32_t particle)
{
    int64_t *at = well->cells.spheres[particle].at;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        at[k] += (int32_t)(well->lists.points[particle][k] - (uint32_t)at[k]);
    return at;
}

#endif
