/* Fits across the points of a grid. */
#ifndef QUENCH_ANALYSIS_FITS_H
#define QUENCH_ANALYSIS_FITS_H

#include <stdbool.h>

#include "observe/statistics.h"

enum { QUENCH_MOST_FITTED = 1024 };

struct quench_data {
    size_t count;
    double x[QUENCH_MOST_FITTED], y[QUENCH_MOST_FITTED], error[QUENCH_MOST_FITTED];
};

/* Ignores a point that is not finite. */
void quench_data_add(struct quench_data *data, double x, double y, double error);

/* Where y passes a level, between the neighbouring x that bracket it: the highest such x, or NaN.
 */
double quench_data_crossing(const struct quench_data *data, double level);

/* y = offset + slope x; all NaN if the data have fewer than two different x. */
struct quench_line {
    double offset, slope;
    double covariance[3]; /* of offset and offset, offset and slope, slope and slope */
};

/* Weighted if every point has an error. Where the scatter exceeds the errors, it sets the
 * covariance, so that a line that fits badly claims no precision. */
struct quench_line quench_line_fit(const struct quench_data *data);

/* The x at which two independent lines meet, and the y there. */
void quench_lines_meet(struct quench_line a, struct quench_line b, struct quench_estimate *x,
                       struct quench_estimate *y);

/* The Ising class: liquid - gas = amplitude (T_c - T)^0.326, about a straight diameter. */
struct quench_binodal {
    struct quench_estimate temperature, density; /* of the critical point */
    double amplitude, diameter_slope;            /* mean density = density + slope (T_c - T) */
};

/* Both hold densities at the same temperatures. */
struct quench_binodal quench_binodal_fit(const struct quench_data *gas,
                                         const struct quench_data *liquid);

/* The temperature, from `coldest` up, at which either branch has this density; or NaN. */
double quench_binodal_temperature(const struct quench_binodal *binodal, double density,
                                  double coldest);

#endif
