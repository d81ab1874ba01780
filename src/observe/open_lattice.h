/* The crystals of patchy particles. Most are open: a particle has too few neighbours for the bond
 * order of observe/solid.h, so these are found from the bonds between patches. */
#ifndef QUENCH_OBSERVE_OPEN_LATTICE_H
#define QUENCH_OBSERVE_OPEN_LATTICE_H

#include "observe/solid.h"

/* Finds the particles that are solid-like by bond order or lie in an open lattice, and the crystals
 * that they make. `open` gets the number of the latter. */
int quench_patchy_solid_find(struct quench_solid *solid, const struct quench_frame *frame,
                             const struct quench_graph *bonds, size_t *open,
                             struct quench_error *error);

#endif
