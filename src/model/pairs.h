/* Turns a potential, written once as an inline function of QUENCH_PAIRS squared distances, into
 * the loops that the kernels call, one for each vector path. See
 * docs/how-to/use-your-own-potential.md. */
#ifndef QUENCH_MODEL_PAIRS_H
#define QUENCH_MODEL_PAIRS_H

#include <math.h>
#include <string.h>

#include "model/model.h"

/* Eight would suit AVX-512, but compilers split such vectors badly for AVX2. */
enum { QUENCH_PAIRS = 4 };

/* Takes + - * / like a double, also mixed with doubles; [k] is one lane. */
typedef double quench_pairs __attribute__((vector_size(8 * QUENCH_PAIRS)));
typedef int64_t quench_pair_bits __attribute__((vector_size(8 * QUENCH_PAIRS)));

/* The energy of overlapping cores in the loops: finite, so that differences are never NaN. */
#define QUENCH_OVERLAP 1e30

QUENCH_INLINE quench_pairs quench_pairs_load(const double *from)
{
    quench_pairs loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

QUENCH_INLINE void quench_pairs_store(double *to, quench_pairs values)
{
    memcpy(to, &values, sizeof values);
}

/* `if_below` in the lanes where a < b, and `otherwise` in the rest. */
QUENCH_INLINE quench_pairs quench_pairs_if_below(quench_pairs a, quench_pairs b,
                                                 quench_pairs if_below, quench_pairs otherwise)
{
    quench_pair_bits mask = a < b;
    return (quench_pairs)((mask & (quench_pair_bits)if_below) |
                          (~mask & (quench_pair_bits)otherwise));
}

QUENCH_INLINE quench_pairs quench_pairs_sqrt(quench_pairs x)
{
    return (quench_pairs){sqrt(x[0]), sqrt(x[1]), sqrt(x[2]), sqrt(x[3])};
}

QUENCH_INLINE quench_pairs quench_pairs_power(quench_pairs x, unsigned exponent)
{
    quench_pairs product = (quench_pairs){0} + 1;
    for (; exponent > 1; exponent /= 2, x *= x)
        if (exponent % 2)
            product *= x;
    return exponent ? product * x : product;
}

/* Good to 1e-11 for |x| <= 100: a Taylor series of exp(x / 1024), squared ten times. */
QUENCH_INLINE quench_pairs quench_pairs_exp(quench_pairs x)
{
    x *= 1.0 / 1024;
    quench_pairs y = x * x;
    quench_pairs low = (1 + x) + y * (1.0 / 2 + x * (1.0 / 6));
    quench_pairs high = (1.0 / 24 + x * (1.0 / 120)) + y * (1.0 / 720 + x * (1.0 / 5040));
    return quench_pairs_power(low + y * y * (high + y * y * (1.0 / 40320)), 1024);
}

/* exp(-x) for x >= -100. From x = 100 on it stays as it is there, which is as good as 0. */
QUENCH_INLINE quench_pairs quench_pairs_decay(quench_pairs x)
{
    const quench_pairs limit = (quench_pairs){0} + 100;
    return quench_pairs_exp(-quench_pairs_if_below(x, limit, x, limit));
}

typedef quench_pairs quench_pair_energy(const struct quench_potential *potential,
                                        quench_pairs squared);

/* The function sees only distances from the core (or 1e-3) to the range. */
QUENCH_INLINE void quench_pairs_loop(quench_pair_energy *function,
                                     const struct quench_potential *potential,
                                     const double *squared, double *energies, size_t count)
{
    const quench_pairs zero = {0}, range = zero + potential->range * potential->range;
    const double least = potential->core > 1e-3 ? potential->core : 1e-3;
    const quench_pairs core = zero + least * least, wall = zero + QUENCH_OVERLAP;
    for (size_t at = 0; at < count; at += QUENCH_PAIRS) {
        quench_pairs x = quench_pairs_load(squared + at);
        quench_pairs safe = quench_pairs_if_below(x, core, core, x);
        quench_pairs u = function(potential, quench_pairs_if_below(range, x, range, safe));
        u = quench_pairs_if_below(range, x, zero, quench_pairs_if_below(u, wall, u, wall));
        quench_pairs_store(energies + at,
                           potential->core > 0 ? quench_pairs_if_below(x, core, wall, u) : u);
    }
}

#define QUENCH_PAIR_LOOP(function, isa, attributes)                                                \
    attributes static void function##_##isa(const struct quench_potential *potential,              \
                                            const double *squared, double *energies, size_t count) \
    {                                                                                              \
        quench_pairs_loop(function, potential, squared, energies, count);                          \
    }

#ifdef __x86_64__
#define QUENCH_WIDE_PAIR_LOOPS(function)                                                           \
    QUENCH_PAIR_LOOP(function, avx2, __attribute__((target("avx2"))))                              \
    QUENCH_PAIR_LOOP(function, avx512, __attribute__((target("avx512f,avx512dq,avx512vl"))))
#else
#define QUENCH_WIDE_PAIR_LOOPS(function)
#endif

/* After the function's definition. */
#define QUENCH_PAIR_LOOPS(function)                                                                \
    QUENCH_PAIR_LOOP(function, portable, )                                                         \
    QUENCH_WIDE_PAIR_LOOPS(function)

/* In `resolve`: sets the potential's `energies`, and an `energy` that goes through them. */
#define QUENCH_USE_PAIR_LOOPS(system, function)                                                    \
    ((system)->potential.energies = QUENCH_ISA_PICK((system)->isa, function),                      \
     (system)->potential.energy = quench_pairs_single)

double quench_pairs_single(const struct quench_potential *potential, double distance);

#endif
