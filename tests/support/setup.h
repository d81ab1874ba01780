/* A resolved grid point from a job's text, for tests. Failures end the test with their message. */
#ifndef QUENCH_TESTS_SUPPORT_SETUP_H
#define QUENCH_TESTS_SUPPORT_SETUP_H

#include "core/error.h"
#include "job/job.h"
#include "job/setup.h"

/* The job's first point. The text is a printf format, and needs no run section:
 *
 *     struct quench_setup *setup = quench_test_setup(
 *         "{model: {type: square-well, lambda: %g}, method: {type: spmc},"
 *         " system: {particles: 100, packing_fraction: 0.1, temperature: 1}}", 0.1);
 *
 * A frame file as the start is read, relative to the repository's root. */
struct quench_setup *quench_test_setup(const char *format, ...) QUENCH_PRINTF(1);

/* The same, starting from a copy of a frame in memory. Give no system.start. */
struct quench_setup *quench_test_setup_from(const struct quench_frame *frame, const char *format,
                                            ...) QUENCH_PRINTF(2);

/* Fills an empty frame with the setup's start: the given frame, or one built from this seed. */
void quench_test_first_frame(const struct quench_setup *setup, unsigned seed,
                             struct quench_frame *frame);

void quench_test_setup_free(struct quench_setup *setup);

/* Asserts that some point of the job is refused as bad input, with `words` in the message. */
void quench_test_refused(const char *words, const char *format, ...) QUENCH_PRINTF(2);

#endif
