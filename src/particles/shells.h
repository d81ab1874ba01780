/* Each particle's first shell of neighbours, found without a bond length. */
#ifndef QUENCH_PARTICLES_SHELLS_H
#define QUENCH_PARTICLES_SHELLS_H

#include "particles/neighbours.h"

/* A shell is the twelve nearest neighbours (six in a plane), in mean diameters, without those that
 * are too far to be next to the particle: so it is smaller at a surface or in a gas. Unlike in
 * other graphs, rows run from near to far, and j may be in i's shell although i is not in j's. */
int quench_shells_find(struct quench_graph *shells, const struct quench_frame *frame,
                       struct quench_error *error);

#endif
