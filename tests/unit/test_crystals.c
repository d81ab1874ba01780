/* The crystal starts: counts, boxes, coordination and refusals. */
#include <math.h>

#include "observe/common_neighbours.h"
#include "particles/box.h"
#include "start/crystal.h"
#include "support/frame_support.h"
#include "support/setup.h"

#define WELL_JOB "{model: {type: square-well, lambda: %g}, system: {temperature: 1, start: %s, %s}}"

static struct quench_frame start_of(double lambda, const char *start, const char *keys)
{
    struct quench_setup *setup = quench_test_setup(WELL_JOB, lambda, start, keys);
    struct quench_frame frame = {0};
    quench_test_first_frame(setup, 1, &frame);
    assert_int_equal(frame.count, setup->system.count);
    assert_memory_equal(frame.box, setup->system.box, sizeof frame.box);
    quench_test_setup_free(setup);
    return frame;
}

static double share_with(const struct quench_frame *frame, double bond, struct quench_signature abc)
{
    static uint8_t classes[10000];
    struct quench_graph graph = {0};
    size_t count;
    must(quench_graph_build(&graph, frame, bond, &error));
    must(quench_common_neighbours(&graph, &abc, 1, &count, classes, &error));
    quench_graph_free(&graph);
    return (double)count / (double)frame->count;
}

static size_t pairs_at(const struct quench_frame *frame, double distance)
{
    struct quench_graph graph = {0};
    must(quench_frame_check_overlaps(frame, distance * (1 - 1e-12), &error));
    must(quench_graph_build(&graph, frame, distance * (1 + 1e-12), &error));
    size_t pairs = quench_graph_pair_count(&graph);
    quench_graph_free(&graph);
    return pairs;
}

static void bulk_crystals_are_unstrained_and_keep_the_density(void **state)
{
    (void)state;
    static const struct {
        const char *start, *keys;
        size_t count, nearest;
        double closest_density, bond;
        struct quench_signature signature;
        double share;
    } cases[] = {
        {"fcc", "density: 1, particles: 500", 500, 12, M_SQRT2, 1.2, {4, 2, 4}, 6},
        {"FCC", "density: 1, particles: 1000", 1000, 12, M_SQRT2, 1.2, {4, 2, 4}, 6},
        {"fcc", "density: 1, particles: 870", 864, 12, M_SQRT2, 1.2, {4, 2, 4}, 6},
        {"fcc", "density: 1, particles: 6144, aspect_z: 3", 6144, 12, M_SQRT2, 1.2, {4, 2, 4}, 6},
        {"hcp", "density: 1, particles: 448", 448, 12, M_SQRT2, 1.2, {4, 2, 3}, 3},
        {"bcc", "density: 1, particles: 432", 432, 8, 1.299038105676658, 1.4, {6, 6, 6}, 4},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        struct quench_frame frame = start_of(0.1, cases[c].start, cases[c].keys);
        assert_int_equal(frame.count, cases[c].count);
        must_be_near(quench_volume(frame.box) / (double)frame.count, 1, 1e-12);
        assert_int_equal(2 * pairs_at(&frame, cbrt(cases[c].closest_density)),
                         cases[c].nearest * frame.count);
        must_be_near(share_with(&frame, cases[c].bond, cases[c].signature), cases[c].share, 0);
        quench_frame_free(&frame);
    }
}

static void any_count_comes_close_in_a_compact_box(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(1);
    for (int trial = 0; trial < 300; trial++) {
        struct quench_cell cell = quench_cell_of(trial % 6);
        size_t cells = (size_t)(60 * pow(300, quench_random_uniform(&random))), repeats[3];
        size_t wanted = cells * cell.count + trial / 6 % 2;
        size_t count = quench_cell_repeats(&cell, wanted, (double[]){1, 1, 1}, 2, repeats);
        must_be_near((double)count / (double)wanted, 1, 0.12);
        for (int k = 0; k < 3; k++)
            assert_true((double)repeats[k] * cell.side[k] <=
                        2.001 * (double)repeats[(k + 1) % 3] * cell.side[(k + 1) % 3]);
    }
}

/* The large spheres form a diamond net. Each one in a hexagonally stacked layer has another 5/3
 * of a bond away along the c axis, a distance that cubic stacking lacks. */
static void laves_phases_have_their_coordination_and_stacking(void **state)
{
    (void)state;
    static const double hexagonal_share[] = {1, 0, 0.5};
    for (int phase = 0; phase < 3; phase++) {
        struct quench_cell cell = quench_cell_of(QUENCH_MGZN2 + phase);
        const size_t repeats[3] = {3, 2, 2};
        struct quench_frame frame = {.box = {3 * cell.side[0], 2 * cell.side[1], 2 * cell.side[2]}};
        must(quench_crystal_grow(&frame, &cell, repeats, (double[]){-0.3, 7, 0}, frame.box,
                                 &(struct quench_system){.potential.size_ratio = 0.8}, &error));
        assert_int_equal(frame.count, phase == 2 ? 576 : 288);
        double eclipsed = 0;
        for (size_t i = 0; i < frame.count; i++) {
            int neighbours[2] = {0};
            assert_int_equal(frame.species[i], i >= frame.count / 3);
            for (size_t j = 0; j < frame.count; j++) {
                static const double squared_ideal[] = {1, 11.0 / 12, 2.0 / 3};
                int small = frame.species[i] + frame.species[j];
                double distance = reduced_distance(&frame, i, j) * (1 - 0.1 * small);
                eclipsed += small == 0 && fabs(distance - 5.0 / 3) < 1e-9;
                if (j == i || distance > 1.3)
                    continue;
                must_be_near(distance * distance, squared_ideal[small], 1e-12);
                neighbours[frame.species[j]]++;
            }
            assert_int_equal(neighbours[0], frame.species[i] ? 6 : 4);
            assert_int_equal(neighbours[1], frame.species[i] ? 6 : 12);
        }
        must_be_near(3 * eclipsed / (double)frame.count, hexagonal_share[phase], 0);
        quench_frame_free(&frame);
    }
}

/* A cuboctahedron of k shells has (2k + 1)(5k^2 + 5k + 3)/3 spheres and 4k(5k^2 + 3k + 1) bonds. */
static void the_clusters_are_the_papers_cuboctahedra(void **state)
{
    (void)state;
    static const struct {
        const char *keys;
        size_t shells;
    } cases[] = {{"packing_fraction: 0.1", 6},
                 {"packing_fraction: 0.1, particles: 1000", 6},
                 {"packing_fraction: 0.1, particles: 2", 1},
                 {"packing_fraction: 0.1, particles: 140", 3}};
    for (int c = 0; c < 4; c++) {
        struct quench_frame frame = start_of(0.03, "fcc-cluster", cases[c].keys);
        size_t k = cases[c].shells;
        assert_int_equal(frame.count, (2 * k + 1) * (5 * k * k + 5 * k + 3) / 3);
        assert_int_equal(pairs_at(&frame, 1.015), 4 * k * (5 * k * k + 3 * k + 1));
        must_be_near(M_PI / 6 * (double)frame.count / quench_volume(frame.box), 0.1, 1e-12);
        quench_frame_free(&frame);
    }
    struct quench_frame frame = start_of(0.4, "bcc-cluster", "packing_fraction: 0.1");
    assert_int_equal(frame.count, 1001);
    assert_true(pairs_at(&frame, 1.2) > 3000);
    assert_true(share_with(&frame, 1.4, (struct quench_signature){6, 6, 6}) > 2);
    quench_frame_free(&frame);
}

static void what_cannot_be_built_is_refused(void **state)
{
    (void)state;
    quench_test_refused("below 0.680", WELL_JOB, 0.1, "bcc",
                        "particles: 432, packing_fraction: 0.7");
    quench_test_refused("periodic image", WELL_JOB, 0.1, "fcc-cluster", "packing_fraction: 0.5");
    quench_test_refused("hard core", WELL_JOB, 0.1, "fcc-cluster",
                        "density: 0.1, neighbour_distance: 0.9");
    quench_test_refused("two sizes", WELL_JOB, 0.1, "MgZn2", "particles: 648, density: 0.5");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bulk_crystals_are_unstrained_and_keep_the_density),
        cmocka_unit_test(any_count_comes_close_in_a_compact_box),
        cmocka_unit_test(laves_phases_have_their_coordination_and_stacking),
        cmocka_unit_test(the_clusters_are_the_papers_cuboctahedra),
        cmocka_unit_test(what_cannot_be_built_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
