/* Moving data into the lanes of vectors, and between precisions. */
#ifndef QUENCH_MC_SQUARE_WELL_LANE_GATHER_H
#define QUENCH_MC_SQUARE_WELL_LANE_GATHER_H

#include "particles/gather.h"

/* In each lane, the value from the lane that `lane` names. */
QUENCH_INLINE words pick(words values, words lane)
{
#if LANES == 16
    return (words)_mm512_permutexvar_epi32((__m512i)lane, (__m512i)values);
#elif LANES == 8
    return (words)_mm256_permutevar8x32_epi32((__m256i)values, (__m256i)lane);
#else
    return (words){values[lane[0]], values[lane[1]], values[lane[2]], values[lane[3]]};
#endif
}

QUENCH_INLINE floats pick_floats(const float *values, words lane)
{
    return (floats)pick(load_words(values), lane);
}

/* The bits of an index that gather_records uses. */
enum { INDEX_BITS = 28 };

/* Swaps the rows and columns within each four lanes of four vectors. */
QUENCH_INLINE void transpose(const floats rows[4], words columns[4])
{
    floats low01 = SHUFFLED(rows[0], rows[1], 0, 1, 0, 1);
    floats low23 = SHUFFLED(rows[2], rows[3], 0, 1, 0, 1);
    floats high01 = SHUFFLED(rows[0], rows[1], 2, 3, 2, 3);
    floats high23 = SHUFFLED(rows[2], rows[3], 2, 3, 2, 3);
    columns[0] = (words)SHUFFLED(low01, low23, 0, 2, 0, 2);
    columns[1] = (words)SHUFFLED(low01, low23, 1, 3, 1, 3);
    columns[2] = (words)SHUFFLED(high01, high23, 0, 2, 0, 2);
    columns[3] = (words)SHUFFLED(high01, high23, 1, 3, 1, 3);
}

/* Loads LANES records of four words, and gives one vector for each word. */
QUENCH_INLINE void gather_records(const void *records, const uint32_t *index, words fields[4])
{
    floats rows[4];
#pragma GCC unroll 4
    for (int row = 0; row < 4; row++) {
        quench_point parts[QUARTERS];
#pragma GCC unroll 4
        for (int q = 0; q < QUARTERS; q++)
            memcpy(&parts[q], (const char *)records + (index[4 * q + row] << 4), sizeof *parts);
        rows[row] = joined(parts);
    }
    transpose(rows, fields);
}

/* The reverse, into consecutive records. */
QUENCH_INLINE void store_records(quench_fixed_point *records, const words fields[4])
{
    const words order = lane_numbers() % 4 * QUARTERS + lane_numbers() / 4;
    floats columns[4];
    words rows[4];
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++)
        columns[k] = (floats)pick(fields[k], order);
    transpose(columns, rows);
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++)
        store_words(records + k * QUARTERS, rows[k]);
}

/* For each of four vectors, the bits that any of its lanes has. */
QUENCH_INLINE quench_fixed_point or_of_each(words a, words b, words c, words d)
{
    words columns[4];
    transpose((const floats[4]){(floats)a, (floats)b, (floats)c, (floats)d}, columns);
    const words merged = (columns[0] | columns[1]) | (columns[2] | columns[3]);
    quench_fixed_point parts[QUARTERS], all = {0};
    memcpy(parts, &merged, sizeof parts);
#pragma GCC unroll 4
    for (int q = 0; q < QUARTERS; q++)
        all |= parts[q];
    return all;
}

/* Stores the indices for gather_records. The empty statement makes the compiler load them back,
 * which is much faster than taking the vector apart. */
QUENCH_INLINE void store_indices(uint32_t (*to)[LANES], words indices)
{
    store_words(*to, indices);
    __asm__("" : "+m"(*to));
}

/* (int32_t)(value * factor) in double precision, for LANES values. */
QUENCH_INLINE void store_scaled(uint32_t *restrict to, const float *restrict values, double factor)
{
#pragma GCC unroll 1
    for (unsigned lane = 0; lane < LANES; lane++)
        to[lane] = (uint32_t)(int32_t)(values[lane] * factor);
}

#endif
