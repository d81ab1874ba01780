/* A series of any length in fixed memory, with enough detail for its error and its drift. */
#ifndef QUENCH_OBSERVE_BLOCK_SUMS_H
#define QUENCH_OBSERVE_BLOCK_SUMS_H

#include "core/archive.h"
#include "observe/statistics.h"

enum { QUENCH_BLOCKS = 64 };

/* Zeroed, it is empty. Each block sums 2^k successive values, with the least k that holds all. */
struct quench_block_sums {
    double count, sums[QUENCH_BLOCKS];
};

void quench_block_sums_add(struct quench_block_sums *series, double value);

/* All NaN unless the series has `count` values, as a state of an older release lacks its start. */
struct quench_estimate quench_block_sums_mean(const struct quench_block_sums *series, double count);

/* Of an array of series. They stay empty if the saved state has none. */
void quench_block_sums_transfer(struct quench_block_sums *series, size_t count,
                                struct quench_archive *archive);

#endif
