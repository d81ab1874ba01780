/* For the batch functions of oriented particles that give each pair four lanes of a vector. */
#ifndef QUENCH_MODEL_POSE_LANES_H
#define QUENCH_MODEL_POSE_LANES_H

#include "particles/gather.h"

enum { PAIRS = QUARTERS, FIRST_LANES = 0x1111 & ((1 << LANES) - 1) };

#define WITHIN_PAIRS(v, a, b, c, d) SHUFFLED(v, v, a, b, c, d)

QUENCH_INLINE floats lane_dot(const floats a[3], const floats b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The first three lanes of each pair, each in all four. */
QUENCH_INLINE void spread_components(floats vector, floats components[3])
{
    components[0] = WITHIN_PAIRS(vector, 0, 0, 0, 0);
    components[1] = WITHIN_PAIRS(vector, 1, 1, 1, 1);
    components[2] = WITHIN_PAIRS(vector, 2, 2, 2, 2);
}

/* The sum of each pair's lanes, in all four. */
QUENCH_INLINE floats pair_sums(floats terms)
{
    terms += WITHIN_PAIRS(terms, 1, 0, 3, 2);
    return terms + WITHIN_PAIRS(terms, 2, 3, 0, 1);
}

/* One part of the poses of PAIRS particles: -1 for the position, or a component of the axes. */
QUENCH_INLINE floats part_of(const struct quench_pose *poses, const uint32_t *partner, int k)
{
    quench_point parts[PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++)
        parts[p] = k < 0 ? (quench_point)poses[partner[p]].at : poses[partner[p]].axes[k];
    return joined(parts);
}

/* The lines of centres to PAIRS particles, from the positions of as many poses. */
QUENCH_INLINE void lines_to(const struct quench_particles *all, floats from,
                            const uint32_t *partner, floats line[3])
{
    words apart = (words)part_of(all->poses, partner, -1) - (words)from;
    spread_components(to_floats(apart) * repeated(all->quantum_float), line);
}

#endif
