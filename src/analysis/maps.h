/* From the replicas of a grid point to the numbers of its maps. */
#ifndef QUENCH_ANALYSIS_MAPS_H
#define QUENCH_ANALYSIS_MAPS_H

#include "observe/record.h"
#include "store/map_names.h"

/* What cannot be told, or does not belong to the kind of map, is NaN. */
struct quench_statistic {
    double value, error;
    double support; /* replicas that have a value or, of a flag, that have the commonest */
    double tied;    /* 1 if another flag is as common, else 0 */
    double bound;   /* the 95% upper bound of a rate that saw no event, or was not completed */
};

/* Leaves NaNs out. `partners` holds each replica's own error of a mean, or is NULL; for a rate the
 * values are events and the partners are exposures, and for a bounded mean they are bounds. */
struct quench_statistic quench_map_combine(enum quench_map map, const double *values,
                                           const double *partners, size_t count);

double quench_statistic_part(const struct quench_statistic *statistic, enum quench_map_part part);

#endif
