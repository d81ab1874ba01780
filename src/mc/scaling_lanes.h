/* The vector code of cluster_scaling.c. */
#ifndef QUENCH_MC_SCALING_LANES_H
#define QUENCH_MC_SCALING_LANES_H

#include "particles/state.h"

/* Pairs, by ascending i and with i < j. Their distances are in mean diameters, and rough. */
struct quench_near_pairs {
    uint32_t *i, *j;
    float *distance;
    size_t count;
};

/* Lists the pairs that are within a distance, or nearly so. The arrays have room for half of all
 * the entries of the state's lists, and their padding. */
typedef void quench_pair_lister(const struct quench_state *state, double distance,
                                struct quench_near_pairs *pairs);
QUENCH_ISA_DECLARE(quench_pair_lister, quench_list_near_pairs);

enum { QUENCH_WELL_BLOCK = 32 }; /* few enough that a product of shares cannot underflow */

/* Pairs in a square well: their squared distances, in powers of the strain. */
struct quench_well_block {
    double squared[3][QUENCH_WELL_BLOCK];
};

/* The share t of a square well. The ramps are in squared distances. */
struct quench_well_shares {
    double core, range; /* squared */
    double core_slope, range_slope, least_share;
};

/* The product of a block's shares at a strain. Adds the number of its bonds. */
typedef double quench_well_weigher(const struct quench_well_shares *well,
                                   const struct quench_well_block *block, double strain,
                                   double *bonds);
QUENCH_ISA_DECLARE(quench_well_weigher, quench_weigh_well_block);

#endif
