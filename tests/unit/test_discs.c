/* Two dimensions: proposals, starts and bond order. test_general_literal.c has the moves. */
#include <math.h>

#include "mc/proposal.h"
#include "observe/solid.h"
#include "particles/box.h"
#include "support/frame_support.h"
#include "support/kernel.h"
#include "support/setup.h"

static void add_proposal(const struct quench_proposal *move, struct average moments[5])
{
    assert_true(move->shift[2] == 0);
    if (move->is_rotation) {
        assert_true(move->axis[0] == 0 && move->axis[1] == 0 && fabsf(move->axis[2]) == 1);
        average_add(&moments[0], move->axis[2]);
    } else {
        assert_true(move->axis[2] == 0);
        average_add(&moments[1], move->shift[0] + move->shift[1]);
        average_add(&moments[2], cos(4 * atan2(move->shift[1], move->shift[0])));
    }
    double turn = move->is_rotation ? 2 * atan2(move->sine, move->cosine) : 0;
    average_add(&moments[3], move->is_rotation ? 0 : quench_point_square(move->shift));
    average_add(&moments[4], turn * turn);
}

/* A lone disc has D = 1 / (3 pi) and three times that for rotation, as Stokes' laws say. */
static void proposals_are_isotropic_in_the_plane_and_keep_the_clock(void **state)
{
    (void)state;
    for (int shape = 0; shape < 2; shape++) {
        struct kernel *kernel = kernel_open(
            "{model: {type: square-well, lambda: 0.2}, method: {type: vmmc, step_shape: %s}, "
            "system: {dimensions: 2, particles: 10, density: 0.1, temperature: 1}}",
            quench_step_shapes[shape]);
        const struct quench_rules rules = quench_rules_read(&kernel->setup.system);
        struct average moments[5] = {0};
        for (uint64_t number = 0; number < 4000; number++) {
            struct quench_batch batch;
            quench_batch_draw_portable(&batch, &rules, kernel->key, 10, number);
            for (unsigned at = 0; at < QUENCH_BATCH; at++) {
                const struct quench_proposal move =
                    quench_proposal_from(&batch, at, batch.rotations >> at & 1);
                add_proposal(&move, moments);
            }
        }
        kernel_run(kernel, 10);
        double sweep = kernel->now.instant.time;
        const double expected[5] = {0, 0, 0, 4 * sweep / (3 * M_PI), 2 * sweep / M_PI};
        for (int m = 0; m < 5; m++)
            must_be_near(average_mean(&moments[m]), expected[m], 4 * average_error(&moments[m]));
        kernel_close(kernel);
    }
}

static struct quench_frame start_of(const char *model, const char *system)
{
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: %s}, method: {type: spmc}, system: {dimensions: 2, %s}}", model, system);
    struct quench_frame frame = {0};
    quench_test_first_frame(setup, 1, &frame);
    quench_test_setup_free(setup);
    assert_true(frame.is_two_dimensional && frame.box[2] == 1);
    return frame;
}

static void starts_are_flat_and_free_of_overlaps_up_to_their_limits(void **state)
{
    (void)state;
    static const char *const starts[][2] = {
        {"hard-sphere", "particles: 300, packing_fraction: 0.8"},
        {"hard-sphere", "particles: 72, packing_fraction: 0.67"},
        {"hard-sphere, size_ratio: 0.714, large_fraction: 0.5",
         "particles: 200, packing_fraction: 0.8"},
        {"hard-sphere", "particles: 200, packing_fraction: 0.75, polydispersity: 0.2"},
        {"hard-sphere", "particles: 224, packing_fraction: 0.9068, start: triangular"},
    };
    static const double packings[] = {0.8, 0.67, 0.8, 0.75, 0.9068};
    for (size_t s = 0; s < sizeof starts / sizeof *starts; s++) {
        struct quench_frame frame = start_of(starts[s][0], starts[s][1]);
        double area = 0;
        for (size_t i = 0; i < frame.count; i++) {
            assert_true(frame.position[i][2] == 0);
            area += M_PI / 4 * frame.diameter[i] * frame.diameter[i];
            for (size_t j = 0; j < i; j++)
                assert_true(reduced_distance(&frame, i, j) >= 1);
        }
        must_be_near(area / (frame.box[0] * frame.box[1]), packings[s], 1e-9);
        quench_frame_free(&frame);
    }
    const char *job = "{model: {type: hard-sphere}, method: {type: spmc}, system: {particles: 99, ";
    quench_test_refused("such as triangular", "%s dimensions: 2, packing_fraction: 0.81}}", job);
    quench_test_refused("dimensions: 2", "%s density: 0.5, start: triangular}}", job);
}

/* The sites within a radius of the middle of an open box, turned and jiggled. */
static struct quench_frame island(bool is_square, double radius, double noise)
{
    struct quench_random random = seeded_stream(2);
    struct quench_frame frame = blank_frame(1000, 50, 50, 1);
    frame.is_two_dimensional = true;
    size_t count = 0;
    for (int a = -20; a <= 20; a++)
        for (int b = -20; b <= 20; b++) {
            double x = is_square ? a : a + 0.5 * b, y = is_square ? b : sqrt(0.75) * b;
            if (hypot(x, y) > radius)
                continue;
            frame.position[count][0] =
                25 + 0.8 * x - 0.6 * y + noise * quench_random_normal(&random);
            frame.position[count++][1] =
                25 + 0.6 * x + 0.8 * y + noise * quench_random_normal(&random);
        }
    frame.count = count;
    return frame;
}

static double ordered_share(const struct quench_frame *frame)
{
    struct quench_solid solid = {0};
    must(quench_solid_find(&solid, frame, &error));
    double share = (double)solid.count / (double)frame->count;
    assert_true(share < 0.95 || (double)solid.largest > 0.95 * (double)frame->count);
    quench_solid_free(&solid);
    return share;
}

static void crystals_are_solid_to_their_edges(void **state)
{
    (void)state;
    for (int is_square = 0; is_square < 2; is_square++) {
        struct quench_frame frame = island(is_square, 7.7, 0.02);
        /* A square crystal loses the corners of its steps, whose shells hold a diagonal. */
        must_be_near(ordered_share(&frame), 1, is_square ? 0.2 : 0.02);
        quench_frame_free(&frame);
    }
}

/* Hard discs are a liquid up to a packing fraction of 0.70, and a solid from 0.72. */
static void bond_order_tells_liquid_discs_from_solid_ones(void **state)
{
    (void)state;
    static const struct {
        double packing, least, most;
    } states[] = {{0.3, 0, 0.01}, {0.6, 0, 0.05}, {0.75, 0.9, 1}};
    for (size_t s = 0; s < sizeof states / sizeof *states; s++) {
        struct kernel *kernel =
            kernel_open("{model: {type: hard-sphere}, method: {type: spmc, step: 0.15}, system: "
                        "{dimensions: 2, particles: 780, packing_fraction: %g, start: triangular}}",
                        states[s].packing);
        kernel_run(kernel, (uint64_t)780 * 1200);
        double share = ordered_share(&kernel->now.frame);
        if (share < states[s].least || share > states[s].most)
            fail_msg("%g are solid-like at %g", share, states[s].packing);
        kernel_close(kernel);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(proposals_are_isotropic_in_the_plane_and_keep_the_clock),
        cmocka_unit_test(starts_are_flat_and_free_of_overlaps_up_to_their_limits),
        cmocka_unit_test(crystals_are_solid_to_their_edges),
        cmocka_unit_test(bond_order_tells_liquid_discs_from_solid_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
