/* Sets of lanes, for conditions that are combined before they are used. They take &, | and ~, and
 * stay in the processor's own form until set_bits() turns them into one bit per lane. */
#ifndef QUENCH_CORE_VECTOR_SETS_H
#define QUENCH_CORE_VECTOR_SETS_H

#include "core/vector.h"

#if LANES == 16

typedef __mmask16 lane_set;

QUENCH_INLINE lane_set where_below(floats a, floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

QUENCH_INLINE lane_set where_words_below(words a, words b)
{
    return _mm512_cmplt_epu32_mask((__m512i)a, (__m512i)b);
}

/* The same for words below 2^31. */
QUENCH_INLINE lane_set where_fewer(words a, words b)
{
    return where_words_below(a, b);
}

QUENCH_INLINE unsigned set_bits(lane_set set)
{
    return set;
}

/* sum + term in the lanes of the set, and sum in the others. */
QUENCH_INLINE floats add_where(lane_set set, floats sum, floats term)
{
    return _mm512_mask_add_ps(sum, set, sum, term);
}

QUENCH_INLINE words or_where(lane_set set, words bits, words more)
{
    return (words)_mm512_mask_or_epi32((__m512i)bits, set, (__m512i)bits, (__m512i)more);
}

QUENCH_INLINE uint32_t or_of_lanes(words bits)
{
    return (uint32_t)_mm512_reduce_or_epi32((__m512i)bits);
}

#else

typedef ints lane_set;

QUENCH_INLINE lane_set where_below(floats a, floats b)
{
    return a < b;
}

QUENCH_INLINE lane_set where_words_below(words a, words b)
{
    return a < b;
}

QUENCH_INLINE lane_set where_fewer(words a, words b)
{
    return (ints)a < (ints)b;
}

QUENCH_INLINE unsigned set_bits(lane_set set)
{
    return lane_bits(set);
}

QUENCH_INLINE floats add_where(lane_set set, floats sum, floats term)
{
    return sum + (floats)((words)term & (words)set);
}

QUENCH_INLINE words or_where(lane_set set, words bits, words more)
{
    return bits | (more & (words)set);
}

QUENCH_INLINE uint32_t or_of_lanes(words bits)
{
    uint32_t all = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        all |= bits[lane];
    return all;
}

#endif

#endif
