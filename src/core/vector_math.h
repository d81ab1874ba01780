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

#endif
