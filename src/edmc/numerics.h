/* Scalar functions without branches or calls, so that the processor overlaps the predictions for
 * several pairs, and so that their last bits do not depend on the C library. */
#ifndef QUENCH_EDMC_NUMERICS_H
#define QUENCH_EDMC_NUMERICS_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "core/isa.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

QUENCH_INLINE uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

QUENCH_INLINE double from_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Both give b if either is NaN. Left to itself, the compiler often branches here. */
QUENCH_INLINE double larger(double a, double b)
{
#ifdef __SSE2__
    return _mm_max_pd(_mm_set1_pd(a), _mm_set1_pd(b))[0];
#else
    return a > b ? a : b;
#endif
}

QUENCH_INLINE double smaller(double a, double b)
{
#ifdef __SSE2__
    return _mm_min_pd(_mm_set1_pd(a), _mm_set1_pd(b))[0];
#else
    return a < b ? a : b;
#endif
}

QUENCH_INLINE double never_unless(bool condition, double time)
{
    static const double least[2] = {INFINITY, 0};
    return larger(time, least[condition]);
}

QUENCH_INLINE double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* For magnitudes below 2^51. */
QUENCH_INLINE double nearest_whole(double value)
{
    return (value + 0x1.8p52) - 0x1.8p52;
}

/* The output function of SplitMix64 (Steele, Lea and Flood), a bijection. */
QUENCH_INLINE uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* On (0, 1), both ends left out. */
QUENCH_INLINE double uniform_from(uint64_t bits)
{
    return (double)(int64_t)(bits >> 11 | 1) * 0x1p-53;
}

/* Of a positive, normal number 2^e m with m around 1: e ln 2 + 2 atanh((m - 1) / (m + 1)). */
QUENCH_INLINE double logarithm(double value)
{
    int64_t exponent = (int64_t)(bits_of(value) - bits_of(M_SQRT1_2)) >> 52;
    double m = from_bits(bits_of(value) - ((uint64_t)exponent << 52));
    double z = (m - 1) / (m + 1), z2 = z * z, z4 = z2 * z2, z8 = z4 * z4;
    double low = (2 + 2.0 / 3 * z2) + z4 * (2.0 / 5 + 2.0 / 7 * z2);
    double high = (2.0 / 9 + 2.0 / 11 * z2) + z4 * (2.0 / 13 + 2.0 / 15 * z2);
    return ((double)exponent * M_LN2 + z * low) + z * z8 * (high + 2.0 / 17 * z8);
}

/* A guess from the exponent's bits, within 4%, then twice the series of (1 - e)^(-1/3). */
QUENCH_INLINE double inverse_cube_root(double value)
{
    double y = from_bits(0x553EF0FF289DD796U - bits_of(value) / 3);
    double e = 1 - (value * y) * (y * y);
    y += (y * e) * ((1.0 / 3 + 2.0 / 9 * e) + (e * e) * (14.0 / 81 + 35.0 / 243 * e));
    e = 1 - (value * y) * (y * y);
    return y + (y * e) * (1.0 / 3 + 2.0 / 9 * e);
}

#endif
