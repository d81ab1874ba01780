/* For a unit vector, Y_lm = p_lm(z) (x + iy)^m, where p_lm is a polynomial of degree l - m with
 * only even or only odd powers. No angles are needed. */
#include "observe/harmonics.h"

#include <math.h>
#include <string.h>

#include "particles/tilt.h"

enum { TERMS = QUENCH_MAX_DEGREE / 2 + 1 };

/* term[m][k] multiplies z^(l - m - 2k). */
struct polynomials {
    double term[QUENCH_MAX_DEGREE + 1][TERMS];
};

static double factorial(int n)
{
    double product = 1;
    for (; n > 1; n--)
        product *= n;
    return product;
}

/* The m-th derivative of the Legendre polynomial's power series, normalised. */
static void expand(int l, struct polynomials *p)
{
    for (int m = 0; m <= l; m++) {
        double norm = sqrt((2 * l + 1) / (4 * M_PI) * factorial(l - m) / factorial(l + m));
        for (int k = 0; 2 * k <= l - m; k++)
            p->term[m][k] = ((m + k) % 2 ? -1 : 1) * ldexp(norm, -l) * factorial(2 * l - 2 * k) /
                            (factorial(k) * factorial(l - k) * factorial(l - m - 2 * k));
    }
}

/* Adds a bond to both of its ends, unless `to` is NULL: reversing it multiplies each harmonic by
 * (-1)^l. */
static inline __attribute__((always_inline)) void
add_bond(const struct polynomials *p, int l, const double unit[3], double *from, double *to)
{
    double real = 1, imaginary = 0, z_squared = unit[2] * unit[2], parity = l % 2 ? -1 : 1;
#pragma GCC unroll 7
    for (size_t m = 0; m <= (size_t)l; m++) {
        double value = p->term[m][0];
        for (size_t k = 1; 2 * k + m <= (size_t)l; k++)
            value = value * z_squared + p->term[m][k];
        value *= (l - m) % 2 ? unit[2] : 1;
        from[2 * m] += value * real;
        from[2 * m + 1] += value * imaginary;
        if (to) {
            to[2 * m] += parity * value * real;
            to[2 * m + 1] += parity * value * imaginary;
        }
        double next_real = real * unit[0] - imaginary * unit[1];
        imaginary = real * unit[1] + imaginary * unit[0];
        real = next_real;
    }
}

/* Coincident centres have no direction. */
static inline bool find_direction(const struct quench_frame *frame, size_t i, size_t j,
                                  double unit[3])
{
    double squared = quench_frame_separation(frame, i, j, unit);
    if (squared == 0)
        return false;
    double inverse = 1 / sqrt(squared);
    for (int k = 0; k < 3; k++)
        unit[k] *= inverse;
    return true;
}

void quench_bond_moments(const struct quench_frame *frame, const struct quench_graph *bonds, int l,
                         double *moments)
{
    struct polynomials p = {0};
    size_t width = quench_moment_width(l);
    expand(l, &p);
    memset(moments, 0, frame->count * width * sizeof *moments);
    for (size_t i = 0; i < frame->count; i++)
        for (size_t e = bonds->first[i]; e < bonds->first[i + 1] && bonds->neighbour[e] < i; e++) {
            size_t j = bonds->neighbour[e];
            double unit[3];
            if (!find_direction(frame, i, j, unit))
                continue;
            if (l == 6) /* the usual case, unrolled */
                add_bond(&p, 6, unit, moments + i * width, moments + j * width);
            else
                add_bond(&p, l, unit, moments + i * width, moments + j * width);
        }
    for (size_t i = 0; i < frame->count; i++) {
        size_t degree = quench_graph_degree(bonds, i);
        double share = degree ? 1 / (double)degree : 0;
        for (size_t k = 0; k < width; k++)
            moments[i * width + k] *= share;
    }
}

void quench_shell_q6(const struct quench_frame *frame, const struct quench_graph *shells,
                     double *moments)
{
    struct polynomials p = {0};
    expand(6, &p);
    for (size_t i = 0; i < frame->count; i++) {
        double sum[2 * 6 + 2] = {0}, unit[3];
        for (size_t e = shells->first[i]; e < shells->first[i + 1]; e++)
            if (find_direction(frame, i, shells->neighbour[e], unit))
                add_bond(&p, 6, unit, sum, NULL);
        memcpy(moments + i * quench_moment_width(6), sum, sizeof sum);
    }
}

void quench_moments_normalise(int l, size_t count, double *moments)
{
    size_t width = quench_moment_width(l);
    for (double *q = moments; q < moments + count * width; q += width) {
        double squared = quench_moment_product(l, q, q);
        double scale = squared > 1e-24 ? 1 / sqrt(squared) : 0;
        for (size_t k = 0; k < width; k++)
            q[k] *= scale;
    }
}
