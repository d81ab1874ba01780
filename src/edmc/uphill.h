/* Any smooth potential, cut into stretches on which it only rises or only falls. A pair collides
 * where the rises along its path, on the way in and then on the way out, add up to its random
 * energy (Peters and de With, Phys. Rev. E 85, 026703). Distances are reduced. */
#ifndef QUENCH_EDMC_UPHILL_H
#define QUENCH_EDMC_UPHILL_H

#include "model/model.h"

struct quench_uphill_node {
    double distance, energy;
    double inward;  /* the rises from beyond the range in to here */
    double outward; /* the rises from the first node out to here */
};

/* The nodes are evenly spaced, but for those moved onto a minimum or maximum. The first is a hard
 * wall, unless it is at 0. The last two are both at the range, on either side of any step there. */
struct quench_uphill {
    const struct quench_potential *potential;
    struct quench_uphill_node *nodes;
    double per_spacing;
};

/* From `first` in to `turn`, then out for ever. Nothing after `last` matters, which lies on the
 * way in or on the way out. */
struct quench_path {
    double first, turn, last;
    bool is_cut_inward;
};

/* `core` is the hard core's, with its margin. Release `nodes` with free(). */
int quench_uphill_survey(struct quench_uphill *uphill, const struct quench_potential *potential,
                         double core, struct quench_error *error);

/* The distance at which the energy is spent: negative on the way in, and 0 if it never is. A stop
 * after `last` may be given as 0. */
double quench_uphill_stop(const struct quench_uphill *uphill, const struct quench_path *path,
                          double energy);

#endif
