#include "observe/block_sums.h"

#include <math.h>

static double block_length(double count)
{
    return count <= QUENCH_BLOCKS ? 1 : ldexp(2, ilogb((count - 1) / QUENCH_BLOCKS));
}

void quench_block_sums_add(struct quench_block_sums *series, double value)
{
    double length = block_length(series->count + 1), *sums = series->sums;
    if (length > block_length(series->count))
        for (size_t k = 0; k < QUENCH_BLOCKS; k++)
            sums[k] = 2 * k < QUENCH_BLOCKS ? sums[2 * k] + sums[2 * k + 1] : 0;
    sums[(size_t)(series->count++ / length)] += value;
}

struct quench_estimate quench_block_sums_mean(const struct quench_block_sums *series, double count)
{
    if (series->count != count)
        return (struct quench_estimate){NAN, NAN, NAN};
    double length = block_length(count), means[QUENCH_BLOCKS], weights[QUENCH_BLOCKS];
    for (size_t k = 0; k < QUENCH_BLOCKS; k++) {
        weights[k] = fmin(length, count - (double)k * length);
        means[k] = weights[k] > 0 ? series->sums[k] / weights[k] : NAN;
    }
    return quench_correlated_mean(means, weights, QUENCH_BLOCKS);
}

void quench_block_sums_transfer(struct quench_block_sums *series, size_t count,
                                struct quench_archive *archive)
{
    if (!archive->loading || quench_archive_length(archive, "block_sums") >= 0)
        quench_archive_field(archive, "block_sums", QUENCH_F64, series,
                             count * (1 + QUENCH_BLOCKS));
}
