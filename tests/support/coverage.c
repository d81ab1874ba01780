#include "support/coverage.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#include "observe/statistics.h"
#include "support/setup.h"
#include "trajectory/trajectory.h"

enum { MOST_ESTIMATES = 4 };

static struct quench_estimate estimate_of(const struct quench_record *record, const char *name)
{
    char error[64], drifts[64];
    snprintf(error, sizeof error, "%s_error", name);
    snprintf(drifts, sizeof drifts, "%s_drifts", name);
    return (struct quench_estimate){quench_record_get(record, name, 0),
                                    quench_record_get(record, error, 0),
                                    quench_record_get(record, drifts, 0)};
}

/* The shares may miss by 3.5 binomial deviations, beyond what the manual allows: a coverage of 64%
 * to 74%, and 3% of false alarms. A missing value counts against both. */
static void judge(struct covered wanted, const struct quench_estimate *runs, size_t seeds)
{
    double n = (double)seeds, mean = 0, within = 0, flagged = 0;
    for (size_t s = 0; s < seeds; s++)
        mean += runs[s].mean / n;
    double truth = isnan(wanted.truth) ? mean : wanted.truth;
    for (size_t s = 0; s < seeds; s++) {
        within += (fabs(runs[s].mean - truth) <= runs[s].error) / n;
        flagged += (runs[s].drifts != 0) / n;
    }
    print_message("%s: %.5g against %.5g; %.1f%% of %zu within one error, %.1f%% flagged\n",
                  wanted.name, mean, truth, 100 * within, seeds, 100 * flagged);
    assert_true(fabs(within - 0.69) < 0.05 + 3.5 * sqrt(0.68 * 0.32 / n));
    assert_true(flagged < 0.03 + 3.5 * sqrt(0.03 * 0.97 / n));
}

void assert_errors_cover(const char *job, size_t seeds, const struct covered *estimates)
{
    struct quench_setup *setup = quench_test_setup("%s", job);
    struct quench_estimate *runs = test_calloc(MOST_ESTIMATES * seeds, sizeof *runs);
    for (size_t s = 0; s < seeds; s++) {
        struct quench_trajectory run;
        struct quench_error error;
        assert_int_equal(quench_trajectory_open(&run, setup, NULL, s, &error), QUENCH_OK);
        assert_int_equal(quench_trajectory_finish(&run, &error), QUENCH_OK);
        for (size_t e = 0; estimates[e].name; e++)
            runs[e * seeds + s] = estimate_of(&run.outputs.record, estimates[e].name);
        quench_trajectory_close(&run);
    }
    for (size_t e = 0; estimates[e].name; e++)
        judge(estimates[e], runs + e * seeds, seeds);
    test_free(runs);
    quench_test_setup_free(setup);
}

/* Two particles have Z = V (V + I), where I is the integral of exp(-u / T) - 1 over space. The
 * samples are close enough to be correlated, so errors that ignored that would fail. */
void assert_two_spheres_are_covered(size_t seeds)
{
    const double volume = 20, ball = 4 * M_PI / 3, well = ball * (pow(1.3, 3) - 1);
    const double boost = exp(1 / 0.6), space = volume - ball + well * (boost - 1);
    assert_errors_cover("{model: {type: square-well, lambda: 0.3}, method: {type: spmc, step: 0.4},"
                        " system: {particles: 2, density: 0.1, temperature: 0.6},"
                        " run: {sweeps: 2100, samples: 420, equilibrate: 100, measure: none}}",
                        seeds,
                        (const struct covered[]){{"mean_energy", -well * boost / space / 2},
                                                 {"mean_pressure", 1 / volume + 1 / space},
                                                 {0}});
}

/* Free spheres have D = 1 / (3 pi). */
void assert_an_ideal_gas_is_covered(size_t particles, size_t seeds)
{
    char job[256];
    snprintf(job, sizeof job,
             "{model: {type: hard-sphere}, method: {type: spmc, step: 0.2},"
             " system: {particles: %zu, density: 1e-6}, run: {sweeps: 4000, samples: 1,"
             " measure: [diffusion, scattering_function], wavenumbers: [2]}}",
             particles);
    assert_errors_cover(
        job, seeds,
        (const struct covered[]){{"diffusion_constant", 1 / (3 * M_PI)}, {"tau_alpha", NAN}, {0}});
}
