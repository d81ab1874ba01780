/* Averages of series whose successive values are correlated. */
#ifndef QUENCH_OBSERVE_STATISTICS_H
#define QUENCH_OBSERVE_STATISTICS_H

#include <stddef.h>

struct quench_estimate {
    double mean, error;
    double drifts; /* of a time average: 1 if it still drifts, 0 if not, NaN if that is unknown */
};

/* The weighted mean of a series and its standard error. Values that are NaN or have no weight are
 * left out. The mean is NaN without a value, and the error is NaN with fewer than eight. */
struct quench_estimate quench_correlated_mean(const double *values, const double *weights,
                                              size_t count);

#endif
