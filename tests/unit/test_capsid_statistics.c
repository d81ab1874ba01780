/* The capsid's Markov chains: against an integral, against each other, and against their clock. */
#include <math.h>
#include <stdio.h>

#include "model/capsid.h"
#include "particles/box.h"
#include "particles/pose.h"
#include "support/frame_support.h"
#include "support/kernel.h"
#include "support/setup.h"

#define CAPSID "{model: {type: capsid, %s}, system: {%s}, method: {%s}}"

enum { ENERGY, REPULSION, BONDS, QUANTITIES };
enum { BLOCKS = 25, STRIDE = 256 };

static void add_quantities(const struct quench_capsid *model, const struct quench_frame *frame,
                           double weight, double sums[QUANTITIES])
{
    for (size_t i = 0; i < frame->count; i++)
        for (size_t j = 0; j < i; j++) {
            double terms[4];
            quench_capsid_terms(model, frame, i, j, terms);
            sums[ENERGY] += weight * (terms[0] + terms[1] + terms[2] + terms[3]);
            sums[REPULSION] += weight * fmin(terms[3], 1); /* or overlaps would swell the error */
            sums[BONDS] += weight * ((terms[0] < -2) + (terms[1] < -2) + (terms[2] < -2));
        }
}

/* Closes the kernel. Returns the share of the attempts that moved a group. */
static double sample(struct kernel *kernel, int looks, struct average averages[QUANTITIES])
{
    const struct quench_capsid model = quench_capsid_of(&kernel->setup.system);
    kernel_run(kernel, 100000);
    for (int block = 0; block < BLOCKS; block++) {
        double sums[QUANTITIES] = {0};
        for (int look = 0; look < looks; look++) {
            kernel_run(kernel, STRIDE);
            add_quantities(&model, &kernel->now.frame, 1.0 / looks, sums);
        }
        for (int q = 0; q < QUANTITIES; q++)
            average_add(&averages[q], sums[q]);
    }
    double collective = (double)kernel->now.collective / (double)kernel->now.moves;
    kernel_close(kernel);
    return collective;
}

static void must_agree(const char *label, const struct average *a, const struct average *b)
{
    for (int q = 0; q < QUANTITIES; q++) {
        double error = hypot(average_error(&a[q]), average_error(&b[q]));
        if (!(fabs(average_mean(&a[q]) - average_mean(&b[q])) < 4.5 * error))
            fail_msg("%s: quantity %d is %g, not %g +- %g", label, q, average_mean(&a[q]),
                     average_mean(&b[q]), error);
    }
}

/* Places the second of two subunits: anywhere in the box, or near one of the three spots where
 * tips meet, each as often. Returns the density of that choice. */
static double place_second(struct quench_frame *frame, struct quench_random *random)
{
    const double width = 0.12;
    double *q = frame->orientation[1], *at = frame->position[1], squared = 0;
    double own[3][3], other[3][3], spots[3][3];
    for (int k = 0; k < 4; k++) {
        q[k] = quench_random_normal(random);
        squared += q[k] * q[k];
    }
    for (int k = 0; k < 4; k++)
        q[k] /= sqrt(squared);
    quench_turn_axes(frame->orientation[0], quench_capsid_arms, own);
    quench_turn_axes(q, quench_capsid_arms, other);
    size_t choice = quench_random_below(random, 4);
    for (int k = 0; k < 3; k++) {
        for (int arm = 0; arm < 3; arm++)
            spots[arm][k] = pow(2, -5.0 / 6) * (own[arm][k] - other[arm == 2 ? 2 : 1 - arm][k]);
        at[k] = choice < 3 ? spots[choice][k] + width * quench_random_normal(random)
                           : frame->box[k] * (quench_random_uniform(random) - 0.5);
    }
    double density = 1 / quench_volume(frame->box), line[3];
    for (int arm = 0; arm < 3; arm++)
        density += exp(-quench_separation(frame->box, at, spots[arm], line) / (2 * width * width)) /
                   pow(2 * M_PI * width * width, 1.5);
    quench_frame_wrap(frame);
    return density / 4;
}

/* Boltzmann-weighted means by importance sampling, with no Markov chain. */
static void integrate(const struct kernel *kernel, struct average averages[QUANTITIES])
{
    const struct quench_capsid model = quench_capsid_of(&kernel->setup.system);
    const double side = kernel->first.box[0];
    struct quench_random random = seeded_stream(3);
    struct quench_frame frame = blank_frame(2, side, side, side);
    must(quench_frame_orient(&frame, &error));
    for (int block = 0; block < BLOCKS; block++) {
        double sums[QUANTITIES] = {0}, total = 0;
        for (int point = 0; point < 50000; point++) {
            double density = place_second(&frame, &random), own[QUANTITIES] = {0};
            add_quantities(&model, &frame, 1, own);
            double weight = exp(-own[ENERGY]) / density;
            total += weight;
            for (int k = 0; k < QUANTITIES; k++)
                sums[k] += weight * own[k];
        }
        for (int k = 0; k < QUANTITIES; k++)
            average_add(&averages[k], sums[k] / total);
    }
    quench_frame_free(&frame);
}

static void two_subunits_match_the_integral(void **state)
{
    (void)state;
    const char *model = "binding: 11, theta_max: 3", *system = "particles: 2, density: 0.015";
    struct average exact[QUANTITIES] = {0}, single[QUANTITIES] = {0}, group[QUANTITIES] = {0};
    struct kernel *kernel = kernel_open(CAPSID, model, system, "type: spmc, step: 1");
    integrate(kernel, exact);
    sample(kernel, 700, single);
    sample(kernel_open(CAPSID, model, system, "type: vmmc, step: 1, damping: none"), 700, group);
    must_agree("spmc", single, exact);
    must_agree("vmmc", group, exact);
}

/* Eight subunits in a box barely twice the range, which bind into groups of all sizes. */
static void every_dynamics_samples_what_spmc_does(void **state)
{
    (void)state;
    static const char *const dampings[] = {"none", "stokes", "free-draining",
                                           "power, damping_exponent: 0.5"};
    const char *model = "binding: 11.5, theta_max: 3", *system = "particles: 8, density: 0.06";
    struct average reference[QUANTITIES] = {0};
    sample(kernel_open(CAPSID, model, system, "type: spmc, step: 0.7"), 1000, reference);
    struct average pooled[QUANTITIES] = {0};
    for (int choice = 0; choice < 17; choice++) {
        char method[160];
        int most = choice == 16 ? 1 : choice & 4 ? 2 : 8;
        snprintf(method, sizeof method,
                 "type: vmmc, step: 0.7, damping: %s, max_cluster: %d, step_shape: %s",
                 dampings[choice % 4], most, choice & 8 ? "ball" : "uniform-length");
        struct average averages[QUANTITIES] = {0};
        double collective = sample(kernel_open(CAPSID, model, system, method), 160, averages);
        assert_true(most == 1 ? collective == 0 : collective > 0.01);
        must_agree(method, averages, reference);
        for (int q = 0; q < QUANTITIES; q++)
            average_add(&pooled[q], average_mean(&averages[q]));
    }
    must_agree("all together", pooled, reference);
    static const char *const others[] = {
        "type: vmmc, step: 0.7, damping: none, size_limit: force",
        "type: vmmc, step: 0.7, damping: none, size_limit: force, pivot: offset, angle: 0.5"};
    for (int choice = 0; choice < 2; choice++) {
        struct average averages[QUANTITIES] = {0};
        assert_true(sample(kernel_open(CAPSID, model, system, others[choice]), 160, averages) >
                    0.01);
        must_agree(others[choice], averages, reference);
    }
}

/* With narrow bonds, most pairs that come to repel did not interact before, and no link test has
 * seen them. */
static void new_repulsions_are_paid_for(void **state)
{
    (void)state;
    const char *model = "binding: 12, theta_max: 0.5", *system = "particles: 30, density: 0.22";
    struct average single[QUANTITIES] = {0}, group[QUANTITIES] = {0};
    sample(kernel_open(CAPSID, model, system, "type: spmc, step: 0.5"), 100, single);
    sample(kernel_open(CAPSID, model, system, "type: vmmc, step: 0.5, damping: none"), 100, group);
    must_agree("narrow bonds", group, single);
}

/* After a time t, a free subunit has msd = (2 / pi) t, and its axes a correlation of
 * exp(-2 D_r t) with D_r = 3 D_t = 1 / pi. */
static void free_subunits_move_and_turn_as_brownian_spheres(void **state)
{
    (void)state;
    for (int method = 0; method < 2; method++) {
        struct kernel *kernel = kernel_open(CAPSID, "binding: 0", "particles: 4000, density: 1e-5",
                                            method ? "type: spmc" : "type: vmmc");
        kernel_run(kernel, 400000);
        struct average travel = {0}, memory = {0};
        for (size_t i = 0; i < kernel->first.count; i++) {
            double then[3][3], now[3][3], squared = 0, overlap = 0;
            quench_turn_axes(kernel->first.orientation[i], quench_capsid_arms, then);
            quench_turn_axes(kernel->now.frame.orientation[i], quench_capsid_arms, now);
            for (int k = 0; k < 3; k++) {
                squared += pow(kernel->now.displacement[i][k], 2);
                overlap += then[0][k] * now[0][k];
            }
            average_add(&travel, squared);
            average_add(&memory, overlap);
        }
        double time = kernel->now.instant.time;
        must_be_near(average_mean(&travel), 2 / M_PI * time, 4 * average_error(&travel));
        must_be_near(average_mean(&memory), exp(-2 / M_PI * time), 4 * average_error(&memory));
        kernel_close(kernel);
    }
}

static void choices_without_a_meaning_are_refused(void **state)
{
    (void)state;
    const char *model = "binding: 16", *system = "particles: 60, density: 0.1";
    quench_test_refused("own centres", CAPSID, model, system, "type: vmmc, pivot: neighbour");
    quench_test_refused("only spheres", CAPSID, model, system, "type: edmc");
    quench_test_refused("too small", CAPSID, model, "particles: 8, density: 0.1", "type: vmmc");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_subunits_match_the_integral),
        cmocka_unit_test(every_dynamics_samples_what_spmc_does),
        cmocka_unit_test(new_repulsions_are_paid_for),
        cmocka_unit_test(free_subunits_move_and_turn_as_brownian_spheres),
        cmocka_unit_test(choices_without_a_meaning_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
