/* Time averages, pressure, g(r), S(q), diffusion and F(q, t), against exact results. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "observe/modes.h"
#include "observe/statistics.h"
#include "support/kernel.h"
#include "support/setup.h"
#include "trajectory/trajectory.h"

enum { REPLICAS = 16 };

struct replicas {
    struct quench_setup *setup;
    struct quench_trajectory run[REPLICAS];
};

static void run_all(struct replicas *all, struct quench_setup *setup)
{
    struct quench_error error;
    all->setup = setup;
    for (size_t r = 0; r < REPLICAS; r++) {
        assert_int_equal(quench_trajectory_open(&all->run[r], setup, NULL, r, &error), QUENCH_OK);
        assert_int_equal(quench_trajectory_finish(&all->run[r], &error), QUENCH_OK);
    }
}

static void close_all(struct replicas *all)
{
    for (size_t r = 0; r < REPLICAS; r++)
        quench_trajectory_close(&all->run[r]);
    quench_test_setup_free(all->setup);
}

static double value_of(const struct replicas *all, size_t replica, const char *name, size_t index)
{
    return quench_record_at(&all->run[replica].outputs.record, name, 0)[index];
}

static struct average over_replicas(const struct replicas *all, const char *name, size_t index)
{
    struct average average = {0};
    for (size_t r = 0; r < REPLICAS; r++)
        average_add(&average, value_of(all, r, name, index));
    return average;
}

/* Within 4.5 standard errors (Student's t, 15 degrees: 4e-4), which must be small enough to tell.
 */
static void assert_close(const struct replicas *all, const char *name, size_t index, double exact,
                         double largest_error)
{
    struct average average = over_replicas(all, name, index);
    print_message("%s[%zu]: %.5g +- %.2g, exact %.5g\n", name, index, average_mean(&average),
                  average_error(&average), exact);
    assert_true(average_error(&average) < largest_error);
    assert_true(fabs(average_mean(&average) - exact) < 4.5 * average_error(&average));
}

/* x' = a x + noise has a mean whose variance is 1 / ((1 - a)^2 n). */
static void errors_allow_for_correlation(void **state)
{
    (void)state;
    enum { LENGTH = 4000 };
    static double values[LENGTH], weights[LENGTH];
    struct quench_random random = quench_random_open((struct quench_key){{7}}, "series");
    for (int tenths = 0; tenths <= 9; tenths += 9) {
        double memory = tenths / 10.0, x = 0;
        struct average variance = {0};
        for (int series = 0; series < 60; series++) {
            for (int k = 0; k < LENGTH; k++) {
                values[k] = x = memory * x + quench_random_normal(&random);
                weights[k] = 1;
            }
            double error = quench_correlated_mean(values, weights, LENGTH).error;
            average_add(&variance, error * error * LENGTH * pow(1 - memory, 2));
        }
        /* The estimator leans to the safe side, by design, so only that side is left open. */
        assert_true(average_mean(&variance) > 1 - 4 * average_error(&variance));
        assert_true(average_mean(&variance) < 1.25);
    }
}

static void averages_skip_what_has_no_weight(void **state)
{
    (void)state;
    const double values[] = {100, NAN, 1, 4}, weights[] = {0, 1, 2, 1};
    struct quench_estimate estimate = quench_correlated_mean(values, weights, 4);
    assert_true(estimate.mean == 2 && isnan(estimate.error));
    assert_true(isnan(quench_correlated_mean(values, weights, 2).mean));
}

static void modes_equal_the_plain_sum_on_every_path(void **state)
{
    (void)state;
    struct quench_setup *setup =
        quench_test_setup("{model: {type: square-well, lambda: 0.1}, method: {type: spmc}, system: "
                          "{particles: 2077, density: 0.3, temperature: 1, aspect_z: 2.5}}");
    struct quench_frame frame = {0};
    quench_test_first_frame(setup, 1, &frame);
    const struct quench_wave waves[] = {{{1, 0, 0}}, {{-7, 3, 20}}, {{40, -41, 99}}};
    double first[3][2], modes[3][2];
    quench_modes_find_portable(&frame, waves, 3, first);
    for (int w = 0; w < 3; w++) {
        double real = 0, imaginary = 0;
        for (size_t i = 0; i < frame.count; i++) {
            double phase = 0;
            for (int k = 0; k < 3; k++)
                phase += 2 * M_PI * waves[w].index[k] * frame.position[i][k] / frame.box[k];
            real += cos(phase);
            imaginary -= sin(phase);
        }
        assert_true(hypot(first[w][0] - real, first[w][1] - imaginary) < 2e-4);
    }
    for (int isa = 0; isa < QUENCH_ISA_COUNT; isa++) {
        if (!quench_isa_available((enum quench_isa)isa))
            continue;
        QUENCH_ISA_PICK(isa, quench_modes_find)(&frame, waves, 3, modes);
        assert_memory_equal(modes, first, sizeof modes);
    }
    quench_frame_free(&frame);
    quench_test_setup_free(setup);
}

/* Two particles have Z = V (V + I), where I is the integral of exp(-u / T) - 1 over space. */
static void two_spheres_have_the_exact_pressure_and_structure(void **state)
{
    (void)state;
    static struct replicas all;
    run_all(&all,
            quench_test_setup("{model: {type: square-well, lambda: 0.3}, method: {type: spmc},"
                              " system: {particles: 2, density: 0.1, temperature: 0.6},"
                              " run: {sweeps: 2e5, samples: 2e4, equilibrate: 100,"
                              " measure: [pressure_tensor, pair_distribution], pair_bin: 0.1}}"));
    const double volume = 20, ball = 4 * M_PI / 3, boost = exp(1 / 0.6);
    const double space = volume - ball + ball * (pow(1.3, 3) - 1) * (boost - 1);
    assert_close(&all, "mean_pressure", 0, 1 / volume + 1 / space, 0.002);
    assert_close(&all, "mean_pressure_zz", 0, 1 / volume + 1 / space, 0.003);
    assert_close(&all, "mean_pressure_xy", 0, 0, 0.002);
    assert_close(&all, "pair_distribution", 11, boost * volume / space, 0.05);
    assert_true(value_of(&all, 0, "pair_distribution", 9) == 0);

    /* The errors that replicas claim are those that their scatter shows: chi^2 with 15 degrees. */
    struct average means = over_replicas(&all, "mean_energy", 0);
    struct average claims = over_replicas(&all, "mean_energy_error", 0);
    double chi_squared = 15 * REPLICAS * pow(average_error(&means) / average_mean(&claims), 2);
    assert_true(chi_squared > 3.1 && chi_squared < 40);
    close_all(&all);
}

/* NIST's value for hard spheres. With 500 of them it is lower by about one part in 500. */
static void monte_carlo_gives_the_hard_sphere_pressure(void **state)
{
    (void)state;
    static struct replicas all;
    run_all(&all, quench_test_setup("{model: {type: hard-sphere}, method: {type: spmc, step: 0.3},"
                                    " system: {particles: 500, density: 0.7},"
                                    " run: {sweeps: 800, samples: 200, equilibrate: 200,"
                                    " measure: none}}"));
    assert_close(&all, "mean_pressure", 0, 4.0085, 0.04);
    close_all(&all);
}

/* A lone sphere takes a Poisson number of steps, each uniform in a ball. */
static void a_dilute_gas_diffuses_and_scatters_exactly(void **state)
{
    (void)state;
    static struct replicas all;
    run_all(&all, quench_test_setup(
                      "{model: {type: hard-sphere}, method: {type: spmc, step: 0.2},"
                      " system: {particles: 50, density: 1e-6},"
                      " run: {sweeps: 5000, samples: 20, measure: all, wavenumbers: [3, 6]}}"));
    const double sweep = 0.3 * M_PI * 0.04;
    assert_close(&all, "diffusion_constant", 0, 1 / (3 * M_PI), 0.003);
    assert_close(&all, "diffusion_msd", 0, 0.6 * 0.04, 1e-3);
    assert_close(&all, "diffusion_msd", 7, 0.6 * 0.04 * 128, 0.1);
    assert_close(&all, "structure_factor", 40, 1, 0.03);
    assert_true(fabs(value_of(&all, 0, "scattering_lag", 6) / sweep - 12) < 1e-9);
    for (size_t shell = 0; shell < 2; shell++) {
        double x = 0.2 * value_of(&all, 0, "scattering_q", shell);
        double loss = 1 - 3 * (sin(x) - x * cos(x)) / (x * x * x);
        double rate = -50 * log(1 - loss / 50);
        assert_close(&all, "scattering_function", 6 * 2 + shell, exp(-12 * rate), 0.01);
        assert_close(&all, "relaxation_times", shell, sweep / rate, 0.02 * sweep / rate);
    }
    close_all(&all);
}

/* S(q) = 1 + rho times the Fourier transform of g - 1, which has died out by r = 4 here. */
static void the_structure_factor_is_the_transform_of_g(void **state)
{
    (void)state;
    static struct replicas all;
    run_all(&all, quench_test_setup("{model: {type: hard-sphere}, method: {type: spmc, step: 0.5},"
                                    " system: {particles: 300, density: 0.4},"
                                    " run: {sweeps: 220, samples: 22, equilibrate: 20,"
                                    " measure: [pair_distribution, structure_factor]}}"));
    for (size_t shell = 20; shell <= 40; shell += 10) {
        struct average difference = {0};
        double q = 0.2 * ((double)shell + 0.5);
        for (size_t replica = 0; replica < REPLICAS; replica++) {
            double factor = 1;
            for (size_t bin = 0; bin < 200; bin++) {
                double r = 0.02 * ((double)bin + 0.5);
                double g = value_of(&all, replica, "pair_distribution", bin);
                factor += 0.4 * 4 * M_PI * r * sin(q * r) / q * (g - 1) * 0.02;
            }
            average_add(&difference, value_of(&all, replica, "structure_factor", shell) - factor);
        }
        assert_true(average_error(&difference) < 0.03);
        assert_true(fabs(average_mean(&difference)) < 4.5 * average_error(&difference));
    }
    close_all(&all);
}

static void bad_values_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"measure: [difusion]", "does not know 'difusion'"},
        {"measure: all, wavenumbers: [6.28, -1]", "not '-1'"},
        {"measure: all, shortest_lag: 1e-6", "less than a sweep"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        struct quench_setup *setup =
            quench_test_setup("{model: {type: hard-sphere}, method: {type: spmc},"
                              " system: {particles: 50, density: 0.1}, run: {sweeps: 10, %s}}",
                              cases[k][0]);
        struct quench_trajectory run;
        struct quench_error error;
        assert_int_equal(quench_trajectory_open(&run, setup, NULL, 0, &error), QUENCH_BAD_INPUT);
        assert_non_null(strstr(error.message, cases[k][1]));
        quench_trajectory_close(&run);
        quench_test_setup_free(setup);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_allow_for_correlation),
        cmocka_unit_test(averages_skip_what_has_no_weight),
        cmocka_unit_test(modes_equal_the_plain_sum_on_every_path),
        cmocka_unit_test(two_spheres_have_the_exact_pressure_and_structure),
        cmocka_unit_test(monte_carlo_gives_the_hard_sphere_pressure),
        cmocka_unit_test(a_dilute_gas_diffuses_and_scatters_exactly),
        cmocka_unit_test(the_structure_factor_is_the_transform_of_g),
        cmocka_unit_test(bad_values_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
