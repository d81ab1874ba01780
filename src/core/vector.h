/* The vector primitives of *.isa.c files, at this compilation's width. Arithmetic is written with
 * the ordinary operators; comparisons give one bit per lane, lane 0 lowest. */
#ifndef QUENCH_CORE_VECTOR_H
#define QUENCH_CORE_VECTOR_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "core/isa.h"

#if defined(__AVX512BW__)
#include <immintrin.h>
#define LANES 16
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 8
#else
#ifdef __SSE2__
#include <emmintrin.h>
#endif
#define LANES 4
#endif

typedef float floats __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t words __attribute__((vector_size(4 * LANES)));
typedef uint16_t halves __attribute__((vector_size(4 * LANES)));

QUENCH_INLINE words load_words(const void *from)
{
    words loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

QUENCH_INLINE floats load_floats(const float *from)
{
    return (floats)load_words(from);
}

QUENCH_INLINE void store_words(void *to, words values)
{
    memcpy(to, &values, sizeof values);
}

QUENCH_INLINE void store_floats(float *to, floats values)
{
    store_words(to, (words)values);
}

QUENCH_INLINE words all_words(uint32_t value)
{
    return (words){0} + value;
}

QUENCH_INLINE floats all_floats(float value)
{
    return value - (floats){0};
}

QUENCH_INLINE words lane_numbers(void)
{
    static const uint32_t numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_words(numbers);
}

/* The words are read as signed. */
QUENCH_INLINE floats to_floats(words values)
{
#if LANES == 16
    return _mm512_cvtepi32_ps((__m512i)values);
#elif LANES == 8
    return _mm256_cvtepi32_ps((__m256i)values);
#elif defined(__clang__) || __GNUC__ >= 9
    return __builtin_convertvector((ints)values, floats);
#else
    ints whole = (ints)values;
    return (floats){(float)whole[0], (float)whole[1], (float)whole[2], (float)whole[3]};
#endif
}

/* `condition` is the result of a vector comparison. */
QUENCH_INLINE words choose(ints condition, words if_true, words if_false)
{
    return ((words)condition & if_true) | (~(words)condition & if_false);
}

QUENCH_INLINE floats absolute(floats values)
{
    return (floats)((words)values & 0x7FFFFFFFU);
}

#if LANES == 16

QUENCH_INLINE unsigned floats_below(floats a, floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

QUENCH_INLINE unsigned words_below(words a, words b)
{
    return _mm512_cmplt_epu32_mask((__m512i)a, (__m512i)b);
}

QUENCH_INLINE unsigned words_equal(words a, words b)
{
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}

QUENCH_INLINE floats square_root(floats values)
{
    return _mm512_sqrt_ps(values);
}

QUENCH_INLINE words square_halves(halves values)
{
    return (words)_mm512_madd_epi16((__m512i)values, (__m512i)values);
}

#else

QUENCH_INLINE unsigned lane_bits(ints condition)
{
#if LANES == 8
    return (unsigned)_mm256_movemask_ps((__m256)condition);
#elif defined(__SSE2__)
    return (unsigned)_mm_movemask_ps((__m128)condition);
#else
    ints bits = condition & (ints){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

QUENCH_INLINE unsigned floats_below(floats a, floats b)
{
    return lane_bits(a < b);
}

QUENCH_INLINE unsigned words_below(words a, words b)
{
    return lane_bits(a < b);
}

QUENCH_INLINE unsigned words_equal(words a, words b)
{
    return lane_bits(a == b);
}

QUENCH_INLINE floats square_root(floats values)
{
#if LANES == 8
    return _mm256_sqrt_ps(values);
#else
    return (floats){sqrtf(values[0]), sqrtf(values[1]), sqrtf(values[2]), sqrtf(values[3])};
#endif
}

/* In each word, the sum of the squares of its two signed halves. */
QUENCH_INLINE words square_halves(halves values)
{
#if LANES == 8
    return (words)_mm256_madd_epi16((__m256i)values, (__m256i)values);
#elif defined(__SSE2__)
    return (words)_mm_madd_epi16((__m128i)values, (__m128i)values);
#else
    ints low = (ints)((words)values << 16) >> 16, high = (ints)values >> 16;
    return (words)(low * low) + (words)(high * high);
#endif
}

#endif

/* Keeps the lanes whose bits are set, and zeroes the others. */
QUENCH_INLINE floats keep_lanes(floats values, unsigned bits)
{
#if LANES == 16
    return _mm512_maskz_mov_ps((__mmask16)bits, values);
#else
    words own = all_words(1) << lane_numbers();
    return (floats)((words)values & (words)((all_words(bits) & own) == own));
#endif
}

typedef float four_floats __attribute__((vector_size(16)));

/* The sums over the lanes of four vectors. Their rounding differs from path to path, so they may
 * feed only bounds that have a margin. */
QUENCH_INLINE four_floats rough_sums(floats a, floats b, floats c, floats d)
{
#if LANES == 16
    floats ab = _mm512_unpacklo_ps(a, b) + _mm512_unpackhi_ps(a, b);
    floats cd = _mm512_unpacklo_ps(c, d) + _mm512_unpackhi_ps(c, d);
    floats all = _mm512_shuffle_ps(ab, cd, 0x44) + _mm512_shuffle_ps(ab, cd, 0xEE);
    __m256 half = _mm512_castps512_ps256(all) + _mm512_extractf32x8_ps(all, 1);
    return _mm256_castps256_ps128(half) + _mm256_extractf128_ps(half, 1);
#elif LANES == 8
    floats all = _mm256_hadd_ps(_mm256_hadd_ps(a, b), _mm256_hadd_ps(c, d));
    return _mm256_castps256_ps128(all) + _mm256_extractf128_ps(all, 1);
#else
    return (floats){a[0], b[0], c[0], d[0]} + (floats){a[1], b[1], c[1], d[1]} +
           (floats){a[2], b[2], c[2], d[2]} + (floats){a[3], b[3], c[3], d[3]};
#endif
}

/* The lowest `count` bits, for counts up to 32. */
QUENCH_INLINE unsigned low_bits(unsigned count)
{
    return (unsigned)(((uint64_t)1 << count) - 1);
}

QUENCH_INLINE unsigned count_bits(uint64_t bits)
{
    return (unsigned)__builtin_popcountll(bits);
}

QUENCH_INLINE unsigned lowest_bit(uint64_t bits)
{
    return (unsigned)__builtin_ctzll(bits);
}

#endif
