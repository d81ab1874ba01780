/* The square well's fast paths, against the literal algorithm and brute force. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "particles/box.h"
#include "support/kernel.h"
#include "support/literal_vmmc.h"

struct scene {
    double lambda;
    const char *system, *method;
};

static const struct scene scenes[] = {
    {0.03, "start: tests/frames/gas.xyz, temperature: 0.32", "type: vmmc"},
    {0.03, "start: tests/frames/droplet.xyz, temperature: 0.28", "type: vmmc"},
    {0.03, "start: tests/frames/crystal.xyz, temperature: 0.28", "type: vmmc"},
    {0.27, "start: tests/frames/gel.xyz, temperature: 0.3", "type: vmmc"},
    {0.03, "start: tests/frames/droplet.xyz, temperature: 0.28", "type: spmc"},
    {0.27, "start: tests/frames/gel.xyz, temperature: 0.5", "type: spmc, step: 0.15"},
    {0.005, "start: tests/frames/hot-gas.xyz, temperature: 0.5", "type: vmmc"},
    {0.01, "start: tests/frames/hot-gas.xyz, temperature: 0.4", "type: spmc"},
    {0.005, "particles: 200, packing_fraction: 0.2, temperature: 0.15", "type: vmmc"},
    /* Dozens of bonds a sphere, and hundreds of spheres a cell. */
    {1.35, "particles: 220, packing_fraction: 0.3, temperature: 0.8", "type: vmmc, step: 0.15"},
    {1.35, "particles: 100, packing_fraction: 0.02, temperature: 4", "type: vmmc"},
    {1.35, "particles: 100, packing_fraction: 0.02, temperature: 4", "type: spmc"},
    /* One cell across, with clusters that percolate and still move. */
    {0.1, "particles: 24, packing_fraction: 0.3, temperature: 0.2", "type: vmmc, damping: none"},
    {0.1, "particles: 30, packing_fraction: 0.3, temperature: 0.25", "type: vmmc"},
    {0.1, "particles: 60, packing_fraction: 0.1, temperature: 0.2, aspect_y: 0.6, aspect_z: 3.7",
     "type: vmmc, damping: free-draining, angle: 3"},
    {0.2, "particles: 60, packing_fraction: 0.05, temperature: 0.2",
     "type: vmmc, damping: power, damping_exponent: 0.5, max_cluster: 5"},
    /* Folded: a needle of a box, and a dilute one. */
    {0.1, "particles: 600, packing_fraction: 0.1, temperature: 0.25, aspect_z: 100", "type: vmmc"},
    {0.3, "particles: 300, packing_fraction: 0.001, temperature: 0.1", "type: vmmc"},
};
enum { SCENES = sizeof scenes / sizeof *scenes };

static struct kernel *open_scene(const struct scene *scene)
{
    return kernel_open("model: {type: square-well, lambda: %g}\nsystem: {%s}\nmethod: {%s}\n",
                       scene->lambda, scene->system, scene->method);
}

static void assert_brute_force_agrees(const struct kernel *kernel)
{
    const struct quench_frame *frame = &kernel->now.frame;
    const double range = kernel->setup.system.potential.range;
    double energy = 0, closest = INFINITY, vector[3];
    for (size_t i = 0; i < frame->count; i++) {
        for (size_t j = 0; j < i; j++) {
            double squared =
                quench_separation(frame->box, frame->position[i], frame->position[j], vector);
            closest = squared < closest ? squared : closest;
            energy -= squared <= range * range;
        }
        for (int k = 0; k < 3; k++) {
            double at = frame->position[i][k];
            double travelled = kernel->first.position[i][k] + kernel->now.displacement[i][k];
            assert_true(at >= 0 && at < frame->box[k]);
            assert_true(fabs(remainder(travelled - at, frame->box[k])) < 1e-5);
        }
    }
    assert_true(closest >= 1);
    assert_true(energy == kernel->now.energy);
}

static bool positions_agree(const struct quench_frame *frame, const struct literal *literal)
{
    double vector[3];
    for (size_t i = 0; i < frame->count; i++)
        if (quench_separation(frame->box, frame->position[i], literal_position(literal, i),
                              vector) > 1e-10)
            return false;
    return true;
}

/* Both take the same proposals from the same frame, a stretch at a time. They may part only where
 * the literal one met a threshold within the rounding of single precision. */
static struct literal_counts compare_scene(const struct scene *scene, int stretches)
{
    enum { STRETCH = 150 };
    struct kernel *kernel = open_scene(scene);
    const struct quench_snapshot *now = &kernel->now;
    struct quench_rules rules = quench_rules_read(&kernel->setup.system);
    struct literal *literal = literal_create(&now->frame, &kernel->setup.system, &rules);
    struct literal_counts total = {0};
    int partings = 0;
    for (int stretch = 0; stretch < stretches; stretch++) {
        if (stretch % 100 == 0) {
            kernel_run(kernel, 200000);
            assert_brute_force_agrees(kernel);
        }
        literal_reset(literal, &now->frame);
        struct literal_counts counts =
            literal_run(literal, kernel->key, now->moves, now->moves + STRETCH);
        uint64_t accepted = now->accepted + counts.accepted;
        uint64_t collective = now->collective + counts.collective;
        kernel_run(kernel, STRETCH);
        if (now->accepted != accepted || now->collective != collective ||
            !positions_agree(&now->frame, literal)) {
            assert_true(counts.closest_tie < 2e-6);
            partings++;
        }
        total.accepted += counts.accepted;
        total.rotations += counts.rotations;
        total.crossing += counts.crossing;
        total.wrapping += counts.wrapping;
    }
    assert_true(partings <= stretches / 100);
    assert_true(total.accepted > 100);
    literal_destroy(literal);
    kernel_close(kernel);
    return total;
}

static void every_move_is_the_literal_algorithms(void **state)
{
    (void)state;
    uint64_t rotations = 0, crossing = 0, wrapping = 0;
    for (size_t s = 0; s < SCENES; s++) {
        struct literal_counts counts = compare_scene(&scenes[s], scenes[s].lambda > 1 ? 200 : 500);
        rotations += counts.rotations;
        crossing += counts.crossing;
        wrapping += counts.wrapping;
    }
    assert_true(rotations > 1000 && crossing > 1000 && wrapping > 100);
}

static void assert_same_state(const struct kernel *a, const struct kernel *b)
{
    size_t bytes = a->now.frame.count * sizeof *a->now.frame.position;
    assert_memory_equal(a->now.frame.position, b->now.frame.position, bytes);
    assert_memory_equal(a->now.displacement, b->now.displacement, bytes);
    assert_true(a->now.accepted == b->now.accepted && a->now.collective == b->now.collective);
    assert_true(a->now.energy == b->now.energy);
}

/* The reference runs straight through; the others pause, save and load at random. */
static void paths_pauses_and_reloads_change_nothing(void **state)
{
    (void)state;
    enum { ATTEMPTS = 150000 };
    struct quench_random random = quench_random_open((struct quench_key){{1}}, "pauses");
    for (size_t s = 0; s < SCENES; s++) {
        struct kernel *straight = open_scene(&scenes[s]), *broken = open_scene(&scenes[s]);
        kernel_run(straight, ATTEMPTS);
        for (int isa = 0; isa < QUENCH_ISA_COUNT; isa++) {
            if (!quench_isa_available((enum quench_isa)isa))
                continue;
            broken->setup.system.isa = (enum quench_isa)isa;
            kernel_start(broken, 0, NULL);
            for (uint64_t left = ATTEMPTS; left > 0; left = ATTEMPTS - broken->now.moves) {
                uint64_t leg = 1 + quench_random_below(&random, left % 2 ? 40 : 40000);
                kernel_run(broken, leg < left ? leg : left);
                if (leg % 3 == 0)
                    kernel_reload(broken);
            }
            assert_same_state(straight, broken);
        }
        kernel_close(straight);
        kernel_close(broken);
    }
}

/* A chain of touching spheres through the corner, starting at exactly 0. */
static void touching_spheres_start_and_stay_apart(void **state)
{
    (void)state;
    static const double densities[] = {0.003, 1e-14};
    for (size_t d = 0; d < 2; d++) {
        struct kernel *kernel =
            kernel_open("model: {type: square-well, lambda: 0.005}\n"
                        "system: {particles: 6, density: %g, temperature: 0.01}\n"
                        "method: {type: vmmc, translations: 0.5}\n",
                        densities[d]);
        struct quench_frame chain = {0};
        struct quench_error error;
        assert_int_equal(quench_frame_copy(&chain, &kernel->first, &error), QUENCH_OK);
        for (size_t i = 0; i < chain.count; i++) {
            chain.position[i][0] = -0.6 * (double)i;
            chain.position[i][1] = 0.8 * (double)i;
            chain.position[i][2] = -1e-17;
        }
        quench_frame_wrap(&chain);
        kernel_start(kernel, 0, &chain);
        assert_true(kernel->now.energy == -5);
        for (int round = 0; round < 20; round++) {
            assert_brute_force_agrees(kernel);
            kernel_run(kernel, 20000);
        }
        assert_true(kernel->now.energy <= -5 && kernel->now.collective > 1000);
        quench_frame_free(&chain);
        kernel_close(kernel);
    }
}

static void an_overlapping_frame_is_refused(void **state)
{
    (void)state;
    struct kernel *kernel = open_scene(&scenes[0]);
    memcpy(kernel->first.position[1], kernel->first.position[0], sizeof *kernel->first.position);
    kernel->first.position[1][0] += 0.999999;
    struct quench_error error;
    void *refused = NULL;
    assert_int_equal(kernel->setup.method->create(&kernel->setup.system, &kernel->first,
                                                  kernel->key, &refused, &error),
                     QUENCH_BAD_INPUT);
    kernel_close(kernel);
}

static void set_counter(struct kernel *kernel, const char *name, uint64_t value)
{
    struct quench_error error;
    struct quench_archive archive = {0};
    quench_archive_field(&archive, name, QUENCH_U64, &value, 1); /* found before the real one */
    assert_int_equal(kernel->setup.method->transfer(kernel->state, &archive, &error), QUENCH_OK);
    archive.loading = true;
    assert_int_equal(kernel->setup.method->transfer(kernel->state, &archive, &error), QUENCH_OK);
    free(archive.bytes);
}

static void counters_and_proposals_go_past_32_bits(void **state)
{
    (void)state;
    struct kernel *early = open_scene(&scenes[0]), *late = open_scene(&scenes[0]);
    const uint64_t attempts = (uint64_t)QUENCH_BATCH << 32, accepted = UINT32_MAX - 10;
    set_counter(late, "attempts", attempts);
    set_counter(late, "accepted", accepted);
    kernel_run(early, 10000);
    kernel_run(late, 10000);
    assert_true(late->now.moves == attempts + 10000 && late->now.accepted > accepted + 3000);
    assert_memory_not_equal(early->now.frame.position, late->now.frame.position,
                            1000 * sizeof *early->now.frame.position);
    kernel_close(early);
    kernel_close(late);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_move_is_the_literal_algorithms),
        cmocka_unit_test(paths_pauses_and_reloads_change_nothing),
        cmocka_unit_test(touching_spheres_start_and_stay_apart),
        cmocka_unit_test(an_overlapping_frame_is_refused),
        cmocka_unit_test(counters_and_proposals_go_past_32_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
