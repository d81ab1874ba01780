/* Changing the volume of a box without disturbing the pairs that would forbid it.
 *
 * If every distance is scaled, the closest pair of hard cores limits the step in log V to about
 * 1 / N. Here a pair's Boltzmann factor is split into a share t(r), which is continuous at the core
 * and at a square well's edge, and the rest. The pair is *linked* with the probability 1 - t.
 * Clusters of linked pairs stay rigid and only their centres are scaled, which allows steps of
 * about 1 / sqrt(N). Given the links, a volume has the weight V^clusters times the product of
 * t exp(-u / kT) over the unlinked pairs, so any number of volumes can be tried on one draw. */
#ifndef QUENCH_MC_CLUSTER_SCALING_H
#define QUENCH_MC_CLUSTER_SCALING_H

#include "mc/general.h"
#include "mc/scaling_lanes.h"

/* Zero it once and reuse it. */
struct quench_scaling {
    struct quench_kernel *kernel;
    double width;       /* of the shells in which pairs can link */
    double most_strain; /* that this draw allows, either way */
    bool
        is_plain_well; /* one square well for all pairs: energies need no call to the interaction */
    double least_share; /* t just inside such a well's edge */
    double smallest;    /* diameter */
    uint32_t clusters;
    struct scaled_particle *particles;
    struct scaled_pair *pairs;
    struct quench_well_block *blocks; /* in the place of the pairs, for such a well */
    uint64_t *chosen;                 /* i and j of some of `near`, whose arrays follow this one */
    struct quench_near_pairs near;
    size_t particle_capacity, pair_count, pair_capacity, block_capacity, near_capacity;
};

/* Draws the links, for strains (new side / old side - 1) of up to `most_strain` either way, or
 * less if the clusters are too large for that. False if no strain can be tried. The reverse move
 * would get the same answers. The kernel's state must be resizable. */
bool quench_scaling_draw(struct quench_scaling *scaling, struct quench_kernel *kernel, double width,
                         double most_strain, uint32_t salt);

/* The logarithm of the weight at a strain, up to a constant; -INFINITY for an overlap. */
double quench_scaling_log_weight(const struct quench_scaling *scaling, double strain);

void quench_scaling_apply(const struct quench_scaling *scaling, const double box[3]);
void quench_scaling_free(struct quench_scaling *scaling);

#endif
