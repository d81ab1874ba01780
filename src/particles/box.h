/* Periodic boundaries in double precision. */
#ifndef QUENCH_PARTICLES_BOX_H
#define QUENCH_PARTICLES_BOX_H

#include <math.h>

#include <quench/frame.h>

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

/* The same among the axes along which particles move. */
static inline double quench_box_width(const double box[3], int dimensions)
{
    return dimensions == 2 ? fmin(box[0], box[1]) : quench_shortest_side(box);
}

/* The side of a cube or square of this volume or area. */
static inline double quench_side_of(double volume, int dimensions)
{
    return dimensions == 2 ? sqrt(volume) : cbrt(volume);
}

/* The volume of a sphere, or the area of a disc. */
static inline double quench_ball_volume(double radius, int dimensions)
{
    return dimensions == 2 ? M_PI * radius * radius : 4 * M_PI / 3 * (radius * radius * radius);
}

/* Of a frame's diameters. */
struct quench_sizes {
    double smallest, largest, mean;
};

struct quench_sizes quench_frame_sizes(const struct quench_frame *frame);

static inline int quench_frame_dimensions(const struct quench_frame *frame)
{
    return frame->is_two_dimensional ? 2 : 3;
}

#endif
