/* Steinhardt's bond-orientational moments: spherical harmonics averaged over a particle's bonds. */
#ifndef QUENCH_OBSERVE_HARMONICS_H
#define QUENCH_OBSERVE_HARMONICS_H

#include "particles/neighbours.h"

enum { QUENCH_MAX_DEGREE = 12 };

/* Only m >= 0 is kept, since Y(l, -m) = (-1)^m conj(Y(l, m)). A particle's moments of degree l are
 * 2 (l + 1) numbers: the real and imaginary parts for m = 0, 1, ... l. */
static inline size_t quench_moment_width(int l)
{
    return 2 * (size_t)l + 2;
}

/* Q_lm(i) for every particle, with the Condon-Shortley phase; all 0 for one without bonds. */
void quench_bond_moments(const struct quench_frame *frame, const struct quench_graph *bonds, int l,
                         double *moments);

/* The sum of Y_6m over each particle's shell (particles/shells.h). */
void quench_shell_q6(const struct quench_frame *frame, const struct quench_graph *shells,
                     double *moments);

/* Scales each particle's moments to length 1, unless they are 0. */
void quench_moments_normalise(int l, size_t count, double *moments);

/* The real part of the sum over m = -l ... l of one(m) conj(other(m)). */
static inline double quench_moment_product(int l, const double *one, const double *other)
{
    double sum = 0;
    for (size_t k = 2; k < quench_moment_width(l); k++)
        sum += one[k] * other[k];
    return one[0] * other[0] + 2 * sum;
}

#endif
