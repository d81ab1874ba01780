/* Species, pair parameters, polydispersity and B2, from the job file to the first frame. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/text.h"
#include "model/interaction.h"
#include "model/mixture.h"
#include "particles/box.h"
#include "support/setup.h"

#define WELL "model: {type: square-well, lambda: 0.2, "
#define SYSTEM "system: {particles: 100, density: 0.2, temperature: 1"
#define BINARY WELL "species: {A: {}, B: {diameter: 0.5}}, "

static void expect_near(double found, double wanted, double tolerance)
{
    if (!(fabs(found - wanted) <= tolerance))
        fail_msg("found %.12g, wanted %.12g", found, wanted);
}

static double setting_of(const char *key, const char *model, const char *system)
{
    struct quench_setup *setup = quench_test_setup(
        "model: {%s}\nsystem: {particles: 500, density: 0.01, %s}", model, system);
    double number = quench_number(&setup->system.settings, key);
    quench_test_setup_free(setup);
    return number;
}

static double b2_of(const char *model, const char *system)
{
    return setting_of("system.reduced_b2", model, system);
}

static void b2_has_its_exact_values(void **state)
{
    (void)state;
    const double well = 1 - (pow(1.2, 3) - 1) * expm1(2);
    expect_near(b2_of("type: square-well, lambda: 0.2", "temperature: 0.5"), well, 1e-7);
    expect_near(b2_of("type: square-well, lambda: 0.2", "temperature: 0.5, polydispersity: 0.1"),
                well, 1e-7);
    expect_near(b2_of("type: square-well, lambda: 0.2", "temperature: 0.5, dimensions: 2"),
                1 - 0.44 * expm1(2), 1e-7);
    expect_near(b2_of("type: hard-sphere", "temperature: 3"), 1, 0);
    const double aa = 0.25 * 0.25, ab = 2 * 0.25 * 0.75 * pow(0.9, 3), bb = 0.75 * 0.75 / 8;
    expect_near(
        b2_of("type: square-well, lambda: 0.2, species: {A: {fraction: 0.25}, B: {diameter: 0.5}},"
              "pairs: {B-A: {contact_distance: 0.9, lambda: 0.1, epsilon: -1}, B-B: {epsilon: 0}}",
              "temperature: 0.5"),
        (aa * well + ab * (1 - 0.331 * expm1(-2)) + bb) / (aa + ab + bb), 1e-7);
    /* Hirschfelder, Curtiss and Bird give -2.5381; the tail and the shift at 10 take 0.008 off. */
    expect_near(b2_of("type: lennard-jones, alpha: 6, cutoff: 10", "temperature: 1"),
                -2.5381 + 0.008, 1e-4);
}

static void b2_gives_the_temperature(void **state)
{
    (void)state;
    const char *key = "system.temperature";
    expect_near(setting_of(key, "type: square-well, lambda: 0.2", "reduced_b2: -1.5"),
                1 / log1p(2.5 / 0.728), 1e-11);
    static const char *const models[] = {"type: morse, rho: 30",
                                         "type: asakura-oosawa, q: 0.01",
                                         "type: yukawa, kappa: 4",
                                         "type: lennard-jones",
                                         "type: wca",
                                         "type: salr"};
    for (size_t k = 0; k < sizeof models / sizeof *models; k++) {
        char system[64] = "";
        bool repels = strstr(models[k], "wca");
        quench_append(system, sizeof system, "temperature: %.17g",
                      setting_of(key, models[k], repels ? "reduced_b2: 1.2" : "reduced_b2: -2"));
        expect_near(b2_of(models[k], system), repels ? 1.2 : -2, 1e-7);
    }
}

static void every_replica_has_the_composition_and_spread_asked_for(void **state)
{
    (void)state;
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        struct quench_setup *setup = quench_test_setup(
            WELL "species: {big: {fraction: 0.33, diameter: 1.5}, B: {}, C: {diameter: 0.6}}}\n"
                 "system: {particles: 203, packing_fraction: 0.3, temperature: 1, polydispersity: "
                 "0.2, dimensions: %d}",
            dimensions);
        double first_diameter = 0;
        for (unsigned seed = 0; seed < 3; seed++) {
            struct quench_frame frame = {0};
            struct quench_error error;
            quench_test_first_frame(setup, seed, &frame);
            double count[3] = {0}, sum[3] = {0}, squares[3] = {0}, filled = 0;
            for (size_t i = 0; i < frame.count; i++) {
                count[frame.species[i]]++;
                sum[frame.species[i]] += frame.diameter[i];
                squares[frame.species[i]] += frame.diameter[i] * frame.diameter[i];
                filled += quench_ball_volume(frame.diameter[i] / 2, dimensions);
                assert_true(frame.diameter[i] <= quench_widest(&setup->system) * (1 + 1e-15));
            }
            for (int s = 0; s < 3; s++) {
                double mean = (double[]){1.5, 1, 0.6}[s];
                expect_near(count[s], s ? 68 : 67, 0);
                expect_near(sum[s] / count[s], mean, 1e-12);
                expect_near(sqrt(squares[s] / count[s] - mean * mean) / mean, 0.2, 1e-9);
            }
            expect_near(filled / quench_volume(frame.box), 0.3, 1e-9);
            assert_int_equal(quench_frame_check_overlaps(&frame, 1, &error), QUENCH_OK);
            assert_true(frame.diameter[0] != first_diameter);
            first_diameter = frame.diameter[0];
            quench_frame_free(&frame);
        }
        quench_test_setup_free(setup);
    }
}

static void crystals_and_seeds_mix_their_species_without_overlaps(void **state)
{
    (void)state;
    static const char *const starts[] = {"fcc", "seed, seed_particles: 100", "fcc-cluster"};
    for (size_t k = 0; k < 3; k++) {
        struct quench_setup *setup = quench_test_setup(
            WELL "species: {A: {diameter: 1.2}, B: {}}}\nsystem: {particles: 500, density: 0.04, "
                 "temperature: 1, polydispersity: 0.05, start: %s}",
            starts[k]);
        struct quench_frame frame = {0};
        struct quench_error error;
        quench_test_first_frame(setup, 1, &frame);
        assert_int_equal(quench_frame_check_overlaps(&frame, 1, &error), QUENCH_OK);
        double members[2] = {0}, x[2] = {0}; /* in the seed, or in all */
        for (size_t i = 0; i < (k == 1 ? 100 : frame.count); i++) {
            members[frame.species[i]]++;
            x[frame.species[i]] += frame.position[i][0] / frame.box[0];
        }
        expect_near(members[0], members[1], 1);
        expect_near(x[0] / members[0], x[1] / members[1], 0.1);
        quench_frame_free(&frame);
        quench_test_setup_free(setup);
    }
}

static void sixty_four_species_each_have_their_pairs(void **state)
{
    (void)state;
    enum { SPECIES = 64, SIZE = 1 << 17 };
    char *text = calloc(SIZE, 1), *end = text;
    end += sprintf(end, WELL "species: {");
    for (int s = 0; s < SPECIES; s++)
        end += sprintf(end, "s%d: {diameter: %g}, ", s, 0.5 + s / 100.0);
    end += sprintf(end, "}, pairs: {");
    for (int a = 0; a < SPECIES; a++)
        for (int b = 0; b < a; b++)
            end += sprintf(end, "s%d-s%d: {epsilon: %g}, ", a, b, a + b / 64.0);
    struct quench_setup *setup = quench_test_setup("%s others: {epsilon: 0}}}\n" SYSTEM "}", text);
    for (size_t a = 0; a < SPECIES; a++)
        for (size_t b = 0; b <= a; b++)
            expect_near(quench_pair_potential(&setup->system.potential, b, a)->depth,
                        a == b ? 0 : (double)a + (double)b / 64, 1e-4);
    quench_test_setup_free(setup);
    free(text);
}

static bool has_same_key(const char *first, const char *second)
{
    struct quench_setup *a = quench_test_setup("%s}\n" SYSTEM "}", first),
                        *b = quench_test_setup("%s}\n" SYSTEM "}", second);
    bool is_same = memcmp(&a->key, &b->key, sizeof a->key) == 0;
    quench_test_setup_free(a);
    quench_test_setup_free(b);
    return is_same;
}

static void a_task_depends_on_every_nested_value(void **state)
{
    (void)state;
    assert_true(
        has_same_key(BINARY "pairs: {A-B: {epsilon: 2}}", BINARY "pairs: {B-A: {epsilon: 2}}"));
    assert_false(
        has_same_key(BINARY "pairs: {A-B: {epsilon: 2}}", BINARY "pairs: {A-B: {epsilon: 3}}"));
    assert_false(has_same_key(BINARY "pairs: {others: {epsilon: 0}}",
                              BINARY "pairs: {others: {epsilon: 0}, A-B: {epsilon: 1}}"));
    assert_false(has_same_key(BINARY, WELL "species: {B: {diameter: 0.5}, A: {}}"));
}

static void what_makes_no_sense_is_refused_by_name(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"unknown model 'gay-berne'", "model: {aspect: 3, type: gay-berne", ""},
        {"add up to 0.9", WELL "species: {A: {fraction: 0.5}, B: {fraction: 0.4}}", ""},
        {"none of the 100 particles", WELL "species: {A: {fraction: 0.001}, B: {}}", ""},
        {"did you mean 'fraction'", WELL "species: {A: {fracton: 1}}", ""},
        {"'A B' is not a valid name", WELL "species: {A B: {}}", ""},
        {"model.species takes a mapping", WELL "species: [A, B]", ""},
        {"'AB' is not a valid pair", BINARY "pairs: {AB: {epsilon: 2}}", ""},
        {"no species C, only A, B", BINARY "pairs: {A-C: {epsilon: 2}}", ""},
        {"duplicate key 'model.pairs.A-B.epsilon'",
         BINARY "pairs: {A-B: {epsilon: 2}, B-A: {epsilon: 1}}", ""},
        {"model.pairs.A-B.lambda is 7", BINARY "pairs: {A-B: {lambda: 7}}", ""},
        {"model.pairs.A-B.rho does not apply to this job, only to model morse",
         BINARY "pairs: {A-B: {rho: 7}}", ""},
        {"bottomless", "model: {type: wca, pairs: {A-A: {epsilon: -1}}", ""},
        {"no effect on hard spheres", "model: {type: hard-sphere, pairs: {A-A: {epsilon: 2}}", ""},
        {"model.size_ratio and model.species",
         "model: {type: wca, size_ratio: 0.5, species: {A: {}}", ""},
        {"capsid does not support model.species",
         "model: {type: capsid, binding: 8, species: {A: {}, B: {}}", ""},
        {"capsid does not support system.polydispersity", "model: {type: capsid, binding: 8",
         ", polydispersity: 0.1"},
        {"capsid does not support system.dimensions", "model: {type: capsid, binding: 8",
         ", dimensions: 2"},
        {"start fcc is three-dimensional", WELL, ", dimensions: 2, start: fcc"},
        {"no side along z", WELL, ", dimensions: 2, aspect_z: 2"},
        {"set the same quantity", WELL, ", reduced_b2: -1"},
        {"edmc runs at constant volume", "method: {type: edmc}\n" WELL, ", beta_pressure: 1"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        quench_test_refused(cases[k][0], "%s}\n" SYSTEM "%s}", cases[k][1], cases[k][2]);
    static const char *const unreachable[][2] = {
        {"cannot be reached", "square-well, lambda: 0.1"},
        {"at every temperature", "hard-sphere"},
        {"capsid does not support system.reduced_b2", "capsid, binding: 8"}};
    for (size_t k = 0; k < 3; k++)
        quench_test_refused(
            unreachable[k][0],
            "model: {type: %s}\nsystem: {particles: 100, density: 0.01, reduced_b2: 1.5}",
            unreachable[k][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(b2_has_its_exact_values),
        cmocka_unit_test(b2_gives_the_temperature),
        cmocka_unit_test(every_replica_has_the_composition_and_spread_asked_for),
        cmocka_unit_test(crystals_and_seeds_mix_their_species_without_overlaps),
        cmocka_unit_test(sixty_four_species_each_have_their_pairs),
        cmocka_unit_test(a_task_depends_on_every_nested_value),
        cmocka_unit_test(what_makes_no_sense_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
