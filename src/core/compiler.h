/* What the compiler must offer. mk/check-libraries.sh tries this file before anything is built. */
#ifndef QUENCH_CORE_COMPILER_H
#define QUENCH_CORE_COMPILER_H

#if defined(__clang__)
#if __clang_major__ < 10
#error "this Clang is too old; use Clang 10 or GCC 8, or a later one"
#endif
#elif !defined(__GNUC__) || __GNUC__ < 8
#error "this compiler is too old or lacks GNU C; use GCC 8 or Clang 10, or a later one"
#endif

/* NaN marks what was not measured, infinity an overlap, and sums must keep their order. */
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "fast math gives wrong results; compile with -fno-fast-math"
#endif

#endif
