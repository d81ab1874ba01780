#include "observe/statistics.h"

#include <math.h>
#include <stdbool.h>

#include "observe/drift.h"

/* Longer series are summed into this many blocks first, which bounds the cost. */
enum { MOST_BLOCKS = 1024, FEWEST_VALUES = 8 };

static double lagged_product(const double *residuals, size_t count, size_t lag)
{
    double sum = 0;
    for (size_t k = lag; k < count; k++)
        sum += residuals[k] * residuals[k - lag];
    return sum;
}

/* The variance of the residuals' sum, by the initial positive sequence of Geyer (Statistical
 * Science 7, 473): covariances are added in pairs until noise takes over. */
static double variance_of_sum(const double *residuals, size_t count)
{
    double uncorrelated = lagged_product(residuals, count, 0), variance = -uncorrelated;
    size_t lag = 0;
    for (; lag + 1 < count / 4 || lag == 0; lag += 2) {
        double pair =
            lagged_product(residuals, count, lag) + lagged_product(residuals, count, lag + 1);
        if (pair <= 0 && lag > 0)
            break;
        variance += 2 * pair;
    }
    /* Taking the mean out lowers each of the 2 lag - 1 covariances by variance / count. */
    double n = (double)count;
    return fmax(variance * n / (n - (double)(2 * lag - 1)), uncorrelated * n / (n - 1));
}

/* Whether the series is worth under six independent values though it has twenty or more. It has
 * then not explored its range, whatever shape its wandering has, and its error is too small. */
static bool wanders(const double *residuals, const double *shares, size_t count, double error)
{
    double variance = 0, concentration = 0;
    for (size_t k = 0; k < count; k++) {
        variance += residuals[k] * residuals[k] / shares[k];
        concentration += shares[k] * shares[k];
    }
    return 20 * concentration < 1 + 1e-9 && 6 * error * error > variance;
}

static bool counts(double value, double weight)
{
    return weight > 0 && !isnan(value);
}

struct quench_estimate quench_correlated_mean(const double *values, const double *weights,
                                              size_t count)
{
    /* Measured from the first value, a constant series has no residuals, not even of rounding. */
    double first = NAN, sum = 0, total = 0;
    size_t used = 0;
    for (size_t k = 0; k < count; k++) {
        if (counts(values[k], weights[k])) {
            first = used++ ? first : values[k];
            sum += weights[k] * (values[k] - first);
            total += weights[k];
        }
    }
    struct quench_estimate estimate = {used ? first + sum / total : NAN, NAN, NAN};
    if (used < FEWEST_VALUES || !isfinite(estimate.mean))
        return estimate;
    double residuals[MOST_BLOCKS] = {0}, shares[MOST_BLOCKS] = {0};
    size_t blocks = used < MOST_BLOCKS ? used : MOST_BLOCKS;
    for (size_t k = 0, seen = 0; k < count; k++) {
        if (counts(values[k], weights[k])) {
            size_t block = seen++ * blocks / used;
            shares[block] += weights[k] / total;
            residuals[block] += weights[k] / total * (values[k] - estimate.mean);
        }
    }
    estimate.error = sqrt(variance_of_sum(residuals, blocks));
    estimate.drifts = wanders(residuals, shares, blocks, estimate.error)
                          ? 1
                          : quench_drifts(residuals, shares, blocks);
    return estimate;
}
