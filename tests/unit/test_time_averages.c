/* Errors that cover, and drift flags with a known rate of false alarms and a known power. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/random.h"
#include "observe/block_sums.h"
#include "support/coverage.h"

enum { LENGTH = 100, SERIES = 2000 };

static double steady(double time)
{
    return 0 * time;
}

static double trend(double time)
{
    return time;
}

/* It shifts the mean by 1. */
static double transient(double time)
{
    return 20 * exp(-20 * time);
}

static double late_jump(double time)
{
    return time > 0.9;
}

struct shares {
    double covered, flagged;
};

/* Gaussian series that last so many correlation times, plus a shape whose size is given in true
 * standard errors of their mean. */
static struct shares try_series(double correlation_times, double (*shape)(double), double size)
{
    struct quench_random random = quench_random_open((struct quench_key){{7}}, "series");
    double memory = exp(-correlation_times / LENGTH), values[LENGTH], weights[LENGTH];
    double error = sqrt((1 + memory) / (1 - memory) / LENGTH);
    struct shares shares = {0};
    for (int series = 0; series < SERIES; series++) {
        double x = quench_random_normal(&random);
        for (int k = 0; k < LENGTH; k++) {
            x = memory * x + sqrt(1 - memory * memory) * quench_random_normal(&random);
            values[k] = x + size * error * shape((k + 0.5) / LENGTH);
            weights[k] = 1;
        }
        struct quench_estimate estimate = quench_correlated_mean(values, weights, LENGTH);
        shares.covered += (double)(fabs(estimate.mean) < estimate.error) / SERIES;
        shares.flagged += estimate.drifts / SERIES;
    }
    print_message("%g correlation times, size %g: %.1f%% covered, %.1f%% flagged\n",
                  correlation_times, size, 100 * shares.covered, 100 * shares.flagged);
    return shares;
}

static void assert_share(double share, double stated)
{
    assert_true(fabs(share - stated) < 4 * sqrt(stated * (1 - stated) / SERIES));
}

/* The figures of docs/methods/errors.md. */
static void steady_series_are_covered_and_seldom_flagged(void **state)
{
    (void)state;
    static const double stated[][3] = {{1e4, 0.72, 0.01}, {100, 0.69, 0.015}, {50, 0.69, 0.03},
                                       {20, 0.65, 0.2},   {10, 0.6, 0.48},    {1, 0.23, 0.85}};
    for (size_t k = 0; k < sizeof stated / sizeof *stated; k++) {
        struct shares shares = try_series(stated[k][0], steady, 0);
        assert_share(shares.covered, stated[k][1]);
        assert_share(shares.flagged, stated[k][2]);
    }
}

static void drifts_are_found(void **state)
{
    (void)state;
    assert_true(try_series(100, trend, 20).flagged > 0.9);
    assert_true(try_series(100, transient, 2.5).flagged > 0.9);
    assert_true(try_series(100, late_jump, 25).flagged > 0.9);
}

static void a_constant_has_no_error_and_does_not_drift(void **state)
{
    (void)state;
    double values[LENGTH], weights[LENGTH];
    for (int tenths = 0; tenths < 30; tenths++) {
        for (int k = 0; k < LENGTH; k++) {
            values[k] = -0.1 * tenths;
            weights[k] = 0.3 * (k + 1) - 0.3 * k;
        }
        struct quench_estimate estimate = quench_correlated_mean(values, weights, LENGTH);
        assert_true(estimate.mean == values[0] && estimate.error == 0 && estimate.drifts == 0);
    }
    assert_true(isnan(quench_correlated_mean(values, weights, 7).drifts));
    weights[LENGTH - 1] = 30; /* one sample stands for half of the time */
    assert_true(isnan(quench_correlated_mean(values, weights, LENGTH).drifts));
}

static void block_sums_keep_the_mean_and_the_order_of_any_length(void **state)
{
    (void)state;
    struct quench_block_sums series = {0};
    for (int count = 1; count <= 1100; count++) {
        quench_block_sums_add(&series, count);
        struct quench_estimate estimate = quench_block_sums_mean(&series, count);
        assert_true(fabs(estimate.mean - (count + 1) / 2.0) < 1e-9);
        assert_true(count < 8 || estimate.drifts == 1);
    }
    assert_true(isnan(quench_block_sums_mean(&series, 1200).error));
}

static void errors_of_energy_and_pressure_cover(void **state)
{
    (void)state;
    assert_two_spheres_are_covered(150);
}

/* Four particles, so that to forget the centre of mass's quarter would fail. */
static void errors_of_diffusion_and_relaxation_cover(void **state)
{
    (void)state;
    assert_an_ideal_gas_is_covered(4, 150);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steady_series_are_covered_and_seldom_flagged),
        cmocka_unit_test(drifts_are_found),
        cmocka_unit_test(a_constant_has_no_error_and_does_not_drift),
        cmocka_unit_test(block_sums_keep_the_mean_and_the_order_of_any_length),
        cmocka_unit_test(errors_of_energy_and_pressure_cover),
        cmocka_unit_test(errors_of_diffusion_and_relaxation_cover),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
