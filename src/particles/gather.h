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
#elif LANES == 4
    /* By `bits`: how far down each lane's value comes from. One store, which a load can follow. */
    static const ints drops[16] = {{0, 0, 0, 0}, {0, 0, 0, 0}, {1, 0, 0, 0}, {0, 0, 0, 0},
                                   {2, 0, 0, 0}, {0, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 0, 0},
                                   {3, 0, 0, 0}, {0, 2, 0, 0}, {1, 2, 0, 0}, {0, 0, 1, 0},
                                   {2, 2, 0, 0}, {0, 1, 1, 0}, {1, 1, 1, 0}, {0, 0, 0, 0}};
    const ints drop = drops[bits & 15];
    const words v = values, one = {v[1], v[2], v[3], v[3]};
    const words two = {v[2], v[3], v[3], v[3]}, three = {v[3], v[3], v[3], v[3]};
    store_words(to, (v & (words)(drop == 0)) | (one & (words)(drop == 1)) |
                        (two & (words)(drop == 2)) | (three & (words)(drop == 3)));
    return 0x4332322132212110U >> 4 * (bits & 15) & 15;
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

/* LANES listed rows of four words, as four columns. */
QUENCH_INLINE void gather_columns(const quench_point *table, const uint32_t *listed,
                                  floats columns[4])
{
    floats rows[4];
#pragma GCC unroll 4
    for (int row = 0; row < 4; row++) {
        quench_point parts[QUARTERS];
#pragma GCC unroll 4
        for (int q = 0; q < QUARTERS; q++)
            memcpy(&parts[q], &table[listed[4 * q + row]], sizeof *parts);
        rows[row] = joined(parts);
    }
    floats low01 = SHUFFLED(rows[0], rows[1], 0, 1, 0, 1);
    floats low23 = SHUFFLED(rows[2], rows[3], 0, 1, 0, 1);
    floats high01 = SHUFFLED(rows[0], rows[1], 2, 3, 2, 3);
    floats high23 = SHUFFLED(rows[2], rows[3], 2, 3, 2, 3);
    columns[0] = SHUFFLED(low01, low23, 0, 2, 0, 2);
    columns[1] = SHUFFLED(low01, low23, 1, 3, 1, 3);
    columns[2] = SHUFFLED(high01, high23, 0, 2, 0, 2);
    columns[3] = SHUFFLED(high01, high23, 1, 3, 1, 3);
}

/* The vectors from a point to LANES listed particles, in quanta, one array per axis. */
QUENCH_INLINE void gather_separations(const quench_fixed_point *points, const uint32_t *listed,
                                      quench_fixed_point from, words separation[3])
{
    floats columns[4];
    gather_columns((const quench_point *)points, listed, columns);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        separation[k] = (words)columns[k] - from[k];
}

QUENCH_INLINE words gather_words(const uint32_t *table, const uint32_t *listed)
{
    words gathered = {0};
#pragma GCC unroll 16
    for (unsigned lane = 0; lane < LANES; lane++) {
        uint32_t word;
        memcpy(&word, &table[listed[lane]], sizeof word);
        gathered[lane] = word;
    }
    return gathered;
}

/* `if_true` in the lanes where a < b, and `otherwise` in the rest. */
QUENCH_INLINE floats if_below(floats a, floats b, floats if_true, floats otherwise)
{
#if LANES == 16
    return _mm512_mask_mov_ps(otherwise, _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), if_true);
#elif LANES == 8
    return _mm256_blendv_ps(otherwise, if_true, (floats)(a < b));
#else
    return (floats)choose(a < b, (words)if_true, (words)otherwise);
#endif
}

/* Both give b where a is NaN. */
#if LANES == 16
#define lesser(a, b) ((floats)_mm512_min_ps(a, b))
#define greater(a, b) ((floats)_mm512_max_ps(a, b))
#elif LANES == 8
#define lesser(a, b) ((floats)_mm256_min_ps(a, b))
#define greater(a, b) ((floats)_mm256_max_ps(a, b))
#else
#define lesser(a, b) if_below(a, b, a, b)
#define greater(a, b) if_below(b, a, a, b)
#endif

QUENCH_INLINE floats held_between(floats values, float least, float most)
{
    floats raised = greater(values, all_floats(least));
    return lesser(raised, all_floats(most));
}

QUENCH_INLINE unsigned nan_lanes(floats values)
{
#if LANES == 16
    return _mm512_cmp_ps_mask(values, values, _CMP_UNORD_Q);
#else
    return lane_bits((ints)absolute(values) > 0x7F800000);
#endif
}

/* Doubles, in a vector of the same size and so of half the lanes. */
typedef double quench_sums __attribute__((vector_size(4 * LANES)));

/* The lower or the upper half of the lanes. */
QUENCH_INLINE quench_sums widened(floats values, int half)
{
#if LANES == 16
    return _mm512_cvtps_pd(half ? _mm512_extractf32x8_ps(values, 1)
                                : _mm512_castps512_ps256(values));
#elif LANES == 8
    return _mm256_cvtps_pd(half ? _mm256_extractf128_ps(values, 1)
                                : _mm256_castps256_ps128(values));
#else
    return (quench_sums){values[2 * half], values[2 * half + 1]};
#endif
}

/* Only for sums that are exact, since the order depends on the width. */
QUENCH_INLINE double total_of(quench_sums sums)
{
#if LANES == 16
    return _mm512_reduce_add_pd(sums);
#elif LANES == 8
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
#else
    return sums[0] + sums[1];
#endif
}

/* For each of some different particles, how many of them have a lower number. That is the one order
 * that history cannot change. */
QUENCH_INLINE void rank_particles(const uint32_t *listed, uint32_t count, uint32_t *ranks)
{
    for (uint32_t n = 0; n < count; n += LANES) {
        const ints own = (ints)load_words(listed + n);
        ints rank = {0};
        for (uint32_t other = 0; other < count; other++)
            rank -= own > (int32_t)listed[other];
        store_words(ranks + n, (words)rank);
    }
}

#endif
