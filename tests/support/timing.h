/* For benchmarks: a table of nanoseconds an attempt, with a column for each vector path. */
#ifndef QUENCH_TESTS_TIMING_H
#define QUENCH_TESTS_TIMING_H

#include "support/kernel.h"

void timing_print_heading(const char *title);

/* The best of three rounds from the frame, in CPU time. */
void timing_print_row(const char *scene, struct kernel *kernel, const struct quench_frame *frame,
                      uint64_t attempts);

#endif
