/* Close-packed crystals with any stacking. */
#ifndef TESTS_SUPPORT_STACKS_H
#define TESTS_SUPPORT_STACKS_H

#include <quench/frame.h>

/* Triangular layers of 36 touching spheres, in an order such as "ABCABC" for fcc. */
struct quench_frame stacked_layers(const char *layers);

#endif
