/* Event-driven Monte Carlo against exact results, other programs and single-particle moves. */
#include <math.h>
#include <stdio.h>

#include "particles/box.h"
#include "support/flying.h"
#include "support/frame_support.h"

struct figure {
    double value, error;
};

/* Means over blocks that are long enough to be independent. */
struct results {
    struct average pressure, energy, rate;
};

static void assert_agrees(const char *what, const struct average *ours, struct figure theirs)
{
    double error = hypot(average_error(ours), theirs.error);
    print_message("%s: %.6g +- %.2g, expected %.6g +- %.2g\n", what, average_mean(ours),
                  average_error(ours), theirs.value, theirs.error);
    assert_true(fabs(average_mean(ours) - theirs.value) <= 4 * error);
}

static double virial_of(const struct kernel *kernel)
{
    const double *virial = quench_snapshot_tally(&kernel->now, "virial")->values;
    return (virial[0] + virial[1] + virial[2]) / 3;
}

static void add_block(struct kernel *kernel, double time, int samples, struct results *results)
{
    double count = (double)kernel->first.count, volume = quench_volume(kernel->first.box);
    double virial = virial_of(kernel), moves = (double)kernel->now.moves, energy = 0;
    for (int sample = 0; sample < samples; sample++) {
        flying_run(kernel, kernel->now.instant.time + time / samples);
        energy += kernel->now.energy / count / samples;
    }
    average_add(&results->pressure, (count + (virial_of(kernel) - virial) / time) / volume);
    average_add(&results->energy, energy);
    average_add(&results->rate, ((double)kernel->now.moves - moves) / count / time);
}

/* Two blocks to settle, then thirty that count. */
static struct results measure(struct kernel *kernel, double block, int samples)
{
    struct results results = {0};
    flying_run(kernel, kernel->now.instant.time + 2 * block);
    for (int k = 0; k < 30; k++)
        add_block(kernel, block, samples, &results);
    return results;
}

/* Each sphere's squared displacement since `from`, over 6. */
static void measure_spread(const struct kernel *kernel, double (*from)[3], double *spread)
{
    for (size_t i = 0; i < kernel->first.count; i++) {
        spread[i] = 0;
        for (int k = 0; k < 3; k++)
            spread[i] += pow(kernel->now.displacement[i][k] - from[i][k], 2) / 6;
    }
}

/* From the authors' program, FSmallenburg/EDMC 5a22bd8, with N = 4096 over 200 tau. Its diffusion
 * constants are good to 3%, and its collision rates as good as its pressures, but rounded. */
static void the_wca_fluid_matches_the_authors_program(void **state)
{
    (void)state;
    enum { COUNT = 4096, EARLY = 4, BLOCKS = 24 };
    static const struct {
        double temperature, density;
        struct figure pressure, energy; /* in kT */
        double rate, diffusion;
    } rows[] = {
        {1, 0.65, {3.4307, 0.0013}, {0.472, 0.003}, 7.15, 0.135},
        {0.1, 0.65, {5.2368, 0.0020}, {0.379, 0.002}, 11.09, 0.071},
        {0.01, 0.65, {6.5536, 0.0023}, {0.185, 0.002}, 13.89, 0.043},
        {0.001, 0.68, {8.6492, 0.0028}, {0.0792, 0.0011}, 17.76, 0.025},
        {0.0001, 0.65, {7.3662, 0.0029}, {0.0232, 0.0008}, 15.60, 0.034},
    };
    static double from[COUNT][3], early[COUNT], late[COUNT];
    for (size_t r = 0; r < sizeof rows / sizeof *rows; r++) {
        char system[128];
        double temperature = rows[r].temperature;
        snprintf(system, sizeof system, "particles: %d, density: %g, temperature: %g", COUNT,
                 rows[r].density, temperature);
        print_message("%s\n", system);
        struct kernel *kernel = flying_open("type: wca", system);
        struct results ours = {0};
        flying_run(kernel, 5);
        memcpy(from, kernel->now.displacement, sizeof from);
        for (int block = 1; block <= BLOCKS; block++) {
            add_block(kernel, 1, 2, &ours);
            if (block == EARLY || block == BLOCKS)
                measure_spread(kernel, from, block == EARLY ? early : late);
        }
        struct average diffusion = {0};
        for (size_t i = 0; i < COUNT; i++)
            average_add(&diffusion, (late[i] - early[i]) / (BLOCKS - EARLY));
        struct figure energy = rows[r].energy, pressure = rows[r].pressure;
        double rate_error = hypot(0.003, rows[r].rate * pressure.error / pressure.value);
        assert_agrees("pressure", &ours.pressure, pressure);
        assert_agrees("energy", &ours.energy,
                      (struct figure){energy.value * temperature, energy.error * temperature});
        assert_agrees("collision rate", &ours.rate, (struct figure){rows[r].rate, rate_error});
        assert_agrees("diffusion", &diffusion,
                      (struct figure){rows[r].diffusion, 0.03 * rows[r].diffusion});
        kernel_close(kernel);
    }
}

/* NIST's values, as FEASST's data quote them. At T = 1e-8 WCA spheres are hard, with a diameter
 * of 2^(1/6) to 1.5 parts in 1e5. */
static void hard_spheres_have_the_reference_pressure(void **state)
{
    (void)state;
    static const double rows[][2] = {{0.5, 1.6345}, {0.7, 4.0085}, {0.9, 9.6856}, {0.7, 4.0085}};
    for (int r = 0; r < 4; r++) {
        char system[128];
        double scale = r < 3 ? 1 : M_SQRT1_2;
        snprintf(system, sizeof system, "particles: 2048, density: %.9g, temperature: 1e-8",
                 rows[r][0] * scale);
        struct kernel *kernel = flying_open(r < 3 ? "type: hard-sphere" : "type: wca", system);
        flying_run(kernel, 3);
        struct results ours = measure(kernel, 1, 1);
        assert_agrees(system, &ours.pressure, (struct figure){rows[r][1] * scale, 5e-5});
        kernel_close(kernel);
    }
}

/* For two spheres Z = V (V - B), where B is the integral of 1 - exp(-u / kT). */
static void check_two_spheres(struct kernel *kernel, double block)
{
    const struct quench_potential *potential = &kernel->setup.system.potential;
    struct results ours = measure(kernel, block, 500);
    double size = 0.5 * (kernel->first.diameter[0] + kernel->first.diameter[1]);
    double volume = quench_volume(kernel->first.box), open = volume, energy = 0;
    for (int k = 0; k < 90000; k++) {
        double step = potential->range / 90000, r = (k + 0.5) * step;
        double u = potential->energy(potential, r), weight = exp(-u / kernel->now.temperature);
        double shell = 4 * M_PI * r * r * step * pow(size, 3);
        open -= shell * (1 - weight);
        energy += weight > 0 ? shell * weight * u : 0;
    }
    assert_agrees("energy", &ours.energy, (struct figure){energy / open / 2, 0});
    assert_agrees("pressure", &ours.pressure, (struct figure){1 / volume + 1 / open, 0});
    kernel_close(kernel);
}

static void two_spheres_have_the_exact_energy_and_pressure(void **state)
{
    (void)state;
    const char *tight = "particles: 2, density: 0.06, temperature: 2";
    const char *roomy = "particles: 2, density: 0.025, temperature: 0.6";
    check_two_spheres(flying_open("type: wca", tight), 3000);
    check_two_spheres(flying_open("type: wca, size_ratio: 0.6, large_fraction: 0.5", tight), 3000);
    check_two_spheres(flying_open("type: square-well, lambda: 0.5", roomy), 3000);
    check_two_spheres(flying_open("type: table, file: tests/tables/ramp.txt, core: 1", roomy),
                      3000);
    check_two_spheres(flying_open("type: lennard-jones", roomy), 3000);
    check_two_spheres(flying_open("type: salr, cutoff: 2", roomy), 3000);
    for (enum odd_potential which = 0; which < ODD_POTENTIALS; which++) {
        struct kernel *kernel = flying_open("type: hard-sphere", roomy);
        flying_use(kernel, which);
        check_two_spheres(kernel, 3000);
    }
}

/* From an independent program for single-particle Monte Carlo. */
static void the_square_well_has_the_reference_energies(void **state)
{
    (void)state;
    struct kernel *fluid = flying_open("type: square-well, lambda: 0.5",
                                       "particles: 128, packing_fraction: 0.25, temperature: 1.5");
    struct results ours = measure(fluid, 30, 60);
    assert_agrees("fluid", &ours.energy, (struct figure){-3.623, 0.002});
    kernel_close(fluid);
    struct kernel *cluster = flying_open("type: square-well, lambda: 0.1",
                                         "particles: 8, packing_fraction: 0.02, temperature: 0.25");
    ours = measure(cluster, 1500, 300);
    assert_agrees("cluster", &ours.energy, (struct figure){-2.043, 0.005});
    kernel_close(cluster);
}

static struct figure spmc_energy(const char *model, const char *system)
{
    struct kernel *kernel =
        kernel_open("{model: {%s}, system: {%s}, method: {type: spmc, step: 0.2}}", model, system);
    size_t count = kernel->first.count;
    struct average energy = {0};
    for (int block = -2; block < 30; block++) {
        double sum = 0;
        for (int sample = 0; sample < 100; sample++) {
            kernel_run(kernel, 8 * count);
            sum += kernel->now.energy;
        }
        if (block >= 0)
            average_add(&energy, sum / 100 / (double)count);
    }
    kernel_close(kernel);
    return (struct figure){average_mean(&energy), average_error(&energy)};
}

static void single_particle_moves_give_the_same_energies(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"type: square-well, lambda: 0.1", "particles: 64, density: 0.5, temperature: 0.7"},
        {"type: wca, size_ratio: 0.78, large_fraction: 0.33",
         "particles: 64, density: 1, temperature: 0.3"},
        {"type: lennard-jones", "particles: 32, density: 0.4, temperature: 0.7"},
        {"type: salr, amplitude: 0.5, screening: 1, cutoff: 2.2",
         "particles: 32, density: 0.3, temperature: 0.5"},
    };
    for (size_t r = 0; r < sizeof rows / sizeof *rows; r++) {
        struct kernel *kernel = flying_open(rows[r][0], rows[r][1]);
        struct results ours = measure(kernel, 10, 100);
        assert_agrees(rows[r][0], &ours.energy, spmc_energy(rows[r][0], rows[r][1]));
        kernel_close(kernel);
    }
}

/* A slow ramp passes through equilibrium, and ends in that of the last temperature. */
static void the_energy_follows_a_schedule(void **state)
{
    (void)state;
    struct kernel *kernel =
        flying_open("type: wca", "particles: 500, density: 0.65, temperature: {schedule: [[0, "
                                 "0.12], [36, 0.08], [37, 0.01]]}");
    struct average ramp = {0}; /* of the energy in kT, which changes little over it */
    for (int time = 3; time <= 33; time++) {
        flying_run(kernel, time);
        must_be_near(kernel->now.temperature, 0.12 - 0.04 * time / 36, 1e-12);
        average_add(&ramp, kernel->now.energy / 500 / kernel->now.temperature);
    }
    assert_agrees("around T = 0.1", &ramp, (struct figure){0.379, 0.002});
    flying_run(kernel, 40);
    struct results cold = measure(kernel, 1, 4);
    assert_agrees("at T = 0.01", &cold.energy, (struct figure){0.00185, 0.00002});
    assert_agrees("at T = 0.01", &cold.pressure, (struct figure){6.5536, 0.0023});
    kernel_close(kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_wca_fluid_matches_the_authors_program),
        cmocka_unit_test(hard_spheres_have_the_reference_pressure),
        cmocka_unit_test(two_spheres_have_the_exact_energy_and_pressure),
        cmocka_unit_test(the_square_well_has_the_reference_energies),
        cmocka_unit_test(single_particle_moves_give_the_same_energies),
        cmocka_unit_test(the_energy_follows_a_schedule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
