/* The general kernel against its literal twin, move by move. */
#include <math.h>

#include "particles/box.h"
#include "particles/state.h"
#include "support/chains.h"
#include "support/frame_support.h"
#include "support/literal_general.h"

#define REJECTING "type: vmmc, size_limit: reject, "
#define FORCING "type: vmmc, size_limit: force, "

/* The model, the system and the method. */
static const char *const scenes[][3] = {
    {"type: lennard-jones", "particles: 120, density: 0.1, temperature: 0.25", "type: vmmc"},
    {"type: lennard-jones", "particles: 80, density: 0.7, temperature: 0.6", "type: spmc"},
    {"type: lennard-jones, alpha: 6", "particles: 60, density: 0.2, temperature: 0.4",
     REJECTING "pivot: neighbour, damping: stokes"},
    {"type: lennard-jones", "particles: 40, density: 0.1, temperature: 0.25",
     FORCING "pivot: neighbour, damping: free-draining, link_order: random, max_cluster: 6"},
    /* A box of barely twice the range. */
    {"type: salr", "particles: 40, density: 0.18, temperature: 0.3",
     "type: vmmc, link_order: random"},
    {"type: salr", "particles: 60, density: 0.05, temperature: 0.2",
     REJECTING "pivot: offset, damping: power, damping_exponent: 0.3"},
    {"type: table, file: tests/tables/ramp.txt, core: 1",
     "particles: 50, density: 0.3, temperature: 0.2", "type: vmmc, damping: none, step: 0.3"},
    {"type: square-well, lambda: 0.1", "particles: 40, density: 0.3, temperature: 0.25",
     FORCING "pivot: offset, translations: 0.5, angle: 0.2"},
    {"type: hard-sphere, size_ratio: 0.5, large_fraction: 0.3",
     "particles: 100, packing_fraction: 0.45", "type: spmc"},
    {"type: wca, size_ratio: 0.7, large_fraction: 0.5",
     "particles: 80, density: 0.9, temperature: 0.01", "type: vmmc, damping: none, step: 0.2"},
    /* Folded, with steps far beyond the lists and as long as half a period. */
    {"type: lennard-jones", "particles: 200, density: 0.02, temperature: 0.1, aspect_z: 150",
     REJECTING "damping: none, step: 3, angle: 2"},
    {"type: lennard-jones, alpha: 3, cutoff: 1.5",
     "particles: 250, density: 0.002, temperature: 0.02", REJECTING "damping: none, step: 40"},
    {"type: capsid, binding: 18", "particles: 60, density: 0.11", "type: vmmc, damping: none"},
    {"type: capsid, binding: 12, theta_max: 2", "particles: 16, density: 0.1",
     "type: vmmc, damping: stokes, step: 0.4"},
    {"type: capsid, binding: 12, theta_max: 1", "particles: 50, density: 0.2", "type: spmc"},
    {"type: capsid, binding: 14, theta_max: 1", "particles: 50, density: 0.11",
     FORCING "damping: none, link_order: isotropic"},
    {"type: capsid, binding: 14, theta_max: 1", "particles: 30, density: 0.11",
     "type: vmmc, pivot: offset, damping: none"},
    /* Discs. */
    {"type: square-well, lambda: 0.2",
     "dimensions: 2, particles: 40, density: 0.3, temperature: 0.3", "type: vmmc"},
    {"type: lennard-jones", "dimensions: 2, particles: 40, density: 0.3, temperature: 0.3",
     FORCING "pivot: offset"},
    {"type: salr", "dimensions: 2, particles: 16, density: 0.43, temperature: 0.4",
     REJECTING "pivot: offset, damping: free-draining"},
    {"type: hard-sphere", "dimensions: 2, particles: 50, density: 0.8, polydispersity: 0.15",
     "type: spmc"},
    {"type: kern-frenkel, lambda: 0.2, patches: trigonal, cos_theta: 0.8",
     "dimensions: 2, particles: 40, density: 0.4, temperature: 0.2", "type: vmmc, jump_moves: 0.1"},
    /* Jumps, and a box that changes: the second starts folded, and shrinks twentyfold. */
    {"type: capsid, binding: 10, theta_max: 1", "particles: 30, density: 0.05, beta_pressure: 0.06",
     "type: vmmc, damping: none, jump_moves: 0.3"},
    {"type: square-well, lambda: 0.3",
     "dimensions: 2, particles: 40, density: 4e-4, temperature: 0.6, beta_pressure: 0.15",
     "type: vmmc, jump_moves: 0.2"},
    {"type: kern-frenkel, lambda: 0.2, cos_theta: 0.85, patches: tetrahedral",
     "particles: 50, density: 0.3, temperature: 0.15", "type: vmmc"},
    {"type: kern-frenkel, lambda: 0.4, cos_theta: 0.5, patches: trigonal",
     "particles: 60, density: 0.6, temperature: 0.6", "type: spmc, step: 0.6"},
    {"type: kern-frenkel, lambda: 0.2, cos_theta: 0.8, colours: {a-b: 1}, species: {A: {fraction: "
     "0.5, "
     "patches: polar, colour: a}, B: {fraction: 0.5, patches: square, colour: b}}",
     "particles: 50, density: 0.5, temperature: 0.25, dimensions: 2, polydispersity: 0.05",
     "type: spmc"},
    {"type: kern-frenkel, lambda: 0.2, cos_theta: 0.7, colours: {a-b: 1, a-a: -0.4}, patches: "
     "[{degrees: 0, colour: a}, {degrees: 60, colour: b}, {degrees: 200, colour: b}]",
     "particles: 40, density: 0.3, temperature: 0.2", "type: vmmc, damping: none"},
};

static struct kernel *open_scene(const char *const scene[3])
{
    return kernel_open("model: {%s}\nsystem: {%s}\nmethod: {%s}\n", scene[0], scene[1], scene[2]);
}

static bool is_same(const struct quench_frame *a, const struct quench_frame *b)
{
    double line[3];
    for (size_t i = 0; i < a->count; i++) {
        double squared = quench_separation(a->box, a->position[i], b->position[i], line);
        for (int k = 0; a->orientation && k < 4; k++)
            squared += pow(a->orientation[i][k] - b->orientation[i][k], 2);
        if (squared > 1e-10)
            return false;
    }
    return true;
}

/* Both take a few attempts from the same frame. Returns whether they end alike, or else the kernel
 * has made a volume move, which the twin lacks. */
static bool compare_stretch(struct kernel *kernel, struct quench_frame *frame)
{
    enum { STRETCH = 8 };
    const struct quench_system *system = &kernel->setup.system;
    const struct quench_rules rules = quench_rules_read(system);
    const struct quench_snapshot *now = &kernel->now;
    uint64_t accepted = now->accepted, collective = now->collective;
    struct quench_batch batch;
    quench_batch_draw_portable(&batch, &rules, quench_key_mix_text(kernel->key, "moves"),
                               (uint32_t)system->count, now->moves / QUENCH_BATCH);
    must(quench_frame_copy(frame, &now->frame, &error));
    for (unsigned k = 0, at = now->moves % QUENCH_BATCH; k < STRETCH; k++, at++) {
        const struct quench_proposal move =
            quench_proposal_from(&batch, at, batch.rotations >> at & 1);
        uint32_t moved = twin_attempt(&system->potential, &rules, &move, frame);
        accepted += moved > 0;
        collective += moved > 1;
    }
    kernel_run(kernel, STRETCH);
    if (now->frame.box[0] != frame->box[0])
        return true;
    return now->accepted == accepted && now->collective == collective &&
           is_same(frame, &now->frame);
}

static void every_attempt_ends_as_the_literal_one(void **state)
{
    (void)state;
    for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++) {
        struct kernel *kernel = open_scene(scenes[s]);
        struct quench_frame frame = {0};
        uint64_t accepted = 0, collective = 0;
        int partings = 0;
        for (int leg = 0; leg < 4; leg++) {
            kernel_run(kernel, 16000);
            accepted -= kernel->now.accepted;
            collective -= kernel->now.collective;
            for (int stretch = 0; stretch < 200; stretch++)
                partings += !compare_stretch(kernel, &frame);
            accepted += kernel->now.accepted;
            collective += kernel->now.collective;
        }
        /* Single precision decides a test the other way about once in 1e5 attempts. */
        if (partings > 1 || accepted < 200 || (collective == 0 && !strstr(scenes[s][2], "spmc")))
            fail_msg("scene %zu: %d partings, %d accepted, %d collective", s, partings,
                     (int)accepted, (int)collective);
        quench_frame_free(&frame);
        kernel_close(kernel);
    }
}

/* A reload renews every list and forgets every contact. */
static void what_the_kernel_remembers_changes_nothing(void **state)
{
    (void)state;
    for (size_t s = 0; s < sizeof scenes / sizeof *scenes; s++) {
        struct kernel *kernel = open_scene(scenes[s]);
        chain_must_repeat(kernel, NULL, 12000);
        kernel_close(kernel);
    }
}

static void must_list_all_in_range(struct quench_state *state, uint32_t i,
                                   const struct quench_placement *trial)
{
    bool is_listed[TWIN_MOST_PARTICLES] = {false};
    uint32_t count;
    const uint32_t *near = quench_state_near(state, i, trial->at, &count);
    for (uint32_t n = 0; n < count; n++) {
        assert_false(is_listed[near[n]] || near[n] == i);
        is_listed[near[n]] = true;
    }
    for (uint32_t j = 0; j < state->cells.count; j++) {
        int64_t line[3];
        for (int k = 0; k < 3; k++)
            line[k] =
                fixed_difference(&state->cells, trial->at[k], state->cells.spheres[j].at[k], k);
        assert_true(j == i || is_listed[j] || fixed_squared(&state->cells, line) > 1.5 * 1.5);
    }
}

/* Trials of all lengths reach the lists' margins far more often than a Markov chain's do. */
static void the_lists_miss_no_neighbour_while_the_box_changes(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(1);
    struct quench_frame frame = blank_frame(200, 3.6, 6, 9);
    struct quench_state particles = {0};
    const struct quench_state_plan plan = {
        .range = 1.5, .step = 0.2, .capacity = 200, .is_resizable = true};
    must(quench_state_create(&particles, &frame, plan, &error));
    for (int round = 0; round < 60000; round++) {
        uint32_t i = (uint32_t)quench_random_below(&random, frame.count);
        double direction[3], length = 2 * pow(quench_random_uniform(&random), 3);
        quench_random_direction(&random, direction);
        struct quench_placement trial;
        quench_placement_of(&particles, i, &trial);
        quench_point way = {(float)direction[0], (float)direction[1], (float)direction[2], 0};
        quench_placement_shift(&particles, way * (float)length, &trial);
        must_list_all_in_range(&particles, i, &trial);
        quench_state_place(&particles, i, &trial);
        double scale = 1 + 0.1 * sin(round / 2000.0);
        if (round % 100 == 0)
            quench_state_resize(&particles, (const double[3]){3.6 * scale, 6 * scale, 9 * scale});
    }
    quench_state_free(&particles);
    quench_frame_free(&frame);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_attempt_ends_as_the_literal_one),
        cmocka_unit_test(the_lists_miss_no_neighbour_while_the_box_changes),
        cmocka_unit_test(what_the_kernel_remembers_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
