/* The slowest cosine modes of a steady series are independent normal numbers of one variance,
 * whatever its correlations at short times. So each shape of drift is fitted to those modes alone,
 * and its amplitude over the misfit follows Student's t. */
#include "observe/drift.h"

#include <math.h>
#include <stdbool.h>

#include <gsl/gsl_cdf.h>

/* More modes would find smaller drifts, but take more slow fluctuations for drift. */
enum { MOST_MODES = 16, FEWEST_MODES = 5 };

/* Of a false alarm by one shape. The shapes overlap, so that of all together is near 0.01. */
static const double CHANCE = 0.0015;

/* Each shape is level but for a straight rise between two times, as shares of the whole: a steady
 * trend, a start that has not been left out, a late change, or a jump midway. */
static const double ramps[][2] = {{0, 1},    {0, 0.5}, {0, 0.25},  {0, 0.1},     {0.5, 1},
                                  {0.75, 1}, {0.9, 1}, {0.2, 0.3}, {0.45, 0.55}, {0.7, 0.8}};

static bool has_ramp(const double *amplitudes, size_t modes, const double ramp[2])
{
    double overlap = 0, shape_squared = 0, total = 0;
    for (size_t j = 0; j < modes; j++) {
        double wave = M_PI * (double)(j + 1);
        double shape = (cos(wave * ramp[1]) - cos(wave * ramp[0])) / (wave * wave);
        overlap += shape * amplitudes[j];
        shape_squared += shape * shape;
        total += amplitudes[j] * amplitudes[j];
    }
    double fitted = overlap * overlap / shape_squared, degrees = (double)modes - 1;
    double limit = gsl_cdf_tdist_Qinv(CHANCE / 2, degrees);
    return fitted > 0 && fitted * degrees > limit * limit * (total - fitted);
}

double quench_drifts(const double *residuals, const double *shares, size_t count)
{
    double longest = 0;
    for (size_t k = 0; k < count; k++)
        longest = fmax(longest, shares[k]);
    size_t modes = (size_t)fmin(MOST_MODES, round(1 / longest) - 1);
    if (modes < FEWEST_MODES)
        return NAN;
    double amplitudes[MOST_MODES] = {0}, begin = 0;
    for (size_t k = 0; k < count; k++) {
        for (size_t j = 0; j < modes; j++)
            amplitudes[j] += residuals[k] * cos(M_PI * (double)(j + 1) * (begin + shares[k] / 2));
        begin += shares[k];
    }
    for (size_t r = 0; r < sizeof ramps / sizeof *ramps; r++)
        if (has_ramp(amplitudes, modes, ramps[r]))
            return 1;
    return 0;
}
