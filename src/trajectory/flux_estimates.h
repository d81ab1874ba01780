/* What the counts of a forward-flux calculation imply. Rates are per volume and check. What is not
 * known yet is NaN. */
#ifndef QUENCH_TRAJECTORY_FLUX_ESTIMATES_H
#define QUENCH_TRAJECTORY_FLUX_ESTIMATES_H

#include "trajectory/flux_state.h"

/* Through the first interface. */
double quench_flux_first(const struct quench_forward_flux *flux);

/* Of reaching a completed interface from the one before it; 1 for the first. */
double quench_flux_probability(const struct quench_forward_flux *flux, size_t interface);

/* Of reaching a size from the first interface before falling back into the metastable state. */
double quench_flux_reach(const struct quench_forward_flux *flux, size_t size);

double quench_flux_rate(const struct quench_forward_flux *flux);

/* An upper bound of the rate, at any moment, that holds with a confidence of 95% or more. */
double quench_flux_bound(const struct quench_forward_flux *flux);

/* The size from which half of the trials go on to the target. */
double quench_flux_critical_size(const struct quench_forward_flux *flux);

#endif
