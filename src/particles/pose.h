/* Where particles are and how they are turned, in the form that interactions read. */
#ifndef QUENCH_PARTICLES_POSE_H
#define QUENCH_PARTICLES_POSE_H

#include <stdint.h>

#include "core/isa.h"

/* x, y, z and a zero. */
typedef float quench_point __attribute__((vector_size(16)));

/* The low 32 bits of a position's coordinates (cell_list.h). Differences wrap by themselves, and
 * are the nearest image for any two particles that are listed as neighbours. */
typedef uint32_t quench_fixed_point __attribute__((vector_size(16)));

/* One cache line. Only oriented particles have axes: three directions fixed in the body. */
struct quench_pose {
    quench_fixed_point at;
    quench_point axes[3]; /* [k][a]: component k of axis a */
};

/* All particles, by number. */
struct quench_particles {
    quench_fixed_point *points;
    struct quench_pose *poses; /* NULL unless they are oriented */
    const double *diameter;
    float *radius; /* half of that */
    const uint8_t *species;
    bool has_one_size; /* every diameter is 1 */
    double quantum[3]; /* the length of one unit of a coordinate */
    quench_point quantum_float;
    double clearance; /* taken off a squared distance, so that a saved frame has no overlap */
};

QUENCH_INLINE quench_point quench_point_rolled(quench_point p)
{
    return (quench_point){p[1], p[2], p[0], p[3]};
}

QUENCH_INLINE quench_point quench_point_cross(quench_point a, quench_point b)
{
    return quench_point_rolled(a * quench_point_rolled(b) - quench_point_rolled(a) * b);
}

QUENCH_INLINE float quench_point_square(quench_point p)
{
    p *= p;
    return p[0] + p[1] + p[2];
}

/* Turns three directions of the body's own frame, body[a][k], by a unit quaternion (w, x, y, z). */
QUENCH_INLINE void quench_turn_axes(const double q[4], const double body[3][3], double axes[3][3])
{
    double w = q[0], x = q[1], y = q[2], z = q[3];
    const double unit[3][3] = {{1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)},
                               {2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)},
                               {2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)}};
    for (int a = 0; a < 3; a++)
        for (int k = 0; k < 3; k++)
            axes[a][k] =
                body[a][0] * unit[0][k] + body[a][1] * unit[1][k] + body[a][2] * unit[2][k];
}

#endif
