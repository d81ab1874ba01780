/* The state of the square-well engine. Bonds follow from the coordinates, so a checkpoint holds
 * the coordinates alone. */
#ifndef QUENCH_MC_SQUARE_WELL_WELL_H
#define QUENCH_MC_SQUARE_WELL_WELL_H

#include "mc/engine.h"
#include "mc/group.h"
#include "particles/cell_list.h"

/* With more spheres than this the bonds outgrow the second cache, and prefetching pays. */
enum { CACHED_SPHERES = 2500 };

/* Sorted by partner, which makes the order of recruiting a function of the configuration. */
struct bond_block {
    uint32_t partner[BLOCK];
    int32_t vector[3][BLOCK]; /* to the partner, in quanta */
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
    struct quench_cell_list cells;
    uint16_t *degree; /* bonds of each sphere */
    struct quench_planes bonds;

    double core_squared, range, range_squared, depth, rotor_reach;

    struct quench_roster roster;
    struct transit *transits;
    struct contact *contacts;
    size_t transit_capacity, contact_capacity;
    enum quench_isa isa;
};

struct quench_well_loop {
    /* Fills the empty cells, and the bonds. False if two spheres overlap. */
    bool (*index)(struct well *well);
    void (*run)(struct well *well, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score);
};
QUENCH_ISA_DECLARE(const struct quench_well_loop, quench_well_loop);

#endif
