/* Changing the volume of a box of spheres without disturbing the pairs that would forbid it.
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

/* In ranges: how far beyond the range pairs are listed. A kernel's plan needs 1.4 times this as
 * its step. */
#define QUENCH_SCALING_MARGIN 0.1

/* Zero it once and reuse it. */
struct quench_scaling {
    struct quench_kernel *kernel;
    double width;       /* of the shells in which pairs can link */
    double least_share; /* t just inside a well's edge */
    uint32_t clusters;
    struct scaled_particle *particles;
    struct scaled_pair *pairs;
    size_t particle_capacity, pair_count, pair_capacity;
};

/* Draws the links, for strains (new side / old side - 1) of up to `most_strain` either way. False
 * if the clusters are too large for that; the reverse move would get the same answer. */
bool quench_scaling_draw(struct quench_scaling *scaling, struct quench_kernel *kernel, double width,
                         double most_strain, uint32_t salt);

/* The logarithm of the weight at a strain, up to a constant; -INFINITY for an overlap. */
double quench_scaling_log_weight(const struct quench_scaling *scaling, double strain);

void quench_scaling_apply(const struct quench_scaling *scaling, const double box[3]);
void quench_scaling_free(struct quench_scaling *scaling);

#endif
