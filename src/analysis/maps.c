#include "analysis/maps.h"

#include <math.h>

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

static double commonest(double *values, size_t count)
{
    gsl_sort(values, 1, count);
    size_t best = 0, longest = 0;
    for (size_t from = 0, to = 0; from < count; from = to) {
        while (to < count && values[to] == values[from])
            to++;
        if (to - from > longest) {
            longest = to - from;
            best = from;
        }
    }
    return values[best];
}

struct quench_statistic quench_map_reduce(enum quench_map map, double *values, size_t count)
{
    size_t kept = 0;
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        if (!isnan(values[k]))
            sum += values[kept++] = values[k];
    if (kept == 0)
        return (struct quench_statistic){NAN, NAN};
    if (map != QUENCH_MAP_MEAN)
        return (struct quench_statistic){map == QUENCH_MAP_SUM ? sum : commonest(values, kept),
                                         NAN};
    double mean = gsl_stats_mean(values, 1, kept);
    return (struct quench_statistic){
        mean, kept > 1 ? gsl_stats_sd_m(values, 1, kept, mean) / sqrt((double)kept) : NAN};
}
