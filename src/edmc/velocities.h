/* The velocities of an event-driven trajectory, for a new one that branches off from it. */
#ifndef QUENCH_EDMC_VELOCITIES_H
#define QUENCH_EDMC_VELOCITIES_H

#include <quench/error.h>

void quench_edmc_get_velocities(const void *state, double (*velocity)[3]);
int quench_edmc_set_velocities(void *state, const double (*velocity)[3],
                               struct quench_error *error);

#endif
