/* The square well's kinetics and equilibrium, against exact results and independent programs. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/kernel.h"

struct figure {
    double value, error;
};

/* Four standard errors, which chance exceeds once in some thousands of comparisons. */
static void assert_agrees(const char *what, const struct average *ours, struct figure theirs)
{
    double error = hypot(average_error(ours), theirs.error);
    print_message("%s: %.6g +- %.2g, expected %.6g +- %.2g\n", what, average_mean(ours),
                  average_error(ours), theirs.value, theirs.error);
    assert_true(fabs(average_mean(ours) - theirs.value) <= 4 * error);
}

/* From an independent, literal implementation of the Stokes VMMC; 24 runs each. */
static void stokes_kinetics_match_a_literal_program(void **state)
{
    (void)state;
    static const struct {
        const char *start;
        double lambda, temperature;
        uint64_t sweeps;
        struct figure acceptance, collective, energy;
    } rows[] = {
        /* clang-format off */
        {"start: tests/frames/gas.xyz", 0.03, 0.32, 200,
         {0.4311, 0.0010}, {0.05849, 0.00024}, {-0.764, 0.004}},
        {"start: tests/frames/droplet.xyz", 0.03, 0.28, 200,
         {0.1830, 0.0007}, {0.01376, 0.00012}, {-2.228, 0.003}},
        {"start: tests/frames/crystal.xyz", 0.03, 0.28, 200,
         {0.01684, 0.00009}, {0.00029, 0.00002}, {-4.669, 0.001}},
        {"start: tests/frames/gel.xyz", 0.27, 0.30, 200,
         {0.01331, 0.00005}, {0.01221, 0.00005}, {-4.637, 0.002}},
        {"particles: 1000, packing_fraction: 0.1", 0.1, 0.30, 1000,
         {0.1338, 0.0007}, {0.02693, 0.00018}, {-1.836, 0.007}},
        /* clang-format on */
    };
    for (size_t r = 0; r < sizeof rows / sizeof *rows; r++) {
        struct kernel *kernel = kernel_open("model: {type: square-well, lambda: %g}\n"
                                            "system: {temperature: %g, %s}\n"
                                            "method: {type: vmmc}\n",
                                            rows[r].lambda, rows[r].temperature, rows[r].start);
        struct average acceptance = {0}, collective = {0}, energy = {0};
        for (unsigned replica = 0; replica < 24; replica++) {
            kernel_start(kernel, replica, NULL);
            kernel_run(kernel, 1000 * rows[r].sweeps);
            const struct quench_snapshot *now = &kernel->now;
            average_add(&acceptance, (double)now->accepted / (double)now->moves);
            average_add(&collective, (double)now->collective / (double)now->moves);
            average_add(&energy, now->energy / 1000);
        }
        assert_agrees("acceptance", &acceptance, rows[r].acceptance);
        assert_agrees("collective acceptance", &collective, rows[r].collective);
        assert_agrees("final energy", &energy, rows[r].energy);
        kernel_close(kernel);
    }
}

/* Each replica gives one independent time average, after a fifth of its length to settle. */
static void assert_mean_energy(const char *model, const char *system, const char *method,
                               uint64_t attempts, struct figure expected)
{
    struct kernel *kernel = kernel_open(
        "model: {type: square-well, %s}\nsystem: {%s}\nmethod: {%s}\n", model, system, method);
    struct average energy = {0};
    for (unsigned replica = 0; replica < 16; replica++) {
        struct average within = {0};
        kernel_start(kernel, replica, NULL);
        kernel_run(kernel, attempts / 5);
        for (int sample = 0; sample < 500; sample++) {
            kernel_run(kernel, attempts / 500);
            average_add(&within, kernel->now.energy / (double)kernel->now.frame.count);
        }
        average_add(&energy, average_mean(&within));
    }
    assert_agrees(method, &energy, expected);
    kernel_close(kernel);
}

static void two_spheres_have_the_exact_energy(void **state)
{
    (void)state;
    const double volume = 2 / 0.04, ball = 4 * M_PI / 3, outer = ball * pow(1.3, 3);
    const double bonded = (outer - ball) * exp(1 / 0.4);
    const struct figure exact = {-0.5 * bonded / (bonded + volume - outer), 0};
    const char *system = "particles: 2, density: 0.04, temperature: 0.4";
    assert_mean_energy("lambda: 0.3", system, "type: vmmc", 200000, exact);
    assert_mean_energy("lambda: 0.3", system, "type: spmc", 200000, exact);
}

/* From an independent program. Groups of every size move here. */
static void a_bound_cluster_has_the_reference_energy(void **state)
{
    (void)state;
    const char *system = "particles: 8, packing_fraction: 0.02, temperature: 0.25";
    const struct figure reference = {-2.043, 0.005};
    assert_mean_energy("lambda: 0.1", system, "type: vmmc", 1000000, reference);
    assert_mean_energy("lambda: 0.1", system, "type: vmmc, damping: none", 500000, reference);
    assert_mean_energy("lambda: 0.1", system, "type: spmc", 2000000, reference);
}

/* From an independent program. The bonds percolate. */
static void a_dense_fluid_has_the_reference_energy(void **state)
{
    (void)state;
    const char *system = "particles: 128, packing_fraction: 0.25, temperature: 1.5";
    const struct figure reference = {-3.623, 0.002};
    assert_mean_energy("lambda: 0.5", system, "type: vmmc", 500000, reference);
    assert_mean_energy("lambda: 0.5", system, "type: spmc", 300000, reference);
}

static void lone_spheres_diffuse_by_stokes_law(void **state)
{
    (void)state;
    static const char *const methods[] = {"type: vmmc", "type: spmc",
                                          "type: vmmc, step_shape: uniform-length"};
    for (size_t m = 0; m < sizeof methods / sizeof *methods; m++) {
        struct kernel *kernel =
            kernel_open("model: {type: square-well, lambda: 0.11}\n"
                        "system: {particles: 20000, density: 1e-9, temperature: 0.3}\n"
                        "method: {%s}\n",
                        methods[m]);
        kernel_run(kernel, 1000000);
        struct average rate = {0};
        for (size_t i = 0; i < kernel->now.frame.count; i++) {
            const double *d = kernel->now.displacement[i];
            average_add(&rate,
                        (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]) / kernel->now.instant.time);
        }
        assert_agrees("msd / t", &rate, (struct figure){2 / M_PI, 0});
        kernel_close(kernel);
    }
}

static void the_defaults_are_the_papers(void **state)
{
    (void)state;
    struct kernel *kernel =
        kernel_open("model: {type: square-well, lambda: 0.03}\n"
                    "system: {particles: 100, packing_fraction: 0.1, temperature: 0.3}\n"
                    "method: {type: vmmc}\n");
    kernel_run(kernel, 100);
    double share = quench_number(&kernel->setup.system.settings, "method.translations");
    assert_true(fabs(share - 0.96525) < 5e-6);
    assert_true(fabs(kernel->now.instant.time - 3.27502e-3) < 5e-9);
    kernel_close(kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stokes_kinetics_match_a_literal_program),
        cmocka_unit_test(two_spheres_have_the_exact_energy),
        cmocka_unit_test(a_bound_cluster_has_the_reference_energy),
        cmocka_unit_test(a_dense_fluid_has_the_reference_energy),
        cmocka_unit_test(lone_spheres_diffuse_by_stokes_law),
        cmocka_unit_test(the_defaults_are_the_papers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
