/* The Kern-Frenkel model: its energies against a literal version, B2, defaults and refusals. */
#include <math.h>

#include "model/interaction.h"
#include "model/patches.h"
#include "model/second_virial.h"
#include "support/chains.h"
#include "support/frame_support.h"
#include "support/literal_patches.h"
#include "support/setup.h"

#define JOB(model, system, method)                                                                 \
    "{model: {type: kern-frenkel, lambda: 0.2, " model "}, system: {particles: 64, density: 0.1,"  \
    " temperature: 0.25, " system "}, method: {type: vmmc, " method "}}"
#define TETRAHEDRAL "cos_theta: 0.9, patches: tetrahedral"

static void point_at_random(struct quench_random *random, bool is_flat, double direction[3])
{
    quench_random_direction(random, direction);
    direction[2] *= !is_flat;
    double length = hypot(hypot(direction[0], direction[1]), direction[2]);
    for (int k = 0; k < 3; k++)
        direction[k] /= length;
}

/* The first rounds have one species and one colour, which is the batch code's fast case. */
static struct literal_patches random_model(struct quench_random *random, int round, bool is_flat)
{
    const bool is_plain = round < 12, has_pairs = round % 3 == 2;
    struct literal_patches model = {.species = is_plain ? 1 : 1 + round / 3 % LITERAL_SPECIES};
    for (size_t s = 0; s < model.species; s++) {
        model.count[s] =
            (s == 0) + quench_random_below(random, round % 4 < 2 ? 4 : LITERAL_PATCHES);
        for (struct literal_patch *p = model.patch[s]; p < model.patch[s] + model.count[s]; p++) {
            point_at_random(random, is_flat, p->direction);
            p->theta = fmin(M_PI, 0.3 + 3.3 * pow(quench_random_uniform(random), 3));
            p->colour = is_plain ? 1 : quench_random_below(random, LITERAL_COLOURS);
        }
        for (size_t t = 0; t <= s; t++) {
            model.lambda[s][t] = model.lambda[t][s] =
                has_pairs ? 0.1 + quench_random_uniform(random) / 3 : 0.3;
            model.epsilon[s][t] = model.epsilon[t][s] =
                has_pairs ? (double)((s + t + 3) % 4) / 2 : 1;
        }
    }
    for (size_t a = 0; a < LITERAL_COLOURS; a++)
        for (size_t b = 0; b <= a; b++)
            model.binding[a][b] = model.binding[b][a] = 3 * quench_random_uniform(random) - 1;
    return model;
}

static struct quench_setup *setup_of(const struct literal_patches *model, bool is_flat)
{
    static char text[16384];
    literal_patches_write(model, text, sizeof text);
    return quench_test_setup("{model: {%s}, method: {type: spmc}, system: {particles: 60, density: "
                             "0.01, temperature: 1, dimensions: %d}}",
                             text, 3 - is_flat);
}

enum { CROWD = 40 };
static const double QUANTUM = 0x1p-28; /* so the box of 16 is one period of the coordinates */

/* Particles round the first one. A third are within 1e-7 of its core or its range. */
static struct quench_frame crowd(const struct literal_patches *model, struct quench_random *random,
                                 bool is_flat, bool has_sizes)
{
    struct quench_frame frame = blank_frame(CROWD, 16, 16, is_flat ? 1 : 16);
    frame.is_two_dimensional = is_flat;
    must(quench_frame_orient(&frame, &error));
    for (size_t i = 0; i < CROWD; i++) {
        frame.species[i] = (uint8_t)quench_random_below(random, model->species);
        frame.diameter[i] = has_sizes ? 0.6 + 0.7 * quench_random_uniform(random) : 1;
        turn_at_random(&frame, i, random);
        double lambda = model->lambda[frame.species[0]][frame.species[i]], direction[3];
        double uniform = quench_random_uniform(random);
        double distance =
            i % 3 ? 0.9 + 0.6 * uniform : 1 + lambda * (double)(i % 2) + 2e-7 * (uniform - 0.5);
        distance *= i ? (frame.diameter[0] + frame.diameter[i]) / 2 : 0;
        point_at_random(random, is_flat, direction);
        for (int k = 0; k < 3; k++)
            frame.position[i][k] = round(distance * direction[k] / QUANTUM) * QUANTUM;
    }
    quench_frame_wrap(&frame);
    return frame;
}

static void measure_all(const struct quench_potential *potential, const struct quench_frame *frame,
                        enum quench_isa isa, bool has_sizes,
                        float energies[CROWD][CROWD + QUENCH_PADDING])
{
    quench_fixed_point points[CROWD];
    struct quench_pose poses[CROWD] = {0};
    uint32_t partner[CROWD + QUENCH_PADDING] = {0};
    for (uint32_t i = 0; i < CROWD; i++) {
        double axes[3][3];
        quench_turn_axes(frame->orientation[i], potential->body_axes, axes);
        for (int k = 0; k < 3; k++) {
            poses[i].at[k] = (uint32_t)(frame->position[i][k] / QUANTUM);
            poses[i].axes[k] =
                (quench_point){(float)axes[0][k], (float)axes[1][k], (float)axes[2][k]};
        }
        points[i] = poses[i].at;
        partner[i] = i;
    }
    const struct quench_particles all = {.points = points,
                                         .poses = poses,
                                         .diameter = frame->diameter,
                                         .species = frame->species,
                                         .has_one_size = !has_sizes,
                                         .quantum = {QUANTUM, QUANTUM, QUANTUM},
                                         .quantum_float = (quench_point){1, 1, 1} * (float)QUANTUM};
    for (uint32_t i = 0; i < CROWD; i++)
        for (uint32_t first = 0, count; first < CROWD; first += count) {
            count = (i + first) % 7 + 1 < CROWD - first ? (i + first) % 7 + 1 : CROWD - first;
            const struct quench_neighbours batch = {.all = &all,
                                                    .pose = &poses[i],
                                                    .partner = partner + first,
                                                    .particle = i,
                                                    .count = count};
            potential->batch_energies[isa](potential, &batch, energies[i] + first);
        }
}

static void batches_and_frames_have_the_literal_energy(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(1);
    static float portable[CROWD][CROWD + QUENCH_PADDING], wide[CROWD][CROWD + QUENCH_PADDING];
    size_t bonded = 0;
    for (int round = 0; round < 120; round++) {
        const bool is_flat = round % 5 == 4, has_sizes = round % 2;
        const struct literal_patches model = random_model(&random, round, is_flat);
        struct quench_setup *setup = setup_of(&model, is_flat);
        const struct quench_potential *potential = &setup->system.potential;
        struct quench_frame frame = crowd(&model, &random, is_flat, has_sizes);
        measure_all(potential, &frame, QUENCH_PORTABLE, has_sizes, portable);
        for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT && quench_isa_available(isa); isa++) {
            measure_all(potential, &frame, isa, has_sizes, wide);
            for (size_t i = 0; i < CROWD; i++)
                assert_memory_equal(wide[i], portable[i], CROWD * sizeof(float));
        }
        for (size_t i = 0; i < CROWD; i++)
            for (size_t j = 0; j < i; j++) {
                double margin, energy = literal_patch_energy(&model, &frame, i, j, &margin);
                assert_memory_equal(&portable[i][j], &portable[j][i], sizeof(float));
                if (margin < 1e-5)
                    continue;
                must_be_near(portable[i][j], isinf(energy) ? (float)QUENCH_OVERLAP : energy, 1e-4);
                must_be_near(fmin(quench_pair_energy_in(potential, &frame, i, j), 1e6),
                             fmin(energy, 1e6), 1e-4);
                bonded += energy < 0;
            }
        quench_frame_free(&frame);
        quench_test_setup_free(setup);
    }
    assert_true(bonded > 1000);
}

/* Jumps, however rare, turn the fast path for single moves off. */
static void batched_single_moves_make_the_general_chain(void **state)
{
    (void)state;
    static const char *const scenes[][2] = {
        {TETRAHEDRAL, "density: 0.5"},
        {"cos_theta: 0.8, patches: octahedral", "density: 0.7, polydispersity: 0.05"},
        {"cos_theta: 0.7, patches: [{degrees: 0, colour: a}, {degrees: 90}]",
         "dimensions: 2, density: 0.6, beta_pressure: 1"}};
    for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++) {
        struct kernel *both[2];
        for (int k = 0; k < 2; k++)
            both[k] = kernel_open(
                "{model: {type: kern-frenkel, lambda: 0.2, %s}, system: {particles: 400, "
                "temperature: 0.25, %s}, method: {type: spmc, jump_moves: %g}}",
                scenes[s][0], scenes[s][1], k * 1e-30);
        both[1]->setup.key = both[0]->setup.key;
        for (int k = 0; k < 2; k++) {
            kernel_start(both[k], 0, NULL);
            kernel_run(both[k], 200001);
        }
        const struct quench_frame *fast = &both[0]->now.frame, *general = &both[1]->now.frame;
        assert_true(both[0]->now.energy < -100 && both[0]->now.accepted == both[1]->now.accepted);
        assert_memory_equal(fast->position, general->position, 400 * sizeof *fast->position);
        assert_memory_equal(fast->orientation, general->orientation,
                            400 * sizeof *fast->orientation);
        chain_must_repeat(both[0], NULL, 20000);
        for (int k = 0; k < 2; k++)
            kernel_close(both[k]);
    }
}

static double reduced_b2(struct quench_setup *setup)
{
    double b2;
    must(quench_reduced_b2(
        &setup->system, quench_number(&setup->system.settings, "system.temperature"), &b2, &error));
    quench_test_setup_free(setup);
    return b2;
}

static void b2_of_separate_patches_is_the_formula(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        double count;
    } geometries[] = {{"none", 0},   {"single", 1},      {"polar", 2},     {"trigonal", 3},
                      {"square", 4}, {"tetrahedral", 4}, {"octahedral", 6}};
    for (size_t g = 0; g < sizeof geometries / sizeof *geometries; g++)
        for (int dimensions = g < 5 ? 2 : 3; dimensions <= 3; dimensions++) {
            double coverage = geometries[g].count * (dimensions == 2 ? acos(0.9) / M_PI : 0.05);
            must_be_near(reduced_b2(quench_test_setup(
                             JOB("cos_theta: 0.9, patches: %s", "dimensions: %d", ""),
                             geometries[g].name, dimensions)),
                         1 - coverage * coverage * (pow(1.2, dimensions) - 1) * expm1(4), 1e-12);
        }
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: kern-frenkel, lambda: 0.2, " TETRAHEDRAL "}, method: {type: vmmc},"
        " system: {particles: 64, density: 0.1, reduced_b2: -2}}");
    must_be_near(quench_number(&setup->system.settings, "system.temperature"),
                 1 / log1p(3 / (0.04 * 0.728)), 1e-10);
    quench_test_setup_free(setup);
}

/* Two hemispheres at right angles: a quarter of the surface is in both, and a half in one. */
static void b2_of_overlapping_patches_counts_every_bond(void **state)
{
    (void)state;
    const double attraction = expm1(4) / 4 + expm1(8) / 4 + expm1(16) / 16;
    for (int dimensions = 2; dimensions <= 3; dimensions++)
        must_be_near(
            reduced_b2(quench_test_setup(
                JOB("cos_theta: 0, patches: [{degrees: 10}, {degrees: 100}]", "dimensions: %d", ""),
                dimensions)) /
                (1 - (pow(1.2, dimensions) - 1) * attraction),
            1, dimensions == 2 ? 1e-12 : 1e-5);
}

static void b2_of_random_models_is_the_mean_over_orientations(void **state)
{
    (void)state;
    enum { TRIALS = 20000 };
    struct quench_random random = seeded_stream(2);
    for (int round = 12; round < 24; round++) {
        const bool is_flat = round % 2;
        const struct literal_patches model = random_model(&random, round, is_flat);
        struct quench_setup *setup = setup_of(&model, is_flat);
        struct quench_frame frame = blank_frame(2, 16, 16, 16);
        frame.is_two_dimensional = is_flat;
        frame.position[1][0] = 1.05;
        must(quench_frame_orient(&frame, &error));
        double sum = 0, squares = 0, b2;
        for (int trial = 0; trial < TRIALS; trial++) {
            for (size_t i = 0; i < 2; i++) {
                frame.species[i] = (uint8_t)quench_random_below(&random, model.species);
                turn_at_random(&frame, i, &random);
            }
            double shell =
                pow(1 + model.lambda[frame.species[0]][frame.species[1]], 3 - is_flat) - 1;
            double term = 1 - shell * expm1(-literal_patch_energy(&model, &frame, 0, 1, NULL) / 20);
            sum += term / TRIALS;
            squares += term * term / TRIALS;
        }
        must(quench_reduced_b2(&setup->system, 20, &b2, &error));
        must_be_near(b2, sum, 4.5 * sqrt(fabs(squares - sum * sum) / TRIALS) + 1e-9);
        quench_frame_free(&frame);
        quench_test_setup_free(setup);
    }
}

/* By the mean squares of the proposals, per axis of each kind. */
static void free_particles_turn_as_brownian_spheres(void **state)
{
    (void)state;
    static const char *const methods[] = {"", "step: 0.05", "angle: 0.1", "translations: 0.8",
                                          "step_shape: uniform-length"};
    for (size_t m = 0; m < sizeof methods / sizeof *methods; m++)
        for (int d = 2; d <= 3; d++) {
            struct quench_setup *setup = quench_test_setup(
                JOB("cos_theta: 0.9, patches: polar", "dimensions: %d", "%s"), d, methods[m]);
            const struct quench_settings *settings = &setup->system.settings;
            double share = quench_number(settings, "method.translations");
            double moved = share * pow(quench_number(settings, "method.step"), 2) *
                           (m == 4 ? 1.0 / 3 : d / (d + 2.0)) / d;
            double turned = (1 - share) * pow(quench_number(settings, "method.angle"), 2) / 3 /
                            (d == 2 ? 1 : 3);
            must_be_near(turned / moved, 3, 1e-6);
            assert_true(quench_is_choice(settings, "method.damping", "stokes"));
            quench_test_setup_free(setup);
        }
}

static void mistakes_are_refused_by_name(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"model.patches is missing", "cos_theta: 0.9", "", ""},
        {"model.cos_theta is missing", "patches: polar", "", ""},
        {"did you mean 'tetrahedral'", "cos_theta: 0.9, patches: tetrahedal", "", ""},
        {"points out of the plane", TETRAHEDRAL, "dimensions: 2", ""},
        {"patches.2.direction points out",
         "cos_theta: 0, patches: [{degrees: 0}, {direction: [0, 1, 1]}]", "dimensions: 2", ""},
        {"not all 0", "cos_theta: 0, patches: [{direction: [0, 0, 0]}]", "", ""},
        {"three numbers", "cos_theta: 0, patches: [{direction: [1, 0, 0, 0]}]", "", ""},
        {"three numbers", "cos_theta: 0, patches: [{direction: up}]", "", ""},
        {"needs either", "cos_theta: 0, patches: [{colour: red}]", "", ""},
        {"needs either", "cos_theta: 0, patches: [{degrees: 0, direction: [1, 0]}]", "", ""},
        {"letters, digits", "cos_theta: 0, patches: [{degrees: 0, colour: dark-red}]", "", ""},
        {"did you mean 'green'",
         "cos_theta: 0, patches: [{degrees: 0, colour: green}], colours: {green-gren: 1}", "", ""},
        {"pivot: centre", TETRAHEDRAL, "", "pivot: neighbour"},
        {"patches: tetrahedral", "cos_theta: 0.9, patches: square", "start: diamond", ""},
        {"crystal of spheres", TETRAHEDRAL, "start: fcc", ""},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        quench_test_refused(cases[k][0], JOB("%s", "%s", "%s"), cases[k][1], cases[k][2],
                            cases[k][3]);
#define FOUR "{degrees: 0}, {degrees: 1}, {degrees: 2}, {degrees: 3}, "
    quench_test_refused(
        "limit of 16 patches",
        JOB("cos_theta: 0, patches: [" FOUR FOUR FOUR FOUR "{degrees: 4}]", "", ""));
    for (int k = 0; k < 2; k++)
        quench_test_refused(k ? "edmc" : "gibbs",
                            "{model: {type: kern-frenkel, lambda: 0.2, " TETRAHEDRAL "}, method: "
                            "{type: %s}, system: {particles: 200, density: 0.1, temperature: 1}}",
                            k ? "edmc" : "gibbs");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_and_frames_have_the_literal_energy),
        cmocka_unit_test(batched_single_moves_make_the_general_chain),
        cmocka_unit_test(b2_of_separate_patches_is_the_formula),
        cmocka_unit_test(b2_of_overlapping_patches_counts_every_bond),
        cmocka_unit_test(b2_of_random_models_is_the_mean_over_orientations),
        cmocka_unit_test(free_particles_turn_as_brownian_spheres),
        cmocka_unit_test(mistakes_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
