/* Checks that hold for the Markov chain of any model. Failures end the cmocka test. */
#ifndef QUENCH_TESTS_CHAINS_H
#define QUENCH_TESTS_CHAINS_H

#include "support/kernel.h"

/* The trajectory from `frame` (NULL: the job's start) has the same bits on every vector path, and
 * when it is paused at odd moments, saved and loaded. */
void chain_must_repeat(struct kernel *kernel, const struct quench_frame *frame, uint64_t attempts);

#endif
