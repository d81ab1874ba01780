#include "analysis/maps.h"

#include <math.h>

static const struct quench_statistic unknown = {NAN, NAN, 0, NAN, NAN};

/* A few replicas may agree by chance far better than their own errors allow, so the error is the
 * larger of what their scatter and their own errors imply. */
static struct quench_statistic mean_of(const double *values, const double *errors, size_t count)
{
    double n = 0, mean = 0, squares = 0, with_error = 0, variances = 0;
    for (size_t k = 0; k < count; k++) {
        if (isnan(values[k]))
            continue;
        double step = values[k] - mean;
        mean += step / ++n;
        squares += step * (values[k] - mean);
        if (errors && !isnan(errors[k])) {
            variances += errors[k] * errors[k];
            with_error++;
        }
    }
    if (n == 0)
        return unknown;
    double variance = fmax(n > 1 ? squares / (n - 1) : NAN, /* fmax passes over a NaN */
                           with_error > 0 ? variances / with_error : NAN);
    return (struct quench_statistic){mean, sqrt(variance / n), n, NAN, NAN};
}

static struct quench_statistic sum_of(const double *values, size_t count)
{
    struct quench_statistic sum = unknown;
    for (size_t k = 0; k < count; k++)
        if (!isnan(values[k]))
            sum.value = values[k] + (sum.support++ > 0 ? sum.value : 0);
    return sum;
}

/* One pass for each flag that occurs, in rising order. */
static struct quench_statistic commonest_of(const double *values, size_t count)
{
    struct quench_statistic best = unknown;
    for (double flag = -INFINITY; flag < INFINITY;) {
        double votes = 0, next = INFINITY;
        for (size_t k = 0; k < count; k++) {
            votes += values[k] == flag;
            next = values[k] > flag ? fmin(next, values[k]) : next;
        }
        if (votes > best.support)
            best = (struct quench_statistic){flag, NAN, votes, 0, NAN};
        else if (votes > 0 && votes == best.support)
            best.tied = 1;
        flag = next;
    }
    return best;
}

/* The most likely rate of a Poisson process, which counts the waiting of replicas without an event
 * too. One that never waited, having begun as a crystal, tells nothing. With no event, a rate of 3
 * per exposure would have given one with a chance of 1 - exp(-3) = 95%. */
static struct quench_statistic rate_of(const double *events, const double *exposures, size_t count)
{
    double n = 0, seen = 0, exposure = 0;
    for (size_t k = 0; k < count; k++) {
        if (!isnan(events[k]) && exposures[k] > 0) {
            seen += events[k];
            exposure += exposures[k];
            n++;
        }
    }
    if (n == 0)
        return unknown;
    return (struct quench_statistic){seen / exposure, seen > 0 ? sqrt(seen) / exposure : NAN, n,
                                     NAN, seen > 0 ? NAN : 3 / exposure};
}

/* The replicas that stopped short tend to be the slow ones, so a mean of the others would be too
 * high. Their bounds stand in for them, and the whole is a bound. */
static struct quench_statistic bounded_mean_of(const double *values, const double *bounds,
                                               size_t count)
{
    struct quench_statistic mean = mean_of(values, NULL, count);
    double margin = mean.support > 1 ? 1.645 * mean.error : mean.value;
    double bounded = 0, sum = mean.support > 0 ? mean.support * (mean.value + margin) : 0;
    for (size_t k = 0; bounds && k < count; k++)
        if (!isnan(bounds[k])) {
            sum += bounds[k];
            bounded++;
        }
    if (bounded == 0)
        return mean;
    return (struct quench_statistic){NAN, NAN, mean.support, NAN, sum / (mean.support + bounded)};
}

struct quench_statistic quench_map_combine(enum quench_map map, const double *values,
                                           const double *partners, size_t count)
{
    switch (map) {
    case QUENCH_MAP_MEAN:
        return mean_of(values, partners, count);
    case QUENCH_MAP_SUM:
        return sum_of(values, count);
    case QUENCH_MAP_MODE:
        return commonest_of(values, count);
    case QUENCH_MAP_BOUNDED:
        return bounded_mean_of(values, partners, count);
    case QUENCH_MAP_RATE:
        return partners ? rate_of(values, partners, count) : unknown;
    default:
        return unknown;
    }
}

double quench_statistic_part(const struct quench_statistic *statistic, enum quench_map_part part)
{
    const double parts[] = {[QUENCH_PART_VALUE] = statistic->value,
                            [QUENCH_PART_ERROR] = statistic->error,
                            [QUENCH_PART_AGREEMENT] = statistic->support,
                            [QUENCH_PART_TIED] = statistic->tied,
                            [QUENCH_PART_BOUND] = statistic->bound};
    return parts[part];
}
