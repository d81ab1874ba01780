/* What one trajectory will cost, from a short measurement.
 *
 * A move costs more once particles have bonded, which takes far longer than a measurement may.
 * So an attractive system is timed twice: from its real start, and as one compact drop. The drop's
 * pace counts as far as the drop holds together at this temperature, and as far as the run
 * outlasts the measurement. */
#ifndef QUENCH_TRAJECTORY_COST_H
#define QUENCH_TRAJECTORY_COST_H

#include "job/setup.h"

struct quench_cost {
    double seconds;     /* of CPU time, with the start and the analysis */
    double least, most; /* the same if the run keeps the cheaper or the dearer pace throughout */
    double moves;
    double state_bytes;
};

int quench_probe_cost(const struct quench_setup *setup, double seconds, struct quench_cost *cost,
                      struct quench_error *error);

#endif
