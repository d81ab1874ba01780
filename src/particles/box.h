/* Periodic boundaries in double precision. */
#ifndef QUENCH_PARTICLES_BOX_H
#define QUENCH_PARTICLES_BOX_H

#include <math.h>

/* The image of x in [0, length). Plain fmod would turn -1e-17 into the length itself. */
static inline double quench_wrap(double x, double length)
{
    if (x >= 0 && x < length)
        return x;
    x = fmod(x, length);
    if (x < 0)
        x += length;
    return x < length ? x : 0;
}

/* The nearest image of the difference of two coordinates in [0, length). */
static inline double quench_nearest(double difference, double length)
{
    if (difference > 0.5 * length)
        return difference - length;
    return difference < -0.5 * length ? difference + length : difference;
}

/* Sets `separation` to the nearest image of to - from, and returns its squared length. */
static inline double quench_separation(const double box[3], const double from[3],
                                       const double to[3], double separation[3])
{
    double squared = 0;
    for (int k = 0; k < 3; k++) {
        separation[k] = quench_nearest(to[k] - from[k], box[k]);
        squared += separation[k] * separation[k];
    }
    return squared;
}

static inline double quench_volume(const double box[3])
{
    return box[0] * box[1] * box[2];
}

static inline double quench_shortest_side(const double box[3])
{
    return fmin(box[0], fmin(box[1], box[2]));
}

#endif
