/* Every choice of the one VMMC samples the equilibrium of SPMC, and SPMC the exact one. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>

#include "support/kernel.h"

struct system {
    const char *model, *state;
    double step;
};

/* Four particles, most of them bound, in boxes small enough for groups to meet their images. */
static const struct system systems[] = {
    {"type: lennard-jones, alpha: 9", "density: 0.03, temperature: 0.24", 0.7},
    {"type: salr, alpha: 9, cutoff: 2.2, amplitude: 0.15", "density: 0.04, temperature: 0.22", 0.7},
    {"type: table, file: tests/tables/ramp.txt, core: 1", "density: 0.04, temperature: 0.3", 0.5},
    {"type: square-well, lambda: 0.3", "density: 0.03, temperature: 0.38", 0.7},
    {"type: wca, size_ratio: 0.7, large_fraction: 0.5", "density: 0.15, temperature: 3", 0.6},
};

enum { BLOCKS = 30, LOOKS = 200 };

struct outcome {
    struct average energy;
    double collective;
};

/* Each block is far longer than the energy's memory, so their means are independent. */
static struct outcome sample(const struct system *system, int particles, const char *method,
                             uint64_t attempts)
{
    struct kernel *kernel =
        kernel_open("model: {%s}\nsystem: {particles: %d, %s}\nmethod: {step: %g, %s}\n",
                    system->model, particles, system->state, system->step, method);
    struct outcome outcome = {0};
    kernel_run(kernel, attempts / BLOCKS);
    for (int block = 0; block < BLOCKS; block++) {
        struct average within = {0};
        for (int look = 0; look < LOOKS; look++) {
            kernel_run(kernel, attempts / BLOCKS / LOOKS);
            average_add(&within, kernel->now.energy / particles);
        }
        average_add(&outcome.energy, average_mean(&within));
    }
    outcome.collective = (double)kernel->now.collective / (double)kernel->now.moves;
    kernel_close(kernel);
    return outcome;
}

static double deviation(const struct average *a, const struct average *b)
{
    return (average_mean(a) - average_mean(b)) / hypot(average_error(a), average_error(b));
}

/* The 30 combinations of pivot, size limit, link order and damping, the last with max_cluster as a
 * fifth kind, and with the two step shapes in turn. */
static void describe_choices(int number, char *text, size_t size)
{
    static const char *const pivots[] = {"neighbour", "offset"};
    static const char *const limits[] = {"reject", "force, link_order: random",
                                         "force, link_order: isotropic"};
    static const char *const dampings[] = {"stokes", "free-draining", "none",
                                           "none, max_cluster: 2", "power, damping_exponent: 0.5"};
    snprintf(text, size,
             "type: vmmc, translations: 0.6, angle: 1.2, pivot: %s, size_limit: %s, damping: %s, "
             "step_shape: %s",
             pivots[number % 2], limits[number % 3], dampings[number % 5],
             number / 2 % 2 ? "ball" : "uniform-length");
}

/* Student's t with 29 degrees passes 5 once in 40,000 times. The mean over the combinations with
 * one size limit is a finer test of what they have in common. */
static void every_choice_samples_the_equilibrium_of_spmc(void **state)
{
    (void)state;
    for (size_t s = 0; s < sizeof systems / sizeof *systems; s++) {
        struct outcome plain = sample(&systems[s], 4, "type: spmc", 1800000);
        bool is_bound = average_mean(&plain.energy) < 0; /* WCA is not, so its groups seldom move */
        struct average by_limit[3] = {0};
        for (int number = 0; number < 30; number++) {
            char method[256];
            describe_choices(number, method, sizeof method);
            struct outcome virtual = sample(&systems[s], 4, method, 180000);
            double off = deviation(&virtual.energy, &plain.energy);
            if (fabs(off) >= 5 || (is_bound && virtual.collective < 0.002))
                fail_msg("%s; %s: %.1f errors off, %.4f collective", systems[s].model, method, off,
                         virtual.collective);
            by_limit[number % 3].count += virtual.energy.count;
            by_limit[number % 3].sum += virtual.energy.sum;
            by_limit[number % 3].sum_of_squares += virtual.energy.sum_of_squares;
        }
        for (int limit = 0; limit < 3; limit++) {
            print_message("%s: %.4f +- %.4f, spmc %.4f +- %.4f\n", systems[s].model,
                          average_mean(&by_limit[limit]), average_error(&by_limit[limit]),
                          average_mean(&plain.energy), average_error(&plain.energy));
            assert_true(fabs(deviation(&by_limit[limit], &plain.energy)) < 4.5);
        }
    }
}

static double lennard_jones_18_9(double r)
{
    return 4 * (pow(r, -18) - pow(r, -9));
}

static double with_yukawa(double r)
{
    return lennard_jones_18_9(r) + 0.15 * exp(-r / 2) / (r / 2);
}

static double ramp(double r)
{
    if (r < 1.2)
        return r < 1 ? 1e3 : r < 1.08 ? -1.2 + 2.5 * (r - 1) : -1 + 1.15 / 0.12 * (r - 1.08);
    return r < 1.25 ? 0.15 + (r - 1.2) : 0.8 * (1.5 - r);
}

/* The potentials are written out again here, and integrated over the distance. */
static void two_particles_have_the_exact_energy(void **state)
{
    (void)state;
    static const struct {
        double (*u)(double);
        double range, temperature;
    } exact[] = {{lennard_jones_18_9, 1.8, 0.3}, {with_yukawa, 2.2, 0.25}, {ramp, 1.5, 0.3}};
    for (size_t s = 0; s < 3; s++) {
        double weight = 100 - 4 * M_PI / 3 * pow(exact[s].range, 3), energy = 0;
        for (int k = 0; k < 100000; k++) {
            double width = exact[s].range / 100000, r = (k + 0.5) * width;
            double u = exact[s].u(r) - exact[s].u(exact[s].range);
            weight += 4 * M_PI * r * r * width * exp(-u / exact[s].temperature);
            energy += 4 * M_PI * r * r * width * exp(-u / exact[s].temperature) * u / 2;
        }
        char conditions[64];
        snprintf(conditions, sizeof conditions, "density: 0.02, temperature: %g",
                 exact[s].temperature);
        const struct system pair = {systems[s].model, conditions, 1};
        struct average ours = sample(&pair, 2, "type: spmc", 1500000).energy;
        print_message("%.4f +- %.4f, exact %.4f\n", average_mean(&ours), average_error(&ours),
                      energy / weight);
        assert_true(fabs(average_mean(&ours) - energy / weight) < 4.5 * average_error(&ours));
    }
}

/* From an independent, literal program. */
static void forced_failure_has_the_reference_kinetics(void **state)
{
    (void)state;
    struct kernel *kernel =
        kernel_open("model: {type: lennard-jones}\n"
                    "system: {start: tests/frames/sa-aggregate.xyz, temperature: 0.25}\n"
                    "method: {type: vmmc, step: 0.3, translations: 1, link_order: random}\n");
    struct average acceptance = {0}, collective = {0};
    for (unsigned replica = 0; replica < 10; replica++) {
        kernel_start(kernel, replica, NULL);
        kernel_run(kernel, 100000);
        average_add(&acceptance, (double)kernel->now.accepted / 100000);
        average_add(&collective, (double)kernel->now.collective / 100000);
    }
    print_message("%.4f +- %.4f, collective %.4f +- %.4f\n", average_mean(&acceptance),
                  average_error(&acceptance), average_mean(&collective),
                  average_error(&collective));
    assert_true(fabs(average_mean(&acceptance) - 0.1411) <
                4 * hypot(average_error(&acceptance), 4e-4));
    assert_true(fabs(average_mean(&collective) - 0.0090) <
                4 * hypot(average_error(&collective), 2e-4));
    kernel_close(kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_choice_samples_the_equilibrium_of_spmc),
        cmocka_unit_test(two_particles_have_the_exact_energy),
        cmocka_unit_test(forced_failure_has_the_reference_kinetics),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
