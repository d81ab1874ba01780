/* How crystalline a recorded sample is, for the verdicts on a trajectory. */
#ifndef QUENCH_OBSERVE_CRYSTALLINITY_H
#define QUENCH_OBSERVE_CRYSTALLINITY_H

#include "observe/observer.h"

/* ordered_fraction. Samples from a release without that series give the share of particles in
 * low-symmetry clusters, which is the same test among bonded neighbours. */
double quench_order_at(const struct quench_system *system, const struct quench_record *record,
                       size_t sample);

/* The paper's f_c where bond order bears it out, and else the ordered fraction. */
double quench_crystallinity_at(const struct quench_system *system,
                               const struct quench_record *record, size_t sample);

#endif
