/* A perfect capsid, for tests and benchmarks. */
#ifndef QUENCH_TESTS_SHELL_H
#define QUENCH_TESTS_SHELL_H

#include <quench/frame.h>

/* Makes 60 subunits of a frame with orientations, from `first` on, a truncated icosahedron about
 * `centre`. Subunits 5 k to 5 k + 4 are a pentamer. */
void shell_build(struct quench_frame *frame, size_t first, const double centre[3]);

#endif
