/* The shapes and names of outputs that are given for each species, or each pair of them. */
#ifndef QUENCH_OBSERVE_BY_SPECIES_H
#define QUENCH_OBSERVE_BY_SPECIES_H

#include "model/mixture.h"
#include "observe/record.h"

enum { QUENCH_OUTPUT_NAME_SIZE = sizeof((struct quench_output *)0)->name };

/* A-A, A-B, B-B, A-C and so on, so that a pair's number does not depend on how many there are. */
static inline size_t quench_species_pair(size_t a, size_t b)
{
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
}

/* The dimension `species_pair`. */
struct quench_dimension quench_species_pairs(const struct quench_system *system);

/* A few listed species also get outputs by name, such as "energy_A_B", which have maps. False if
 * this pair has none. */
bool quench_pair_output(const struct quench_system *system, const char *stem, size_t pair,
                        char name[QUENCH_OUTPUT_NAME_SIZE]);

#endif
