/* What the lattice gas asks of a frame. */
#ifndef QUENCH_MODEL_LATTICE_GAS_H
#define QUENCH_MODEL_LATTICE_GAS_H

#include <quench/frame.h>

#define QUENCH_ON_SITE 1e-3 /* frames in single precision round their positions */

/* Refuses particles between sites. All may be shifted alike, as in a file whose origin is the
 * middle of the box. */
int quench_lattice_check_frame(const struct quench_frame *frame, struct quench_error *error);

#endif
