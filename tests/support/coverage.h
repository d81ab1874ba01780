/* Whether stated errors cover: many seeds of one job, against an exact or a long-run value. */
#ifndef QUENCH_TESTS_SUPPORT_COVERAGE_H
#define QUENCH_TESTS_SUPPORT_COVERAGE_H

#include <stddef.h>

/* An estimate such as mean_energy. With a NaN for `truth`, the mean of all the seeds stands in. */
struct covered {
    const char *name;
    double truth;
};

/* Asserts, for up to four estimates in a list that ends with a NULL name, that 68% of the seeds lie
 * within one stated error, and that few are said to drift. It prints both shares. */
void assert_errors_cover(const char *job, size_t seeds, const struct covered *estimates);

/* The cases that have exact values, which the quick and the long tests share. */
void assert_two_spheres_are_covered(size_t seeds);
void assert_an_ideal_gas_is_covered(size_t particles, size_t seeds);

#endif
