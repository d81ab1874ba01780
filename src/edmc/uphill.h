/* Any potential, cut into stretches on which it only rises or only falls. A pair collides
 * where the rises along its path, on the way in and then on the way out, add up to its random
 * energy (Peters and de With, Phys. Rev. E 85, 026703). Distances are reduced. */
#ifndef QUENCH_EDMC_UPHILL_H
#define QUENCH_EDMC_UPHILL_H

#include "model/model.h"

struct quench_uphill_node {
    double distance, energy;
    /* Both count from the outside, so that a high barrier rounds away nothing beyond it. */
    double inward;  /* the rises from beyond the range in to here */
    double outward; /* minus the rises from here out to beyond the range */
};

/* The nodes are an even grid and the potential's knots. Without knots, some are moved onto its
 * minima and maxima. The first is a hard wall, unless it is at 0. The last two are both at the
 * range, on either side of any step there. */
struct quench_uphill {
    const struct quench_potential *potential;
    struct quench_uphill_node *nodes, *outside; /* the first and the last */
    uint32_t *grid_node;                        /* for each point of the grid */
    double per_spacing;
};

/* From `first` in to `turn`, then out for ever. Nothing after `last` matters, which lies on the
 * way in or on the way out. */
struct quench_path {
    double first, turn, last;
    bool is_cut_inward;
};

/* `core` is the hard core's, with its margin. */
int quench_uphill_survey(struct quench_uphill *uphill, const struct quench_potential *potential,
                         double core, struct quench_error *error);

/* Harmless after a failed survey, and when zeroed. */
void quench_uphill_free(struct quench_uphill *uphill);

/* The distance at which the energy is spent: negative on the way in, and 0 if it never is. A stop
 * after `last` may be given as 0. */
double quench_uphill_stop(const struct quench_uphill *uphill, const struct quench_path *path,
                          double energy);

#endif
