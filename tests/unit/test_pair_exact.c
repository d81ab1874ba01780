/* The pair engine's bookkeeping, the potentials' values, and schedules. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/vector_math.h"
#include "mc/sweep_clock.h"
#include "particles/box.h"
#include "support/kernel.h"
#include "support/setup.h"

static const char *const scenes[][3] = {
    {"type: lennard-jones", "start: tests/frames/sa-aggregate.xyz, temperature: 0.25",
     "type: vmmc"},
    {"type: lennard-jones, alpha: 7", "particles: 100, density: 0.3, temperature: 0.3",
     "type: vmmc, size_limit: reject, pivot: neighbour, damping: stokes"},
    {"type: salr", "particles: 200, density: 0.8, temperature: 0.5",
     "type: vmmc, link_order: random"},
    {"type: salr", "particles: 60, density: 0.02, temperature: 0.2, aspect_z: 6", "type: spmc"},
    {"type: table, file: tests/tables/ramp.txt, core: 1",
     "particles: 50, density: 0.3, temperature: 0.2", "type: vmmc, damping: none"},
    {"type: square-well, lambda: 0.1", "particles: 40, density: 0.3, temperature: 0.2",
     "type: vmmc, size_limit: force, pivot: offset, translations: 0.5, angle: 0.2"},
    {"type: hard-sphere, size_ratio: 0.5, large_fraction: 0.3",
     "particles: 150, packing_fraction: 0.45", "type: spmc"},
    {"type: wca", "particles: 100, density: 0.6, temperature: 1e-8", "type: vmmc"},
    {"type: lennard-jones",
     "particles: 30, density: 0.1, temperature: {schedule: [[1, 2], [9, 0.2]]}",
     "type: vmmc, step: {schedule: [[0, 0.5], [20, 0.1]]}"},
    {"type: square-well, lambda: 0.1",
     "particles: 70, density: 0.2, temperature: {schedule: [[0, 2], [3, 0.2]]}",
     "type: vmmc, step: {schedule: [[2, 0.4], [5, 0.1]]}"},
};

static struct kernel *open_scene(const char *const scene[3])
{
    return kernel_open("model: {%s}\nsystem: {%s}\nmethod: {%s}\n", scene[0], scene[1], scene[2]);
}

static void assert_brute_force_energy(const struct kernel *kernel)
{
    const struct quench_frame *frame = &kernel->now.frame;
    const struct quench_potential *potential = &kernel->setup.system.potential;
    double energy = 0, vector[3];
    for (size_t i = 0; i < frame->count; i++)
        for (size_t j = 0; j < i; j++) {
            double r =
                sqrt(quench_separation(frame->box, frame->position[i], frame->position[j], vector));
            if (r < potential->range + 0.1)
                energy +=
                    potential->energy(potential, 2 * r / (frame->diameter[i] + frame->diameter[j]));
        }
    assert_true(fabs(energy - kernel->now.energy) < 1e-9);
    /* An overlap that slipped through would show as a hot frame. */
    assert_true(energy < 3 * kernel->now.temperature * (double)frame->count);
}

static void paths_pauses_and_reloads_change_nothing(void **state)
{
    (void)state;
    enum { ATTEMPTS = 30000 };
    struct quench_random random = quench_random_open((struct quench_key){{2}}, "pauses");
    for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++) {
        struct kernel *straight = open_scene(scenes[s]);
        kernel_run(straight, ATTEMPTS);
        assert_true(straight->now.accepted > 500);
        assert_brute_force_energy(straight);
        for (int isa = 0; isa < QUENCH_ISA_COUNT; isa++) {
            if (!quench_isa_available((enum quench_isa)isa))
                continue;
            setenv("QUENCH_ISA", quench_isa_name((enum quench_isa)isa), 1);
            struct kernel *broken = open_scene(scenes[s]);
            unsetenv("QUENCH_ISA");
            for (uint64_t left = ATTEMPTS; left > 0; left = ATTEMPTS - broken->now.moves) {
                uint64_t leg = 1 + quench_random_below(&random, left % 2 ? 40 : 9000);
                kernel_run(broken, leg < left ? leg : left);
                kernel_reload(broken);
            }
            assert_memory_equal(straight->now.displacement, broken->now.displacement,
                                straight->now.frame.count * sizeof *straight->now.displacement);
            assert_true(straight->now.energy == broken->now.energy);
            kernel_close(broken);
        }
        kernel_close(straight);
    }
}

static double paper_potential(double r, double alpha, double amplitude, double screening)
{
    return amplitude * exp(-r / screening) / (r / screening) +
           4 * (pow(r, -2 * alpha) - pow(r, -alpha));
}

static void the_potentials_are_the_papers(void **state)
{
    (void)state;
    static const struct {
        const char *model;
        double alpha, amplitude, screening, cutoff;
    } cases[] = {{"type: lennard-jones", 18, 0, 1, 1.8},
                 {"type: lennard-jones, alpha: 7, cutoff: 1.02", 7, 0, 1, 1.02},
                 {"type: salr", 18, 0.08, 2, 3},
                 {"type: salr, amplitude: 900, screening: 0.1, cutoff: 10", 18, 900, 0.1, 10}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        struct quench_setup *setup = quench_test_setup(
            "{model: {%s}, system: {particles: 9, density: 1e-4, temperature: 1}}", cases[c].model);
        const struct quench_potential *potential = &setup->system.potential;
        double shift = paper_potential(cases[c].cutoff, cases[c].alpha, cases[c].amplitude,
                                       cases[c].screening);
        for (int k = 0; k < 1000; k++) {
            double r = 0.8 + k * 0.0101, u = potential->energy(potential, r);
            double exact =
                paper_potential(r, cases[c].alpha, cases[c].amplitude, cases[c].screening);
            assert_true(fabs(u - (r < cases[c].cutoff ? exact - shift : 0)) <
                        1e-10 * (1 + fabs(u)));
        }
        quench_test_setup_free(setup);
    }
}

static void the_vector_logarithm_is_the_librarys(void **state)
{
    (void)state;
    for (int k = 0; k <= 3300; k++) {
        float x = exp2f((float)k / -100);
        assert_true(fabs(logarithm(all_floats(x))[0] - log((double)x)) <=
                    3e-7 * fabs(log((double)x)));
    }
}

/* Summing short stretches of sweeps gives the same time as the closed form. */
static void time_follows_a_changing_step(void **state)
{
    (void)state;
    struct kernel *kernel = open_scene(scenes[9]);
    const struct quench_sweep_clock clock = quench_sweep_clock_open(&kernel->setup.system);
    double time = 0;
    for (int tick = 1; tick <= 600000; tick++) {
        time += 1e-3 * clock.pace * pow(time < 2 ? 0.4 : fmax(0.1, 0.4 - 0.1 * (time - 2)), 2);
        if (tick % 10000)
            continue;
        assert_true(fabs(quench_sweep_clock_time(&clock, tick * 1e-3) - time) < 1e-4);
        assert_true(fabs(quench_sweep_clock_sweeps(&clock, time) - tick * 1e-3) < 0.02);
    }
    assert_true(time > 5.5);
    kernel_close(kernel);
}

static void lone_spheres_keep_their_diffusion_constant_as_the_step_changes(void **state)
{
    (void)state;
    struct kernel *kernel =
        open_scene((const char *[]){"type: hard-sphere", "particles: 5000, density: 1e-6",
                                    "type: spmc, step: {schedule: [[0, 0.1], [4, 0.4]]}"});
    kernel_run(kernel, 600000);
    struct average rate = {0};
    for (size_t i = 0; i < 5000; i++) {
        const double *d = kernel->now.displacement[i];
        average_add(&rate, (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]) / kernel->now.instant.time);
    }
    assert_true(kernel->now.instant.time > 4);
    assert_true(fabs(average_mean(&rate) - 2 / M_PI) < 4 * average_error(&rate));
    kernel_close(kernel);
}

/* A slow ramp keeps a pair in equilibrium, so its energy is the exact one of the moment. */
static void a_pair_follows_a_temperature_ramp(void **state)
{
    (void)state;
    struct kernel *kernel = open_scene((const char *[]){
        "type: square-well, lambda: 0.3",
        "particles: 2, density: 0.04, temperature: {schedule: [[0, 2], [4e5, 0.4]]}",
        "type: spmc, clock: sweeps"});
    struct average excess = {0};
    for (int look = 0; look < 1000; look++) {
        kernel_run(kernel, 1000);
        double temperature = fmax(0.4, 2 - 1.6 * (look + 1) / 800), outer = 4 * M_PI / 3 * 2.197;
        double bonded = (outer - 4 * M_PI / 3) * exp(1 / temperature);
        assert_true(fabs(kernel->now.temperature - temperature) < 1e-12);
        average_add(&excess, kernel->now.energy + bonded / (bonded + 50 - outer));
    }
    assert_true(fabs(average_mean(&excess)) < 4 * average_error(&excess));
    kernel_close(kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_pauses_and_reloads_change_nothing),
        cmocka_unit_test(the_potentials_are_the_papers),
        cmocka_unit_test(the_vector_logarithm_is_the_librarys),
        cmocka_unit_test(time_follows_a_changing_step),
        cmocka_unit_test(lone_spheres_keep_their_diffusion_constant_as_the_step_changes),
        cmocka_unit_test(a_pair_follows_a_temperature_ramp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
