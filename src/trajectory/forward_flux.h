/* Direct forward-flux sampling (Allen, Valeriani and ten Wolde, J. Phys.: Condens. Matter 21,
 * 463102), for any dynamics. The caller runs one leg of a trajectory at a time and reports each
 * check of it; this decides where the next leg begins. A configuration is `width` opaque numbers.
 *
 * An interface is placed by scouts, trials that count for nothing else. So it depends on the past
 * alone, and the product of the flux and the probabilities stays unbiased wherever it falls. */
#ifndef QUENCH_TRAJECTORY_FORWARD_FLUX_H
#define QUENCH_TRAJECTORY_FORWARD_FLUX_H

#include "trajectory/flux_state.h"

/* Close it even if this fails. */
int quench_flux_open(struct quench_forward_flux *flux, struct quench_flux_rules rules,
                     struct quench_key key, struct quench_error *error);

int quench_flux_check(struct quench_forward_flux *flux, struct quench_reading reading,
                      const double *configuration, struct quench_error *error);

/* Saves, or loads into one that has just been opened. It sets the archive's scope. */
int quench_flux_transfer(struct quench_forward_flux *flux, struct quench_archive *archive,
                         struct quench_error *error);

void quench_flux_close(struct quench_forward_flux *flux);

#endif
