/* The lattice gas against exact enumeration and a literal version, and its domain length against a
 * direct sum. */
#include <math.h>
#include <stdio.h>

#include "analysis/clustodal_theory.h"
#include "support/chains.h"
#include "support/frame_support.h"
#include "support/literal_lattice.h"
#include "support/setup.h"

#define LATTICE "{model: {type: lattice-gas, side: %d}, system: {%s}, method: {%s}}"

enum { MOST_BONDS = 32, BLOCKS = 30, LOOKS = 1000 };

static const char *const METHODS[] = {
    "type: spmc",
    "type: vmmc, damping: none",
    "type: vmmc, damping: stokes",
    "type: vmmc, damping: free-draining",
    "type: vmmc, damping: power, damping_exponent: 0.5",
    "type: vmmc, damping: none, max_cluster: 1",
    "type: vmmc, damping: none, max_cluster: 2",
    "type: vmmc, damping: stokes, max_cluster: 3",
    "type: vmmc, damping: free-draining, max_cluster: 2",
    "type: vmmc, damping: power, damping_exponent: 0.5, max_cluster: 3",
};

static int bonds_of(uint32_t filled, int side)
{
    int bonds = 0;
    for (int site = 0; site < side * side; site++) {
        int right = site - site % side + (site + 1) % side, up = (site + side) % (side * side);
        bonds += (int)((filled >> site & 1) * ((filled >> right & 1) + (filled >> up & 1)));
    }
    return bonds;
}

/* The chance of each number of bonds, over every set of `count` sites in ascending order. */
static void enumerate(int side, int count, double temperature, double chance[MOST_BONDS])
{
    double total = 0;
    for (uint32_t set = (1U << count) - 1; set < 1U << side * side;) {
        int bonds = bonds_of(set, side);
        chance[bonds] += exp(bonds / temperature);
        total += exp(bonds / temperature);
        uint32_t lowest = set & -set, carried = set + lowest;
        set = carried | ((set ^ carried) >> 2) / lowest;
    }
    for (int bonds = 0; bonds < MOST_BONDS; bonds++)
        chance[bonds] /= total;
}

static void must_match(const struct average shares[MOST_BONDS], const double chance[MOST_BONDS])
{
    for (int bonds = 0; bonds < MOST_BONDS; bonds++)
        if (chance[bonds] > 0.01 || chance[bonds] == 0)
            must_be_near(average_mean(&shares[bonds]), chance[bonds],
                         4.5 * average_error(&shares[bonds]));
}

static void compare(int side, int count, double temperature, const char *method,
                    const double chance[MOST_BONDS])
{
    char system[64];
    snprintf(system, sizeof system, "particles: %d, temperature: %g", count, temperature);
    struct kernel *kernel = kernel_open(LATTICE, side, system, method);
    struct average shares[MOST_BONDS] = {0};
    kernel_run(kernel, 10000);
    for (int block = 0; block < BLOCKS; block++) {
        double seen[MOST_BONDS] = {0};
        for (int look = 0; look < LOOKS; look++) {
            kernel_run(kernel, 64);
            seen[(int)-kernel->now.energy] += 1.0 / LOOKS;
        }
        for (int bonds = 0; bonds < MOST_BONDS; bonds++)
            average_add(&shares[bonds], seen[bonds]);
    }
    must_match(shares, chance);
    if (strstr(method, "vmmc") && !strstr(method, "max_cluster: 1"))
        assert_true(kernel->now.collective > kernel->now.accepted / 50);
    else
        assert_int_equal(kernel->now.collective, 0);
    kernel_close(kernel);
}

/* Eight on a side of 4 mostly form bands that wind round the box. */
static void every_dynamics_matches_exact_enumeration(void **state)
{
    (void)state;
    static const struct {
        int side, count;
        double temperature;
    } systems[] = {{5, 5, 0.4}, {4, 8, 0.8}};
    for (size_t s = 0; s < sizeof systems / sizeof *systems; s++) {
        double chance[MOST_BONDS] = {0};
        enumerate(systems[s].side, systems[s].count, systems[s].temperature, chance);
        for (size_t m = 0; m < sizeof METHODS / sizeof *METHODS; m++)
            compare(systems[s].side, systems[s].count, systems[s].temperature, METHODS[m], chance);
        compare(systems[s].side, systems[s].count, systems[s].temperature,
                "type: spmc, jump_moves: 0.99", chance);
        compare(systems[s].side, systems[s].count, systems[s].temperature,
                "type: vmmc, jump_moves: 0.2", chance);
    }
}

/* Only the literal version has the main text's scheme, for tools/validation/lattice_schemes.c.
 * An exponent of -1 lifts the size limit, so that large groups weigh in. */
static void the_main_texts_scheme_has_the_same_equilibrium(void **state)
{
    (void)state;
    double chance[MOST_BONDS] = {0};
    enumerate(5, 5, 0.8, chance);
    struct kernel *start = kernel_open(LATTICE, 5, "particles: 5, temperature: 0.8", METHODS[0]);
    struct quench_frame *frame = &start->first;
    struct literal_lattice *literal = literal_lattice_open(frame, 0.8, -1, SCHEME_MAIN_TEXT, 1);
    struct average shares[MOST_BONDS] = {0};
    for (int block = 0; block < BLOCKS; block++) {
        double seen[MOST_BONDS] = {0};
        for (int look = 0; look < 20 * LOOKS; look++) {
            literal_lattice_run(literal, 16, frame);
            uint32_t filled = 0;
            for (size_t i = 0; i < frame->count; i++)
                filled |= 1U << (int)(frame->position[i][0] + 5 * frame->position[i][1]);
            seen[bonds_of(filled, 5)] += 1.0 / (20 * LOOKS);
        }
        for (int bonds = 0; bonds < MOST_BONDS; bonds++)
            average_add(&shares[bonds], seen[bonds]);
    }
    must_match(shares, chance);
    literal_lattice_close(literal);
    kernel_close(start);
}

/* The equilibrium hardly shows the factor for failed links within a group. Without it a lopsided
 * cluster drifts, which detailed balance forbids. */
static void the_main_texts_scheme_has_no_drift(void **state)
{
    (void)state;
    static const double sites[5][2] = {{1, 1}, {2, 1}, {1, 2}, {2, 2}, {3, 1}};
    struct quench_frame frame = blank_frame(5, 6, 6, 1);
    struct average drift = {0};
    for (unsigned trial = 0; trial < 400000; trial++) {
        for (int i = 0; i < 5; i++)
            memcpy(frame.position[i], sites[i], sizeof sites[i]);
        struct literal_lattice *literal =
            literal_lattice_open(&frame, 1, -1, SCHEME_MAIN_TEXT, trial);
        literal_lattice_run(literal, 1, &frame);
        literal_lattice_close(literal);
        double shift = 0;
        for (int i = 0; i < 5; i++)
            shift += (frame.position[i][0] - sites[i][0]) / 5;
        if (fabs(shift) > 0.9)
            average_add(&drift, shift);
    }
    must_be_near(average_mean(&drift), 0, 4 * average_error(&drift));
    quench_frame_free(&frame);
}

/* The kinetics after a quench: how often groups move, and how far the domains have grown. */
static void coarsening_follows_the_literal_appendix(void **state)
{
    (void)state;
    struct kernel *kernel = kernel_open(LATTICE, 32, "density: 0.3, temperature: 0.5", METHODS[1]);
    struct average moves = {0}, length = {0};
    for (unsigned replica = 0; replica < 100; replica++) {
        kernel_start(kernel, replica, NULL);
        struct quench_frame *frame = &kernel->now.frame;
        struct literal_lattice *literal =
            literal_lattice_open(&kernel->first, 0.5, 0, SCHEME_APPENDIX, replica);
        kernel_run(kernel, 50000);
        double ours = lattice_length(frame, "domain_length");
        uint64_t collective = literal_lattice_run(literal, 50000, frame);
        average_add(&moves, (double)kernel->now.collective - (double)collective);
        average_add(&length, ours - lattice_length(frame, "domain_length"));
        literal_lattice_close(literal);
    }
    must_be_near(average_mean(&moves), 0, 4 * average_error(&moves));
    must_be_near(average_mean(&length), 0, 4 * average_error(&length));
    kernel_close(kernel);
}

/* A block whose bonds never break moves a site in n^-alpha of the sweeps. */
static void a_block_moves_as_often_as_the_damping_says(void **state)
{
    (void)state;
    const double exponents[] = {0, 1, 0.5}, sweeps = 50000;
    const size_t methods[] = {1, 3, 4};
    struct quench_frame block = blank_frame(9, 8, 8, 1);
    for (int i = 0; i < 9; i++) {
        block.position[i][0] = i % 3;
        block.position[i][1] = floor(i / 3.0);
    }
    for (int k = 0; k < 3; k++) {
        struct kernel *kernel =
            kernel_open(LATTICE, 8, "particles: 9, temperature: 0.01", METHODS[methods[k]]);
        kernel_start(kernel, 0, &block);
        kernel_run(kernel, 9 * (uint64_t)sweeps);
        double expected = sweeps * pow(9, -exponents[k]);
        must_be_near((double)kernel->now.accepted, expected, 4 * sqrt(expected));
        must_be_near(kernel->now.energy, -12, 0);
        kernel_close(kernel);
    }
    quench_frame_free(&block);
}

/* Whichever way a bonded pair is pushed, it links only if the reverse move would link it too.
 * The equilibrium hardly shows that, so the rate is tested. */
static void a_pair_links_with_the_symmetrised_chance(void **state)
{
    (void)state;
    struct kernel *kernel = kernel_open(LATTICE, 4, "particles: 2, temperature: 1", METHODS[1]);
    struct average moved = {0};
    for (int attempt = 0; attempt < 100000; attempt++) {
        bool is_bonded = kernel->now.energy < 0;
        uint64_t before = kernel->now.collective;
        kernel_run(kernel, 1);
        if (is_bonded)
            average_add(&moved, (double)(kernel->now.collective - before));
    }
    must_be_near(average_mean(&moved), (1 - exp(-1)) / 2, 4 * average_error(&moved));
    kernel_close(kernel);
}

static void runs_repeat_exactly_and_displacements_add_up(void **state)
{
    (void)state;
    for (int m = 0; m < 3; m++) {
        struct kernel *kernel =
            kernel_open(LATTICE, 13, "density: 0.3, temperature: 0.4", METHODS[m]);
        chain_must_repeat(kernel, NULL, 50000);
        for (size_t i = 0; i < kernel->first.count; i++)
            for (int k = 0; k < 3; k++)
                must_be_near(remainder(kernel->first.position[i][k] +
                                           kernel->now.displacement[i][k] -
                                           kernel->now.frame.position[i][k],
                                       13),
                             0, 0);
        kernel_close(kernel);
    }
}

static void the_domain_length_is_the_first_moment(void **state)
{
    (void)state;
    for (int side = 12; side <= 13; side++) {
        struct kernel *kernel =
            kernel_open(LATTICE, side, "density: 0.3, temperature: 0.3", "type: vmmc");
        kernel_run(kernel, 20000);
        const struct quench_frame *frame = &kernel->now.frame;
        double weight = 0, moment = 0;
        struct average shells[13] = {0};
        for (int wave = 1; wave < side * side; wave++) {
            double kx = remainder(2 * M_PI * (wave % side) / side, 2 * M_PI);
            double ky = remainder(2 * M_PI * floor((double)wave / side) / side, 2 * M_PI);
            double real = 0, imaginary = 0;
            for (size_t i = 0; i < frame->count; i++) {
                real += cos(kx * frame->position[i][0] + ky * frame->position[i][1]);
                imaginary += sin(kx * frame->position[i][0] + ky * frame->position[i][1]);
            }
            weight += real * real + imaginary * imaginary;
            moment += (real * real + imaginary * imaginary) * hypot(kx, ky);
            average_add(&shells[lround(hypot(kx, ky) * side / (2 * M_PI))],
                        real * real + imaginary * imaginary);
        }
        must_be_near(lattice_length(frame, "unbinned_domain_length"), 2 * M_PI * weight / moment,
                     1e-10);
        weight = moment = 0;
        for (int shell = 1; shell <= side / 2; shell++) {
            weight += average_mean(&shells[shell]);
            moment += average_mean(&shells[shell]) * 2 * M_PI * shell / side;
        }
        must_be_near(lattice_length(frame, "domain_length"), 2 * M_PI * weight / moment, 1e-10);
        kernel_close(kernel);
    }
    /* Stripes two wide have one wavelength, 4. */
    struct quench_frame stripes = blank_frame(72, 12, 12, 1);
    for (int i = 0; i < 72; i++) {
        stripes.position[i][0] = i % 12;
        stripes.position[i][1] = 4 * floor(i / 24.0) + i / 12 % 2;
    }
    must_be_near(lattice_length(&stripes, "unbinned_domain_length"), 4, 1e-10);
    must_be_near(lattice_length(&stripes, "domain_length"), 4, 1e-10);
    quench_frame_free(&stripes);
}

static void the_two_times_are_equal_on_the_clustodal(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(2);
    for (int trial = 0; trial < 200; trial++) {
        double phi = quench_random_uniform(&random), alpha = quench_random_uniform(&random);
        double n = 2 + 1000 * quench_random_uniform(&random), d = 2 + trial % 2, t;
        must(quench_clustodal_temperature(&(struct quench_clustodal){phi, n, alpha, d, 2.5, 0.5},
                                          &t, &error));
        double gap = pow(phi, -1 / d) - 1, surface = 2 * d * pow(n, -1 / d);
        double encounter = gap * gap / 4 * pow(n, alpha + 1) * pow(1 - exp(-1 / t), 1 - n);
        must_be_near((exp(2.5 / t) / (n * surface) + gap * gap * n) / encounter, 1, 1e-7);
    }
}

static void choices_without_a_meaning_are_refused(void **state)
{
    (void)state;
    const char *usual = "density: 0.1, temperature: 0.3";
    static const char *const idle[] = {
        "type: vmmc, step: 0.5", "type: spmc, step: 2",          "type: vmmc, translations: 0.5",
        "type: vmmc, angle: 1",  "type: vmmc, step_shape: ball", "type: vmmc, pivot: centre"};
    for (size_t k = 0; k < sizeof idle / sizeof *idle; k++)
        quench_test_refused("translation by one site", LATTICE, 8, usual, idle[k]);
    quench_test_refused("size_limit: reject", LATTICE, 8, usual, "type: vmmc, size_limit: force");
    quench_test_refused("in sweeps", LATTICE, 8, usual, "type: vmmc, clock: brownian");
    quench_test_refused("only spheres", LATTICE, 8, usual, "type: edmc");
    quench_test_refused("one per site", LATTICE, 8, "density: 1.1, temperature: 1", "type: vmmc");
    quench_test_refused("at least one", LATTICE, 8, "density: 1e-3, temperature: 1", "type: vmmc");
    quench_test_refused("density is missing", LATTICE, 8, "temperature: 1", "type: vmmc");
    quench_test_refused("remove one of the two", LATTICE, 8,
                        "density: 0.5, particles: 3, temperature: 1", "type: vmmc");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dynamics_matches_exact_enumeration),
        cmocka_unit_test(the_main_texts_scheme_has_the_same_equilibrium),
        cmocka_unit_test(the_main_texts_scheme_has_no_drift),
        cmocka_unit_test(coarsening_follows_the_literal_appendix),
        cmocka_unit_test(a_block_moves_as_often_as_the_damping_says),
        cmocka_unit_test(a_pair_links_with_the_symmetrised_chance),
        cmocka_unit_test(runs_repeat_exactly_and_displacements_add_up),
        cmocka_unit_test(the_domain_length_is_the_first_moment),
        cmocka_unit_test(the_two_times_are_equal_on_the_clustodal),
        cmocka_unit_test(choices_without_a_meaning_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
