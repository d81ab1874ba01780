/* A caller's frame gets the checks and the treatment of one from a file. */
#ifndef QUENCH_LIBRARY_OWN_FRAME_H
#define QUENCH_LIBRARY_OWN_FRAME_H

#include <quench/frame.h>

/* Makes `to` a wrapped copy. A side of 0 is open, and becomes so long that its ends are `gap`
 * largest diameters apart. */
int quench_own_frame_copy(const struct quench_frame *from, double gap, struct quench_frame *to,
                          struct quench_error *error);

/* The same for a start, whose box must be periodic and rectangular. */
int quench_own_frame_start(const struct quench_frame *from, struct quench_frame *to,
                           struct quench_error *error);

#endif
