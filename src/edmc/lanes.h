/* The vector primitives that only the event-driven kernel needs. */
#ifndef QUENCH_EDMC_LANES_H
#define QUENCH_EDMC_LANES_H

#include "core/vector.h"

/* Four floats of each of LANES records, a record to a lane. */
struct columns {
    floats x, y, z, w;
};

#if LANES == 4

QUENCH_INLINE struct columns gather_columns(const float *base, size_t stride, const uint32_t *index)
{
    const float *a = base + stride * index[0], *b = base + stride * index[1];
    const float *c = base + stride * index[2], *d = base + stride * index[3];
    return (struct columns){{a[0], b[0], c[0], d[0]},
                            {a[1], b[1], c[1], d[1]},
                            {a[2], b[2], c[2], d[2]},
                            {a[3], b[3], c[3], d[3]}};
}

QUENCH_INLINE floats lesser(floats a, floats b)
{
    return (floats)choose(a < b, (words)a, (words)b);
}

QUENCH_INLINE floats greater(floats a, floats b)
{
    return (floats)choose(a > b, (words)a, (words)b);
}

QUENCH_INLINE float least_lane(floats values)
{
    values = lesser(values, (floats){values[2], values[3], values[0], values[1]});
    return values[0] < values[1] ? values[0] : values[1];
}

#else

#if LANES == 16
#define WIDE(name) _mm512_##name
#else
#define WIDE(name) _mm256_##name
#endif

/* Records 0, 4, 8 and 12, side by side. */
QUENCH_INLINE floats gather_row(const float *base, size_t stride, const uint32_t *index)
{
#if LANES == 16
    floats row = _mm512_castps128_ps512(_mm_load_ps(base + stride * index[0]));
    row = _mm512_insertf32x4(row, _mm_load_ps(base + stride * index[4]), 1);
    row = _mm512_insertf32x4(row, _mm_load_ps(base + stride * index[8]), 2);
    return _mm512_insertf32x4(row, _mm_load_ps(base + stride * index[12]), 3);
#else
    floats row = _mm256_castps128_ps256(_mm_loadu_ps(base + stride * index[0]));
    return _mm256_insertf128_ps(row, _mm_loadu_ps(base + stride * index[4]), 1);
#endif
}

/* Loads and shuffles: several times faster than the processor's gather. */
QUENCH_INLINE struct columns gather_columns(const float *base, size_t stride, const uint32_t *index)
{
    floats a = gather_row(base, stride, index), b = gather_row(base, stride, index + 1);
    floats c = gather_row(base, stride, index + 2), d = gather_row(base, stride, index + 3);
    floats ab = WIDE(unpacklo_ps)(a, b), cd = WIDE(unpacklo_ps)(c, d);
    floats ba = WIDE(unpackhi_ps)(a, b), dc = WIDE(unpackhi_ps)(c, d);
    return (struct columns){WIDE(shuffle_ps)(ab, cd, 0x44), WIDE(shuffle_ps)(ab, cd, 0xEE),
                            WIDE(shuffle_ps)(ba, dc, 0x44), WIDE(shuffle_ps)(ba, dc, 0xEE)};
}

/* Both give b where either is NaN. */
QUENCH_INLINE floats lesser(floats a, floats b)
{
    return WIDE(min_ps)(a, b);
}

QUENCH_INLINE floats greater(floats a, floats b)
{
    return WIDE(max_ps)(a, b);
}

QUENCH_INLINE float least_lane(floats values)
{
#if LANES == 16
    return _mm512_reduce_min_ps(values);
#else
    __m128 half = _mm_min_ps(_mm256_castps256_ps128(values), _mm256_extractf128_ps(values, 1));
    half = _mm_min_ps(half, _mm_movehl_ps(half, half));
    return _mm_min_ps(half, _mm_movehdup_ps(half))[0];
#endif
}

#endif

/* Infinity in the lanes whose bits are not set. */
QUENCH_INLINE floats only_lanes(floats values, unsigned bits)
{
#if LANES == 16
    return _mm512_mask_mov_ps(all_floats(INFINITY), (__mmask16)bits, values);
#else
    words own = all_words(1) << lane_numbers();
    return (floats)choose((all_words(bits) & own) == own, (words)values,
                          (words)all_floats(INFINITY));
#endif
}

/* The nearest periodic image of differences. */
QUENCH_INLINE floats nearest_image(floats difference, float side, float per_side)
{
#if LANES == 16
    return difference - side * _mm512_roundscale_ps(difference * per_side, 0);
#elif LANES == 8
    return difference - side * _mm256_round_ps(difference * per_side, 0);
#else
    return difference - side * ((difference * per_side + 0x1.8p23F) - 0x1.8p23F);
#endif
}

/* Appends the words whose bits are set, and may write LANES words. Returns the new end. */
QUENCH_INLINE uint32_t *append_lanes(uint32_t *to, const uint32_t *from, unsigned bits)
{
#if LANES == 16
    store_words(to, (words)_mm512_maskz_compress_epi32((__mmask16)bits, (__m512i)load_words(from)));
    return to + count_bits(bits);
#else
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) {
        *to = from[k];
        to += bits >> k & 1;
    }
    return to;
#endif
}

/* The lanes, from `at` on, that lie within a list of `count`. */
QUENCH_INLINE unsigned lanes_within(uint32_t at, uint32_t count)
{
    return low_bits(count - at < LANES ? count - at : LANES);
}

#endif
