#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "particles/box.h"
#include "support/setup.h"

#define WELL "model: {type: square-well, lambda: 0.1}\n"
#define FLUID "system: {particles: 100, packing_fraction: 0.1, temperature: 0.5}\n"

static void assert_near(double value, double expected)
{
    if (!(fabs(value - expected) <= 1e-12 * fabs(expected)))
        fail_msg("%.17g is not %.17g", value, expected);
}

static struct quench_key key_of(struct quench_setup *setup)
{
    struct quench_key key = setup->key;
    quench_test_setup_free(setup);
    return key;
}

static bool same_key(struct quench_key a, struct quench_key b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

static void the_box_follows_from_density_and_aspects(void **state)
{
    (void)state;
    struct quench_setup *setup = quench_test_setup(WELL FLUID);
    assert_int_equal(setup->system.count, 100);
    assert_near(100 * M_PI / 6 / quench_volume(setup->system.box), 0.1);
    assert_near(quench_number(&setup->system.settings, "system.density"), 0.6 / M_PI);
    quench_test_setup_free(setup);
    setup = quench_test_setup(WELL "system: {particles: 75, density: 0.1, temperature: 1, "
                                   "aspect_y: 2, aspect_z: 3}");
    for (int k = 0; k < 3; k++)
        assert_near(setup->system.box[k], 5.0 * (k + 1));
    quench_test_setup_free(setup);
}

static void equal_parameters_give_equal_keys(void **state)
{
    (void)state;
    static const char *const alike[] = {
        FLUID WELL,
        WELL FLUID "method: {type: VMMC, step: 0.2}",
        WELL FLUID "run: {sweeps: 7, samples: 3, replicas: 5, seed: 1, checkpoint_seconds: 1}",
        "model: {lambda: [1e-1, 0.2], type: Square_Well}\n" FLUID,
        WELL "system: {particles: 1e2, packing_fraction: .1, start: random, aspect_z: 1, "
             "temperature: {schedule: [[0, 0.5], [9, 0.5]]}}",
        WELL "system: {particles: 100, packing_fraction: 0.1}\npoints: [{temperature: 0.5}]",
    };
    struct quench_key key = key_of(quench_test_setup(WELL FLUID));
    for (size_t k = 0; k < sizeof alike / sizeof *alike; k++)
        assert_true(same_key(key, key_of(quench_test_setup("%s", alike[k]))));
}

static void other_parameters_give_other_keys(void **state)
{
    (void)state;
    static const char *const changes[] = {
        "",
        "run: {seed: 2}",
        "method: {type: spmc}",
        "method: {step: 0.21}",
        "points: [{lambda: 0.1000000001}]",
        "points: [{particles: 101}]",
        "points: [{density: 0.1}]",
        "points: [{aspect_y: 2}]",
        "points: [{aspect_z: 2}]",
        "points: [{temperature: {schedule: [[0, 0.5], [9, 0.4]]}}]",
        "points: [{temperature: {schedule: [[0, 0.5], [8, 0.4]]}}]",
    };
    struct quench_key keys[sizeof changes / sizeof *changes];
    for (size_t k = 0; k < sizeof changes / sizeof *changes; k++) {
        keys[k] = key_of(quench_test_setup(WELL FLUID "%s", changes[k]));
        for (size_t j = 0; j < k; j++)
            assert_false(same_key(keys[j], keys[k]));
    }
}

static void samples_are_linear_or_geometric(void **state)
{
    (void)state;
    struct quench_setup *setup = quench_test_setup(WELL FLUID "run: {sweeps: 1000, samples: 4}");
    assert_int_equal(setup->samples, 5);
    for (size_t k = 0; k < 5; k++)
        assert_near(quench_setup_sample(setup, k).sweeps, 250.0 * (double)k);
    quench_test_setup_free(setup);
    setup = quench_test_setup(WELL FLUID "run: {sweeps: 1000, samples: 4, spacing: LOG, "
                                         "equilibrate: 30}");
    for (size_t k = 0; k < 5; k++)
        assert_near(quench_setup_sample(setup, k).sweeps, k ? pow(10, (double)k - 1) : 0);
    assert_near(setup->subject.equilibrated.sweeps, 30);
    assert_near(setup->subject.end.sweeps, 1000);
    quench_test_setup_free(setup);
    setup = quench_test_setup(WELL FLUID "run: {sweeps: 1000, samples: 3, spacing: log, "
                                         "first_sample: 40}");
    assert_near(quench_setup_sample(setup, 2).sweeps, 200);
    quench_test_setup_free(setup);
}

static void a_frame_brings_its_box_and_counts_by_content(void **state)
{
    (void)state;
    struct quench_error error;
    struct quench_frame frame = {.box = {5, 6, 7}};
    assert_int_equal(quench_frame_resize(&frame, 2, &error), QUENCH_OK);
    frame.position[1][0] = 1.05;
    const char *job = WELL "system: {temperature: 1}";
    struct quench_setup *setup = quench_test_setup_from(&frame, "%s", job);
    assert_null(setup->start);
    assert_int_equal(setup->system.count, 2);
    assert_memory_equal(setup->system.box, frame.box, sizeof frame.box);
    struct quench_key key = key_of(setup);
    assert_true(same_key(
        key, key_of(quench_test_setup_from(&frame, WELL "system: {temperature: 1, particles: 2, "
                                                        "packing_fraction: 0.004987}"))));
    frame.position[1][0] = nextafter(1.05, 2);
    assert_false(same_key(key, key_of(quench_test_setup_from(&frame, "%s", job))));
    quench_frame_free(&frame);

    job = "model: {type: square-well, lambda: 0.03}\nsystem: {temperature: 1, start: %s}";
    assert_true(same_key(key_of(quench_test_setup(job, "tests/frames/gas.xyz")),
                         key_of(quench_test_setup(job, "tests/../tests/frames/gas.xyz"))));
}

static void a_frame_beside_built_in_starts_ignores_their_box(void **state)
{
    (void)state;
    struct quench_setup *setup =
        quench_test_setup(WELL "system: {particles: 50, density: 0.01, temperature: 1, "
                               "start: [tests/frames/gas.xyz, random]}");
    assert_int_equal(setup->system.count, 1000);
    quench_test_setup_free(setup);
}

static void impossible_systems_are_refused(void **state)
{
    (void)state;
    quench_test_refused("job.yaml:2: at packing_fraction=0.75: system.packing_fraction 0.75 is imp",
                        WELL "system: {particles: 99, packing_fraction: [0.1, 0.75], "
                             "temperature: 1}");
    quench_test_refused("system.density 1.5 is impossible",
                        WELL "system: {particles: 99, density: 1.5, temperature: 1}");
    quench_test_refused("too small for the range",
                        WELL "system: {particles: 2, density: 0.2, temperature: 1}");
    quench_test_refused("too small for the range", WELL FLUID "points: [{aspect_z: 0.1}]");
    quench_test_refused("diameters long", WELL FLUID "points: [{density: 1e-300}]");
    quench_test_refused("temperature is missing", WELL "system: {particles: 99, density: 0.1}");
    quench_test_refused("particles is missing", WELL "system: {temperature: 1, density: 0.1}");
    quench_test_refused("packing_fraction is missing",
                        WELL "system: {temperature: 1, particles: 9}");
    quench_test_refused("system.particles is 100, but the frame",
                        WELL FLUID "points: [{start: tests/frames/gas.xyz}]");
    quench_test_refused("and the limit is", WELL FLUID "run: {time: 1e15}");
    quench_test_refused("must be below run.time", WELL FLUID "run: {time: 5, equilibrate: 5}");
    quench_test_refused("needs `spacing: log`", WELL FLUID "run: {first_sample: 0.1}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_box_follows_from_density_and_aspects),
        cmocka_unit_test(equal_parameters_give_equal_keys),
        cmocka_unit_test(other_parameters_give_other_keys),
        cmocka_unit_test(samples_are_linear_or_geometric),
        cmocka_unit_test(a_frame_brings_its_box_and_counts_by_content),
        cmocka_unit_test(a_frame_beside_built_in_starts_ignores_their_box),
        cmocka_unit_test(impossible_systems_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
