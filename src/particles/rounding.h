/* Spheres in contact overlap once a file has rounded their positions. */
#ifndef QUENCH_PARTICLES_ROUNDING_H
#define QUENCH_PARTICLES_ROUNDING_H

#include <quench/frame.h>

/* Moves the pairs that are closer than `core` mean diameters just apart. Spheres that are packed
 * too tightly for that get a box that is larger by as little. A frame with a deeper overlap than
 * its `rounding`, or than a hundredth of a diameter, stays as it is: its spheres are soft, or the
 * model will refuse it. */
int quench_frame_undo_rounding(struct quench_frame *frame, double core, struct quench_error *error);

#endif
