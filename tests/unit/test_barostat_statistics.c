/* Constant pressure against exact results. */
#include <math.h>

#include <gsl/gsl_cdf.h>

#include "model/mixture.h"
#include "particles/box.h"
#include "support/frame_support.h"
#include "support/kernel.h"

/* beta P V has the gamma distribution of shape N + 1. Its deciles must be equally full. */
static void an_ideal_gas_has_the_exact_distribution_of_volumes(void **state)
{
    (void)state;
    enum { COUNT = 20, BINS = 10, BLOCKS = 25, SAMPLES = 1000 };
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        /* Discs cross the side of 256 at which the box is folded, again and again. */
        const double pressure = dimensions == 2 ? 3e-4 : 1e-3;
        struct kernel *kernel = kernel_open(
            "{model: {type: table, file: tests/tables/ideal.txt}, method: {type: %s}, system: "
            "{particles: %d, density: %g, temperature: 1, dimensions: %d, beta_pressure: %g}}",
            dimensions == 2 ? "vmmc" : "spmc", COUNT, pressure, dimensions, pressure);
        struct average shares[BINS] = {0};
        for (int block = 0; block < BLOCKS; block++) {
            double counts[BINS] = {0};
            for (int sample = 0; sample < SAMPLES; sample++) {
                kernel_run(kernel, (uint64_t)12 * COUNT);
                double work = pressure * quench_volume(kernel->now.frame.box);
                counts[(int)(BINS * fmin(gsl_cdf_gamma_P(work, COUNT + 1, 1), 0.999))]++;
            }
            for (int bin = 0; bin < BINS; bin++)
                average_add(&shares[bin], counts[bin] / SAMPLES);
        }
        for (int bin = 0; bin < BINS; bin++) {
            must_be_near(average_mean(&shares[bin]), 0.1, 4.5 * average_error(&shares[bin]));
            assert_true(average_error(&shares[bin]) < 0.008);
        }
        kernel_close(kernel);
    }
}

/* The integral of the Mayer function of the two particles, from the definition of their energy. */
static double mayer_integral(const struct kernel *kernel, double coverage)
{
    enum { STEPS = 20000 };
    const struct quench_system *system = &kernel->setup.system;
    const struct quench_frame *frame = &kernel->first;
    const struct quench_potential *pair =
        quench_pair_potential(&system->potential, frame->species[0], frame->species[1]);
    double size = (frame->diameter[0] + frame->diameter[1]) / 2, sum = 0;
    for (int step = 0; step < STEPS; step++) {
        double from = pair->range * step / STEPS, to = pair->range * (step + 1) / STEPS;
        double r = (from + to) / 2, beta = 1 / kernel->now.temperature;
        double mayer = r < pair->core ? -1
                       : coverage > 0 ? coverage * coverage * expm1(beta)
                                      : expm1(-beta * pair->energy(pair, r));
        sum += mayer * (quench_ball_volume(to * size, system->dimensions) -
                        quench_ball_volume(from * size, system->dimensions));
    }
    return sum;
}

/* With B that integral, a volume has the weight V (V + B) exp(-beta P V) above the least. */
static double exact_mean_volume(const struct kernel *kernel, double coverage)
{
    const struct quench_system *system = &kernel->setup.system;
    double least = pow(2.001 * quench_reach(system), system->dimensions);
    double mayer = mayer_integral(kernel, coverage), total = 0, moment = 0;
    for (int k = 0; k < 40000; k++) {
        double volume = least + 1e-3 * (k + 0.5) / system->beta_pressure;
        double weight = volume * (volume + mayer) * exp(-system->beta_pressure * volume);
        total += weight;
        moment += weight * volume;
    }
    return moment / total;
}

/* Each pair is bound so strongly that its mean volume is over four errors from that of an ideal
 * gas. */
static void two_particles_have_the_exact_mean_volume(void **state)
{
    (void)state;
    static const struct {
        const char *model, *system, *method;
        double coverage; /* of patches */
    } pairs[] = {
        {"square-well, lambda: 0.2", "temperature: 0.2", "vmmc", 0},
        {"square-well, lambda: 0.2", "temperature: 0.2, dimensions: 2", "spmc", 0},
        {"lennard-jones", "temperature: 0.14, dimensions: 2", "vmmc", 0},
        {"square-well, lambda: 0.3, species: {A: {fraction: 0.5, diameter: 1.2}, B: {fraction: "
         "0.5, diameter: 0.7}}, pairs: {A-B: {epsilon: 2, lambda: 0.15}}",
         "temperature: 0.35", "spmc", 0},
        {"kern-frenkel, lambda: 0.3, patches: polar, cos_theta: 0.5",
         "temperature: 0.15, dimensions: 2", "vmmc", 2.0 / 3},
    };
    enum { BLOCKS = 30, SAMPLES = 1200 };
    for (size_t p = 0; p < sizeof pairs / sizeof *pairs; p++) {
        struct kernel *kernel =
            kernel_open("{model: {type: %s}, method: {type: %s, jump_moves: 0.5}, system: "
                        "{particles: 2, density: 0.005, beta_pressure: 0.008, %s}}",
                        pairs[p].model, pairs[p].method, pairs[p].system);
        struct average volume = {0};
        for (int block = 0; block < BLOCKS; block++) {
            double sum = 0;
            for (int sample = 0; sample < SAMPLES; sample++) {
                kernel_run(kernel, 40);
                sum += quench_volume(kernel->now.frame.box);
            }
            average_add(&volume, sum / SAMPLES);
        }
        double exact = exact_mean_volume(kernel, pairs[p].coverage);
        must_be_near(average_mean(&volume), exact, 4 * average_error(&volume));
        assert_true(fabs(exact - 3 / 0.008) > 4 * average_error(&volume));
        kernel_close(kernel);
    }
}

/* Being carried with the box is no displacement, so free particles keep the clock's msd. */
static void free_particles_diffuse_at_the_clocks_rate_while_the_box_changes(void **state)
{
    (void)state;
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        struct kernel *kernel = kernel_open(
            "{model: {type: table, file: tests/tables/ideal.txt}, method: {type: vmmc, clock: "
            "brownian}, system: {particles: 2000, density: 0.01, temperature: 1, dimensions: %d, "
            "beta_pressure: 0.1}}",
            dimensions);
        kernel_run(kernel, (uint64_t)2000 * 200);
        assert_true(quench_volume(kernel->now.frame.box) < 0.5 * quench_volume(kernel->first.box));
        struct average squared = {0};
        for (size_t i = 0; i < kernel->now.frame.count; i++) {
            const double *way = kernel->now.displacement[i];
            average_add(&squared, way[0] * way[0] + way[1] * way[1] + way[2] * way[2]);
        }
        must_be_near(average_mean(&squared), 2 * dimensions / (3 * M_PI) * kernel->now.instant.time,
                     4 * average_error(&squared));
        kernel_close(kernel);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_ideal_gas_has_the_exact_distribution_of_volumes),
        cmocka_unit_test(two_particles_have_the_exact_mean_volume),
        cmocka_unit_test(free_particles_diffuse_at_the_clocks_rate_while_the_box_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
