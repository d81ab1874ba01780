/* The two strategies of the square-well engine, for plain spheres and for mixtures: each against
 * the literal twin, and against each other bit for bit. The tests drive the engine itself, so that
 * they can see and force its choice. */
#include <stdlib.h>

#include "mc/square_well/well.h"
#include "model/interaction.h"
#include "particles/box.h"
#include "support/frame_support.h"
#include "support/kernel.h"
#include "support/literal_vmmc.h"

extern QUENCH_ENGINE(well);
static const struct quench_engine *const engine = &quench_engine_well;

#define WELL "type: square-well, "
#define TWO_SIZES "species: {A: {fraction: 0.5}, B: {fraction: 0.5, diameter: 0.7}}"
#define THREE_WELLS                                                                                \
    "species: {A: {fraction: 0.4}, B: {fraction: 0.3, diameter: 1.3}, C: {fraction: 0.3}}, "       \
    "pairs: {A-A: {epsilon: 0}, A-B: {epsilon: 1.4, lambda: 0.08}, B-C: {epsilon: 0.6}}"

/* The model, the system and the method. */
static const char *const scenes[][3] = {
    {WELL "lambda: 0.005", "particles: 100, packing_fraction: 0.2, temperature: 0.5", "type: vmmc"},
    {WELL "lambda: 0.01", "particles: 100, packing_fraction: 0.3, temperature: 0.2",
     "type: vmmc, translations: 0.8"},
    {WELL "lambda: 0.01", "particles: 100, packing_fraction: 0.3, temperature: 0.4", "type: spmc"},
    /* So few that a batch moves each sphere several times, in a box that barely takes lists. */
    {WELL "lambda: 0.02", "particles: 12, packing_fraction: 0.05, temperature: 0.3", "type: vmmc"},
    {WELL "lambda: 0.03", "particles: 3, packing_fraction: 0.02, temperature: 1", "type: vmmc"},
    {WELL "lambda: 0.01", "particles: 40, packing_fraction: 0.35, temperature: 0.2",
     "type: vmmc, damping: none, angle: 0.05, translations: 0.7"},
    /* Lists of several blocks. */
    {WELL "lambda: 0.8", "particles: 200, packing_fraction: 0.3, temperature: 3",
     "type: vmmc, step: 0.1, damping: free-draining"},
    /* Folded: a needle of a box, and a dilute one. */
    {WELL "lambda: 0.05", "particles: 200, packing_fraction: 0.01, temperature: 0.2, aspect_z: 60",
     "type: vmmc, damping: power, damping_exponent: 0.5, max_cluster: 5"},
    {WELL "lambda: 0.3", "particles: 150, packing_fraction: 0.0005, temperature: 0.1",
     "type: vmmc"},
    {WELL "lambda: 0.02",
     "particles: 100, packing_fraction: 0.2, temperature: 0.3, polydispersity: 0.1", "type: vmmc"},
    {WELL "lambda: 0.1",
     "particles: 100, packing_fraction: 0.2, temperature: 0.5, polydispersity: 0.1", "type: spmc"},
    {WELL "lambda: 0.15, " TWO_SIZES ", pairs: {A-A: {epsilon: 0}, B-B: {epsilon: 0}}",
     "particles: 100, density: 0.4, temperature: 0.3", "type: vmmc"},
    {WELL "lambda: 0.03, " THREE_WELLS,
     "particles: 100, packing_fraction: 0.25, temperature: 0.35, polydispersity: 0.05",
     "type: vmmc, translations: 0.8"},
    {WELL "lambda: 0.03, " THREE_WELLS, "particles: 100, packing_fraction: 0.25, temperature: 0.5",
     "type: spmc"},
    {"type: hard-sphere, size_ratio: 0.4, large_fraction: 0.1",
     "particles: 200, packing_fraction: 0.4", "type: spmc, step: 0.05"},
};
enum { SCENES = sizeof scenes / sizeof *scenes, STRETCH = 100 };

struct run {
    struct kernel *kernel; /* for the system, the first frame and the key */
    struct quench_rules rules;
    struct well *well;
    struct quench_score score;
    struct quench_snapshot now;
    uint64_t attempts;
};

static struct kernel *open_scene(const char *const scene[3])
{
    return kernel_open("model: {%s}\nsystem: {%s}\nmethod: {%s}\n", scene[0], scene[1], scene[2]);
}

static struct run open_run(struct kernel *kernel)
{
    const struct quench_system *system = &kernel->setup.system;
    struct run run = {.kernel = kernel, .rules = quench_rules_read(system)};
    void *state = NULL;
    assert_true(engine->suits(system, &run.rules));
    must(engine->create(system, &kernel->first, &state, &error));
    run.well = state;
    run.score.group_sizes = calloc(system->count, sizeof(double));
    return run;
}

static void close_run(struct run *run)
{
    engine->destroy(run->well);
    quench_snapshot_free(&run->now);
    free(run->score.group_sizes);
}

static void advance(struct run *run, uint64_t attempts)
{
    must(engine->run(run->well, &run->rules, quench_key_mix_text(run->kernel->key, "moves"),
                     run->attempts, run->attempts + attempts, &run->score, &error));
    run->attempts += attempts;
}

/* Makes the engine choose at once, on an acceptance that leaves it no doubt, and keep to that. */
static void advance_as(struct run *run, bool is_listed, uint64_t attempts)
{
    run->well->attempts = run->well->stint = 1000;
    run->well->accepted = is_listed ? 1000000 : 0;
    advance(run, 1);
    run->well->stint = UINT64_MAX;
    advance(run, attempts - 1);
    assert_int_equal(run->well->is_listed, is_listed);
}

static const struct quench_frame *look(struct run *run)
{
    must(engine->snapshot(run->well, &run->now, &error));
    return &run->now.frame;
}

/* The engine and the twin take a stretch from the same frame. They may part only where the twin met
 * a threshold within the rounding of single precision. Returns whether they end alike. */
static bool compare_stretch(struct run *run)
{
    const struct quench_frame *frame = look(run);
    struct literal *literal = literal_create(frame, &run->kernel->setup.system, &run->rules);
    const struct literal_counts counts =
        literal_run(literal, run->kernel->key, run->attempts, run->attempts + STRETCH);
    const struct quench_score before = run->score;
    advance(run, STRETCH);
    look(run);
    bool is_same = run->score.accepted == before.accepted + counts.accepted &&
                   run->score.collective == before.collective + counts.collective;
    double line[3];
    for (size_t i = 0; i < frame->count; i++)
        is_same &= quench_separation(frame->box, frame->position[i], literal_position(literal, i),
                                     line) < 1e-10;
    literal_destroy(literal);
    assert_true(is_same || counts.closest_tie < 2e-6);
    return is_same;
}

static void every_attempt_ends_as_the_literal_one(void **state)
{
    (void)state;
    for (size_t s = 0; s < SCENES; s++) {
        struct kernel *kernel = open_scene(scenes[s]);
        struct run run = open_run(kernel);
        int partings = 0;
        for (int leg = 0; leg < 4; leg++) {
            advance_as(&run, leg % 2, 50000);
            for (int stretch = 0; stretch < 75; stretch++)
                partings += !compare_stretch(&run);
            double energy;
            must(quench_frame_energy(&kernel->setup.system.potential, &run.now.frame, &energy,
                                     &error));
            assert_true(fabs(energy - run.now.energy) < 1e-9);
        }
        if (partings > 3 || run.score.accepted < 5000 ||
            (run.rules.recruits && run.score.collective < 100))
            fail_msg("scene %zu: %d partings, %d accepted, %d collective", s, partings,
                     (int)run.score.accepted, (int)run.score.collective);
        assert_memory_equal(run.now.frame.diameter, kernel->first.diameter,
                            kernel->first.count * sizeof(double));
        assert_memory_equal(run.now.frame.species, kernel->first.species, kernel->first.count);
        close_run(&run);
        kernel_close(kernel);
    }
}

static void must_end_alike(struct run *a, struct run *b)
{
    const size_t count = look(a)->count;
    look(b);
    assert_memory_equal(a->now.displacement, b->now.displacement, count * sizeof(double[3]));
    assert_memory_equal(a->score.group_sizes, b->score.group_sizes, count * sizeof(double));
    assert_true(a->score.accepted == b->score.accepted && a->now.energy == b->now.energy);
}

/* The reference keeps to its bonds. The others mostly use lists, and change at odd moments. */
static void strategies_and_paths_make_one_chain(void **state)
{
    (void)state;
    enum { ATTEMPTS = 300000 };
    struct quench_random random = seeded_stream(1);
    for (size_t s = 0; s < SCENES; s++) {
        struct kernel *kernel = open_scene(scenes[s]);
        struct run straight = open_run(kernel);
        advance_as(&straight, false, ATTEMPTS);
        for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT && quench_isa_available(isa); isa++) {
            kernel->setup.system.isa = isa;
            struct run broken = open_run(kernel);
            for (uint64_t left = ATTEMPTS; left > 0; left = ATTEMPTS - broken.attempts) {
                uint64_t leg = 1 + quench_random_below(&random, left % 2 ? 40 : 30000);
                advance_as(&broken, leg % 5 != 0, leg < left ? leg : left);
            }
            must_end_alike(&straight, &broken);
            close_run(&broken);
        }
        close_run(&straight);
        kernel_close(kernel);
    }
}

/* The lists must follow a step that grows and shrinks, and the thresholds a temperature. */
static void the_rules_may_change_between_calls(void **state)
{
    (void)state;
    struct kernel *kernel = open_scene(scenes[12]);
    struct run bonded = open_run(kernel), listed = open_run(kernel), anew = open_run(kernel);
    int partings = 0;
    for (int leg = 0; leg < 60; leg++) {
        bonded.rules.step = 0.02 * exp(2 * sin(leg / 5.0));
        bonded.rules.temperature = 0.3 * exp(cos(leg));
        listed.rules = anew.rules = bonded.rules;
        advance_as(&bonded, false, 3000);
        advance_as(&listed, true, 3000);
        advance(&anew, 3000 - STRETCH);
        partings += !compare_stretch(&anew);
    }
    assert_true(partings <= 1);
    must_end_alike(&bonded, &listed);
    must_end_alike(&bonded, &anew);
    close_run(&bonded), close_run(&listed), close_run(&anew);
    kernel_close(kernel);
}

static bool ends_listed(const char *model, const char *system)
{
    struct kernel *kernel = open_scene((const char *[3]){model, system, "type: vmmc"});
    struct run run = open_run(kernel);
    advance(&run, 10 * kernel->first.count);
    bool is_listed = run.well->is_listed;
    close_run(&run);
    kernel_close(kernel);
    return is_listed;
}

static void a_gas_with_short_steps_gets_lists(void **state)
{
    (void)state;
    assert_true(
        ends_listed(WELL "lambda: 0.005", "start: tests/frames/hot-gas.xyz, temperature: 0.5"));
    assert_false(
        ends_listed(WELL "lambda: 0.5", "start: tests/frames/hot-gas.xyz, temperature: 5"));
    assert_false(
        ends_listed(WELL "lambda: 0.03", "start: tests/frames/crystal.xyz, temperature: 0.28"));
    assert_false(ends_listed(WELL "lambda: 0.005", "particles: 4, density: 0.2, temperature: 5"));
}

static void a_repelling_pair_is_left_to_the_general_kernel(void **state)
{
    (void)state;
    struct kernel *kernel =
        open_scene((const char *[3]){WELL "lambda: 0.1, " TWO_SIZES ", pairs: {A-A: {epsilon: -1}}",
                                     "particles: 50, density: 0.1, temperature: 1", "type: vmmc"});
    const struct quench_rules rules = quench_rules_read(&kernel->setup.system);
    assert_false(engine->suits(&kernel->setup.system, &rules));
    kernel_close(kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_attempt_ends_as_the_literal_one),
        cmocka_unit_test(strategies_and_paths_make_one_chain),
        cmocka_unit_test(the_rules_may_change_between_calls),
        cmocka_unit_test(a_gas_with_short_steps_gets_lists),
        cmocka_unit_test(a_repelling_pair_is_left_to_the_general_kernel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
