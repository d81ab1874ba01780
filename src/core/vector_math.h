/* Functions of vectors that give the same bits on every path and with every C library. */
#ifndef QUENCH_CORE_VECTOR_MATH_H
#define QUENCH_CORE_VECTOR_MATH_H

#include "core/vector.h"

/* Taylor series, good to single precision for |x| <= pi / 2. */
QUENCH_INLINE void sine_cosine(floats x, floats *sine, floats *cosine)
{
    floats y = x * x, y2 = y * y;
    *sine = x + x * y *
                    ((-1.0F / 6 + y * (1.0F / 120)) +
                     y2 * ((-1.0F / 5040 + y * (1.0F / 362880)) + y2 * (-1.0F / 39916800)));
    *cosine = 1 + y * ((-0.5F + y * (1.0F / 24)) +
                       y2 * ((-1.0F / 720 + y * (1.0F / 40320)) +
                             y2 * (-1.0F / 3628800 + y * (1.0F / 479001600))));
}

/* Uniform on (0, 1] with all 32 bits, for the sake of rare events. */
QUENCH_INLINE floats fine_uniform(words bits)
{
    return to_floats(bits >> 8) * 0x1p-24F + (to_floats(bits & 0xFF) + 0.5F) * 0x1p-32F;
}

/* The top word of the 64-bit product. */
QUENCH_INLINE words scale_words(words bits, uint32_t count)
{
    typedef uint64_t pairs __attribute__((vector_size(4 * LANES)));
    pairs even = ((pairs)bits & 0xFFFFFFFFU) * count, odd = ((pairs)bits >> 32) * count;
    return (words)(even >> 32 | (odd & 0xFFFFFFFF00000000U));
}

/* For positive, normal numbers; good to single precision. */
QUENCH_INLINE floats logarithm(floats x)
{
    /* x = 2^exponent * m, with m between sqrt(1/2) and sqrt(2). */
    ints exponent = ((ints)x - 0x3F3504F3) >> 23;
    floats m = (floats)((words)x - ((words)exponent << 23));
    floats s = (m - 1) / (m + 1), y = s * s;
    floats series = (2 + y * (2.0F / 3)) + y * y * (2.0F / 5 + y * (2.0F / 7 + y * (2.0F / 9)));
    return to_floats((words)exponent) * (float)M_LN2 + s * series;
}

#endif
