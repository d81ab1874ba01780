/* Vector primitives for lists of particles, at this compilation's width. Lists are read and written
 * a whole vector at a time, so QUENCH_PADDING entries follow each; they hold any particle. */
#ifndef QUENCH_PARTICLES_GATHER_H
#define QUENCH_PARTICLES_GATHER_H

#include "core/vector.h"
#include "particles/pose.h"

enum { QUENCH_PADDING = 16, QUARTERS = LANES / 4 };

/* The lanes that hold entries, when `left` remain. */
QUENCH_INLINE unsigned lanes_in_use(uint32_t left)
{
    return low_bits(left < LANES ? left : LANES);
}

/* Stores the lanes whose bits are set side by side, and returns their number. */
QUENCH_INLINE unsigned store_chosen(uint32_t *to, words values, unsigned bits)
{
#if LANES == 16
    store_words(to, (words)_mm512_maskz_compress_epi32((__mmask16)bits, (__m512i)values));
#elif LANES == 8 && defined(__BMI2__)
    uint64_t order = _pext_u64(0x0706050403020100, _pdep_u64(bits, 0x0101010101010101) * 0xFF);
    __m256i lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)order));
    store_words(to, (words)_mm256_permutevar8x32_epi32((__m256i)values, lanes));
#else
    unsigned count = 0;
#pragma GCC unroll 8
    for (unsigned lane = 0; lane < LANES; count += bits >> lane++ & 1)
        to[count] = values[lane];
    return count;
#endif
    return count_bits(bits);
}

/* A vector from one point for each four of its lanes. */
QUENCH_INLINE floats joined(const quench_point parts[QUARTERS])
{
#if LANES == 16
    __m512 all = _mm512_insertf32x4(_mm512_castps128_ps512(parts[0]), parts[1], 1);
    return _mm512_insertf32x4(_mm512_insertf32x4(all, parts[2], 2), parts[3], 3);
#elif LANES == 8
    return _mm256_set_m128(parts[1], parts[0]);
#else
    return parts[0];
#endif
}

QUENCH_INLINE floats repeated(quench_point part)
{
#if LANES == 16
    return _mm512_broadcast_f32x4(part);
#else
    return joined((quench_point[2]){part, part});
#endif
}

/* In each four lanes: lanes i and j of a, then lanes k and l of b. */
#if LANES == 16
#define SHUFFLED(a, b, i, j, k, l) ((floats)_mm512_shuffle_ps(a, b, _MM_SHUFFLE(l, k, j, i)))
#elif LANES == 8
#define SHUFFLED(a, b, i, j, k, l) ((floats)_mm256_shuffle_ps(a, b, _MM_SHUFFLE(l, k, j, i)))
#else
#define SHUFFLED(a, b, i, j, k, l) ((floats){(a)[i], (a)[j], (b)[k], (b)[l]})
#endif

/* The vectors from a point to LANES listed particles, in quanta, one array per axis. */
QUENCH_INLINE void gather_separations(const quench_fixed_point *points, const uint32_t *listed,
                                      quench_fixed_point from, words separation[3])
{
    floats rows[4];
#pragma GCC unroll 4
    for (int row = 0; row < 4; row++) {
        quench_point parts[QUARTERS];
#pragma GCC unroll 4
        for (int q = 0; q < QUARTERS; q++)
            parts[q] = (quench_point)points[listed[4 * q + row]];
        rows[row] = joined(parts);
    }
    floats xy01 = SHUFFLED(rows[0], rows[1], 0, 1, 0, 1),
           z01 = SHUFFLED(rows[0], rows[1], 2, 2, 2, 2);
    floats xy23 = SHUFFLED(rows[2], rows[3], 0, 1, 0, 1),
           z23 = SHUFFLED(rows[2], rows[3], 2, 2, 2, 2);
    separation[0] = (words)SHUFFLED(xy01, xy23, 0, 2, 0, 2) - from[0];
    separation[1] = (words)SHUFFLED(xy01, xy23, 1, 3, 1, 3) - from[1];
    separation[2] = (words)SHUFFLED(z01, z23, 0, 2, 0, 2) - from[2];
}

#endif
