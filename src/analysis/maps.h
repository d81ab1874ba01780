/* From the replicas of a grid point to one number. */
#ifndef QUENCH_ANALYSIS_MAPS_H
#define QUENCH_ANALYSIS_MAPS_H

#include "observe/record.h"

struct quench_statistic {
    double value, error; /* NaN without values; the error, of a mean alone, needs two */
};

/* Leaves NaNs out, and reorders the values. */
struct quench_statistic quench_map_reduce(enum quench_map map, double *values, size_t count);

#endif
