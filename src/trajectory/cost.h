/* What one trajectory will cost, from a short measurement.
 *
 * A move costs more once particles have bonded, which takes far longer than a measurement may.
 * So an attractive system is timed twice: from its real start, and as one compact drop. The
 * estimate weights the two timings by how much of the drop stays bonded at this temperature, and by
 * how far the run outlasts the measurement.
 *
 * The cost of a rate follows from the barrier, which is what it sets out to find. So it is priced
 * at its whole budget, and its least is that of the shortest calculation that can succeed. */
#ifndef QUENCH_TRAJECTORY_COST_H
#define QUENCH_TRAJECTORY_COST_H

#include "job/setup.h"

struct quench_cost {
    double seconds;     /* of CPU time, with the start and the analysis */
    double least, most; /* the same if the run keeps the higher or the lower speed throughout */
    double moves;
    double state_bytes;
    double kept_bytes; /* the most that a rate holds of its interfaces' configurations */
};

int quench_probe_cost(const struct quench_setup *setup, double seconds, struct quench_cost *cost,
                      struct quench_error *error);

#endif
