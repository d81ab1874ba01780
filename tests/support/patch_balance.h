/* Detailed balance for patchy particles: small, strongly bound systems against their integrals. */
#ifndef QUENCH_TESTS_PATCH_BALANCE_H
#define QUENCH_TESTS_PATCH_BALANCE_H

#include "support/kernel.h"

/* The total energy, by blocks of so many looks. Closes the kernel. `collective` gets the share of
 * the attempts that moved a group. */
struct average sample_patchy_energy(struct kernel *kernel, int looks, double *collective);

/* Runs four coloured particles under the insides of some method sections, which end with NULL.
 * Fails the test if one misses the mean energy. A chain's length goes as `effort`, and each block
 * of the integral has so many `points`. */
void patches_must_match_integral(int dimensions, double temperature, const char *const *methods,
                                 int effort, int points);

#endif
