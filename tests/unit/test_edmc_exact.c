/* What holds exactly under event-driven Monte Carlo: the collisions themselves, their independence
 * of everything that only saves time, and the conservation laws. */
#include <stdio.h>
#include <stdlib.h>

#include "edmc/epochs.h"
#include "particles/box.h"
#include "particles/neighbours.h"
#include "support/flying.h"
#include "support/frame_support.h"
#include "support/setup.h"

#define MIXED ", size_ratio: 0.78, large_fraction: 0.33"

static const struct scene {
    const char *model, *system;
    double time; /* for some hundreds of collisions */
} scenes[] = {
    {"type: wca", "particles: 64, density: 0.68, temperature: 1e-8", 1},
    {"type: wca", "particles: 64, density: 0.9, temperature: 1", 1},
    {"type: wca", "particles: 64, density: 2, temperature: 1e4", 1},
    {"type: wca" MIXED, "particles: 80, density: 1.15, temperature: 1e-3", 0.5},
    {"type: wca", "particles: 100, density: 0.5, temperature: 0.1, aspect_z: 8", 1},
    {"type: square-well, lambda: 0.4", "particles: 6, density: 0.25, temperature: 1", 15},
    {"type: hard-sphere", "particles: 64, density: 0.9", 1},
    {"type: hard-sphere, size_ratio: 0.2, large_fraction: 0.05", "particles: 150, density: 7", 0.5},
    {"type: hard-sphere", "particles: 150, density: 0.008", 15},
    {"type: square-well, lambda: 0.005", "particles: 64, density: 0.6, temperature: 0.2", 1},
    {"type: square-well, lambda: 1.35", "particles: 100, density: 0.7, temperature: 3", 0.25},
    {"type: salr, cutoff: 2.5", "particles: 24, density: 0.15, temperature: 0.4", 3},
};
enum { SCENES = sizeof scenes / sizeof *scenes, ALL_SCENES = SCENES + ODD_POTENTIALS };

static struct kernel *open_scene(size_t index, double *time)
{
    if (index < SCENES) {
        *time = scenes[index].time;
        return flying_open(scenes[index].model, scenes[index].system);
    }
    struct kernel *kernel =
        flying_open("type: hard-sphere" MIXED, "particles: 48, density: 0.7, temperature: 0.8");
    flying_use(kernel, index - SCENES);
    *time = 1.5;
    return kernel;
}

static struct quench_edmc_state *state_of(const struct kernel *kernel)
{
    return &((struct quench_edmc *)kernel->state)->edmc;
}

/* All pairs, at every step, with no lists, screen or calendar. Steps are so short that only the
 * nearest image of a pair can collide in them. */
static void run_literally(struct quench_edmc_state *edmc, const double *diameter, double end)
{
    const struct quench_pair_parameters *pairs = &edmc->pairs;
    struct quench_flight *flights = edmc->flights;
    double step = (0.5 * quench_shortest_side(pairs->box) - pairs->range) / 15;
    while (edmc->now < end) {
        double first = fmin(edmc->now + step, end);
        size_t a = 0, b = 0;
        for (size_t i = 0; i < edmc->count; i++)
            for (size_t j = i + 1; j < edmc->count; j++) {
                double time = collision_time(pairs, pairs->rule, &flights[i], &flights[j],
                                             0.5 * (diameter[i] + diameter[j]), edmc->now, 1e9);
                if (time < first) {
                    first = time;
                    a = i;
                    b = j;
                }
            }
        assert_true(first >= edmc->now);
        edmc->now = first;
        if (a != b) {
            collide(pairs, &flights[a], &flights[b], first, &edmc->stress);
            edmc->collisions++;
        }
    }
}

static void assert_same_future(const struct kernel *one, const struct kernel *other)
{
    const struct quench_edmc_state *a = state_of(one), *b = state_of(other);
    assert_int_equal(a->collisions, b->collisions);
    assert_memory_equal(a->flights, b->flights, a->count * sizeof *a->flights);
    assert_memory_equal(&a->stress, &b->stress, sizeof a->stress);
}

static void every_path_finds_the_collisions_of_a_literal_search(void **state)
{
    (void)state;
    for (size_t s = 0; s < ALL_SCENES; s++) {
        double time;
        struct kernel *literal = open_scene(s, &time), *fast = open_scene(s, &time);
        run_literally(state_of(literal), literal->first.diameter, time);
        assert_true(state_of(literal)->collisions > 30);
        for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++) {
            if (!quench_isa_available(isa))
                continue;
            fast->setup.system.isa = isa;
            kernel_start(fast, 0, &literal->first);
            flying_run(fast, time);
            assert_same_future(fast, literal);
        }
        kernel_close(literal);
        kernel_close(fast);
    }
}

static double draw_between(struct quench_random *random, double low, double high)
{
    return low * pow(high / low, quench_random_uniform(random));
}

/* Late in an epoch, where single precision is at its worst. */
static void so_do_systems_drawn_at_random(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(4);
    for (int trial = 0; trial < 30; trial++) {
        static const char *const models[] = {
            "type: wca, large_fraction: 0.5, size_ratio: %g",
            "type: hard-sphere, large_fraction: 0.5, size_ratio: %g",
            "type: square-well, lambda: %g"};
        char model[96], system[128];
        bool is_well = trial % 3 == 2;
        double number = draw_between(&random, is_well ? 0.001 : 0.5, is_well ? 0.4 : 1);
        double density = draw_between(&random, 0.01, 0.6),
               aspect = draw_between(&random, 1, 2.4 / density);
        snprintf(model, sizeof model, models[trial % 3], number);
        snprintf(system, sizeof system, "particles: 70, density: %g, aspect_z: %g, temperature: %g",
                 density, aspect, draw_between(&random, is_well ? 0.1 : 1e-8, 100));
        struct kernel *fast = flying_open(model, system), *literal = flying_open(model, system);
        flying_run(literal, 15);
        run_literally(state_of(literal), literal->first.diameter, 15.5);
        flying_run(fast, 15.5);
        assert_same_future(fast, literal);
        kernel_close(fast);
        kernel_close(literal);
    }
}

/* Adds up the rises along the path in small steps, by the definition. */
static double walk(const struct quench_potential *potential, const double r[3], const double v[3],
                   double energy, double step)
{
    double last = potential->energy(potential, sqrt(dot(r, r)));
    for (int k = 1; k * step < 5; k++) {
        double time = k * step,
               at[3] = {r[0] + v[0] * time, r[1] + v[1] * time, r[2] + v[2] * time};
        double now = potential->energy(potential, sqrt(dot(at, at)));
        energy -= fmax(now - last, 0);
        last = now;
        if (energy < 0)
            return time;
    }
    return INFINITY;
}

static void check_pairs_against_a_walk(const struct kernel *kernel)
{
    const double step = 5e-4;
    const struct quench_pair_parameters *pairs = &state_of(kernel)->pairs;
    struct quench_random random = seeded_stream(1);
    int inward = 0, misses = 0;
    for (int trial = 0; trial < 600; trial++) {
        struct quench_flight pair[2] = {{.tag = quench_random_bits(&random)}};
        double *r = pair[1].position, *v = pair[1].velocity;
        double distance = 1 + (1.3 * pairs->range - 1) * quench_random_uniform(&random);
        quench_random_direction(&random, r);
        quench_random_direction(&random, v);
        for (int k = 0; k < 3; k++)
            r[k] *= distance;
        double energy = -pairs->temperature * log(passage_of(pairs, pair, pair + 1, 0).uniform);
        double expected = walk(&kernel->setup.system.potential, r, v, energy, step);
        double time = collision_time(pairs, pairs->rule, pair, pair + 1, 1, 0, INFINITY);
        assert_true(time == collision_time(pairs, pairs->rule, pair + 1, pair, 1, 0, time));
        if (isinf(expected))
            assert_true(isinf(time));
        else
            must_be_near(time, expected, 4 * step);
        inward += time < -dot(r, v);
        misses += isinf(time);
    }
    assert_true(inward > 20 && misses > 20);
}

static void a_pair_collides_where_its_rises_reach_its_draw(void **state)
{
    (void)state;
    const char *models[] = {"type: wca", "type: hard-sphere", "type: square-well, lambda: 0.5",
                            "type: lennard-jones", "type: salr, amplitude: 1, cutoff: 2"};
    enum { MODELS = sizeof models / sizeof *models };
    for (size_t m = 0; m < MODELS + ODD_POTENTIALS; m++) {
        struct kernel *kernel = flying_open(models[m < MODELS ? m : 1],
                                            "particles: 2, density: 1e-3, temperature: 0.7");
        if (m >= MODELS)
            flying_use(kernel, m - MODELS);
        check_pairs_against_a_walk(kernel);
        kernel_close(kernel);
    }
}

static void the_own_functions_match_the_c_library(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(2);
    for (int trial = 0; trial < 100000; trial++) {
        double x = pow(quench_random_uniform(&random), trial % 2 ? 1 : 8);
        must_be_near(logarithm(x) / log(x), 1, 2e-15);
        must_be_near(inverse_cube_root(1 / x) / cbrt(x), 1, 2e-15);
    }
}

static void assert_same_snapshot(const struct kernel *one, const struct kernel *other)
{
    const struct quench_snapshot *a = &one->now, *b = &other->now;
    assert_same_future(one, other);
    assert_true(a->instant.time == b->instant.time && a->energy == b->energy);
    assert_memory_equal(a->displacement, b->displacement, a->frame.count * sizeof *a->displacement);
    for (size_t k = 0; k < a->tally_count; k++)
        assert_memory_equal(a->tallies[k].values, b->tallies[k].values, 6 * sizeof(double));
}

static void check_interruptions(struct kernel *straight, struct kernel *broken, double end)
{
    struct quench_random random = seeded_stream(3);
    flying_run(straight, end);
    for (int stop = 1; stop <= 20; stop++) {
        double goal = end * stop / 20;
        if (!flying_advance(broken, goal, 1 + quench_random_below(&random, 300)))
            kernel_reload(broken);
        flying_run(broken, goal);
        enum quench_isa isa = quench_random_below(&random, QUENCH_ISA_COUNT);
        broken->setup.system.isa = quench_isa_available(isa) ? isa : QUENCH_PORTABLE;
        if (stop % 2 == 0)
            kernel_reload(broken);
    }
    assert_same_snapshot(straight, broken);
    kernel_close(straight);
    kernel_close(broken);
}

static void sampling_pausing_and_resuming_change_nothing(void **state)
{
    (void)state;
    double time;
    for (size_t s = 0; s < ALL_SCENES; s++) /* one stop falls on the end of an epoch */
        check_interruptions(open_scene(s, &time), open_scene(s, &time), 20);
    const char *cooled = "particles: 50, density: 0.5, temperature: {schedule: [[1, 1], [3, 0.8]]}";
    check_interruptions(flying_open("type: wca", cooled), flying_open("type: wca", cooled), 4);
    const char *large = "particles: 9000, density: 0.5, temperature: 0.1";
    check_interruptions(flying_open("type: wca", large), flying_open("type: wca", large), 0.3);
}

static void assert_conserved(const struct kernel *kernel)
{
    const struct quench_edmc_state *edmc = state_of(kernel);
    double momentum[3] = {0}, squares = 0;
    for (size_t i = 0; i < edmc->count; i++) {
        squares += dot(edmc->flights[i].velocity, edmc->flights[i].velocity);
        for (int k = 0; k < 3; k++)
            momentum[k] += edmc->flights[i].velocity[k];
    }
    must_be_near(sqrt(dot(momentum, momentum)), 0, 1e-11);
    must_be_near(squares / 3, edmc->count - 1.0, 1e-12 * edmc->count);
    const double *kinetic = quench_snapshot_tally(&kernel->now, "kinetic")->values;
    must_be_near((kinetic[0] + kinetic[1] + kinetic[2]) / kernel->now.instant.time,
                 3.0 * edmc->count, 1e-9 * edmc->count);
}

static void assert_frame_is_sound(const struct kernel *kernel)
{
    const struct quench_frame *frame = &kernel->now.frame;
    must(quench_frame_check_overlaps(frame, kernel->setup.system.potential.core, &error));
    for (size_t i = 0; i < frame->count; i++)
        for (int k = 0; k < 3; k++) {
            double x = frame->position[i][k], moved = x - kernel->first.position[i][k];
            assert_true(x >= 0 && x < frame->box[k]);
            must_be_near(remainder(moved - kernel->now.displacement[i][k], frame->box[k]), 0, 1e-6);
        }
}

static void momentum_and_kinetic_energy_are_conserved(void **state)
{
    (void)state;
    for (size_t s = 0; s < ALL_SCENES; s++) {
        double time;
        struct kernel *kernel = open_scene(s, &time);
        flying_run(kernel, 20 * time);
        assert_conserved(kernel);
        assert_frame_is_sound(kernel);
        kernel_close(kernel);
    }
}

/* A budget of one event stops the clock at each collision, when two spheres touch. */
static void check_frames_at_collisions(struct kernel *kernel, int events)
{
    for (int event = 0; event < events; event++) {
        flying_advance(kernel, 1e12, 1);
        must(kernel->setup.method->snapshot(kernel->state, &kernel->now, &error));
        assert_frame_is_sound(kernel);
    }
}

static void frames_have_no_overlaps_even_at_contact(void **state)
{
    (void)state;
    struct kernel *kernel = flying_open("type: hard-sphere" MIXED, "particles: 40, density: 1.4");
    check_frames_at_collisions(kernel, 5000);
    kernel_close(kernel);
}

static void ten_million_tau_lose_no_precision(void **state)
{
    (void)state;
    struct kernel *kernel = flying_open("type: hard-sphere", "particles: 4, density: 1e-5");
    state_of(kernel)->collisions = UINT32_MAX;
    flying_run(kernel, 1e7);
    assert_true(kernel->now.instant.time == 1e7 && kernel->now.moves > UINT32_MAX + 500ULL);
    assert_conserved(kernel);
    check_frames_at_collisions(kernel, 100000);
    kernel_close(kernel);
}

/* A block of side^3 spheres, `spacing` apart, around the corner of the job's box. */
static void start_from_block(struct kernel *kernel, size_t side, double spacing)
{
    struct quench_frame *frame = &kernel->given;
    must(quench_frame_copy(frame, &kernel->first, &error));
    for (size_t i = 0; i < side * side * side; i++) {
        size_t site[3] = {i % side, i / side % side, i / side / side};
        for (int k = 0; k < 3; k++)
            frame->position[i][k] = quench_wrap(((double)site[k] - 1) * spacing, frame->box[k]);
    }
    kernel_start(kernel, 0, frame);
}

static void a_dense_drop_in_a_vast_box_loses_no_collision(void **state)
{
    (void)state;
    const char *system = "particles: 125, density: 1.25e-13, temperature: 0.3";
    struct kernel *fast = flying_open("type: square-well, lambda: 3", system);
    struct kernel *literal = flying_open("type: square-well, lambda: 3", system);
    start_from_block(fast, 5, 1); /* touching, so that many collisions are simultaneous */
    start_from_block(literal, 5, 1);
    flying_run(fast, 0.5);
    run_literally(state_of(literal), literal->first.diameter, 0.5);
    assert_same_future(fast, literal);
    assert_true(state_of(fast)->list.neighbours.stride > 100);
    assert_frame_is_sound(fast);
    kernel_close(fast);
    kernel_close(literal);
}

static void one_or_two_spheres_cross_a_vast_box_in_few_events(void **state)
{
    (void)state;
    const char *systems[] = {"particles: 1, density: 1e-15, temperature: 1",
                             "particles: 2, density: 2e-15, temperature: 1"};
    for (int k = 0; k < 2; k++) {
        struct kernel *kernel = flying_open("type: wca", systems[k]);
        assert_true(flying_advance(kernel, 1e7, 10000));
        flying_run(kernel, 1e7);
        assert_conserved(kernel);
        assert_frame_is_sound(kernel);
        kernel_close(kernel);
    }
}

static void what_cannot_run_is_explained(void **state)
{
    (void)state;
#define JOB                                                                                        \
    "{method: {type: edmc}, model: {type: square-well, lambda: 1}, run: {%s}, system: "            \
    "{particles: 1, temperature: 1, density: %g}}"
    quench_test_refused("edmc needs 4.04", JOB, "time: 1", 0.0155);
    quench_test_refused("at most 1e+12 tau", JOB, "time: 1e13", 0.001);
    quench_test_refused("depends on distance alone",
                        "{model: {type: lattice-gas, side: 8}, method: {type: edmc}, system: "
                        "{density: 0.1, temperature: 1}, run: {time: 1}}");
    quench_test_refused("has no sweeps", JOB, "sweeps: 10", 0.001);

    struct kernel *kernel = flying_open("type: hard-sphere", "particles: 27, density: 0.5");
    struct quench_error error;
    bool arrived;
    for (int k = 0; k < 3; k++)
        kernel->first.box[k] = kernel->setup.system.box[k] = 3;
    start_from_block(kernel, 3, 1);
    const struct quench_method *method = kernel->setup.method;
    assert_int_equal(
        method->advance(kernel->state, (struct quench_instant){1, NAN}, 1000000, &arrived, &error),
        QUENCH_FAILED);
    assert_non_null(strstr(error.message, "jammed"));

    void *other;
    kernel->first.position[0][0] += 1e-9;
    assert_int_equal(
        method->create(&kernel->setup.system, &kernel->first, kernel->key, &other, &error),
        QUENCH_BAD_INPUT);
    kernel_close(kernel);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_path_finds_the_collisions_of_a_literal_search),
        cmocka_unit_test(so_do_systems_drawn_at_random),
        cmocka_unit_test(a_pair_collides_where_its_rises_reach_its_draw),
        cmocka_unit_test(the_own_functions_match_the_c_library),
        cmocka_unit_test(sampling_pausing_and_resuming_change_nothing),
        cmocka_unit_test(momentum_and_kinetic_energy_are_conserved),
        cmocka_unit_test(frames_have_no_overlaps_even_at_contact),
        cmocka_unit_test(ten_million_tau_lose_no_precision),
        cmocka_unit_test(a_dense_drop_in_a_vast_box_loses_no_collision),
        cmocka_unit_test(one_or_two_spheres_cross_a_vast_box_in_few_events),
        cmocka_unit_test(what_cannot_run_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
