/* The neighbour search and the clusters, against brute force. */
#include <math.h>
#include <stdlib.h>

#include "observe/clusters.h"
#include "support/frame_support.h"

/* Returns the number of pairs. */
static size_t compare_with_brute_force(const struct quench_frame *frame, double reach)
{
    struct quench_graph graph = {0};
    must(quench_graph_build(&graph, frame, reach, &error));
    size_t e = 0;
    for (size_t i = 0; i < frame->count; i++) {
        assert_int_equal(graph.first[i], e);
        for (size_t j = 0; j < frame->count; j++)
            if (j != i && reduced_distance(frame, i, j) <= reach) {
                assert_true(e < graph.first[i + 1]);
                assert_int_equal(graph.neighbour[e++], j);
            }
    }
    assert_int_equal(graph.first[frame->count], e);
    quench_graph_free(&graph);
    return e / 2;
}

/* Sides run from under one cell to thousands; half the frames are a drop on the box's corner. */
static void any_box_gives_the_pairs_of_brute_force(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(1);
    size_t pairs = 0;
    for (int trial = 0; trial < 600; trial++) {
        struct quench_frame frame = blank_frame(1 + quench_random_below(&random, 150), 0, 0, 0);
        bool is_drop = trial % 2;
        for (int k = 0; k < 3; k++)
            frame.box[k] = 0.8 * pow(is_drop ? 1e5 : 20, quench_random_uniform(&random));
        strew(&frame, &random);
        for (size_t i = 0; i < frame.count; i++) {
            for (int k = 0; k < 3 && is_drop; k++)
                frame.position[i][k] = 2 * quench_random_normal(&random);
            if (trial % 3 == 0)
                frame.diameter[i] = 0.3 + quench_random_uniform(&random);
        }
        quench_frame_wrap(&frame);
        pairs += compare_with_brute_force(&frame, 0.5 + 2 * quench_random_uniform(&random));
        quench_frame_free(&frame);
    }
    assert_true(pairs > 100000);
}

static void particles_on_the_edges_meet_in_a_huge_box(void **state)
{
    (void)state;
    static const double edges[] = {0, 1e5, -1e-17, 1e5 - 1e-11};
    for (int e = 0; e < 4; e++) {
        struct quench_frame frame = blank_frame(2, 1e5, 1e5, 1e5);
        for (int k = 0; k < 3; k++) {
            frame.position[0][k] = edges[e];
            frame.position[1][k] = -0.59;
        }
        quench_frame_wrap(&frame);
        assert_int_equal(compare_with_brute_force(&frame, 1.03), 1);
        assert_int_equal(compare_with_brute_force(&frame, 1.02), 0);
        quench_frame_free(&frame);
    }
}

static void a_full_flat_lattice_has_two_bonds_a_site(void **state)
{
    (void)state;
    for (int side = 3; side < 30; side++) {
        struct quench_frame frame = blank_frame((size_t)side * side, side, side, 1);
        for (int i = 0; i < side * side; i++) {
            frame.position[i][0] = i % side;
            frame.position[i][1] = floor((double)i / side);
        }
        assert_int_equal(compare_with_brute_force(&frame, 1), 2 * frame.count);
        quench_frame_free(&frame);
    }
}

/* With cells sized by the mean density, this would take 1e10 distances. */
static void a_large_drop_in_a_huge_box_is_one_cluster(void **state)
{
    (void)state;
    enum { SIDE = 50 };
    struct quench_frame frame = blank_frame((size_t)SIDE * SIDE * SIDE, 1e5, 1e5, 1e5);
    for (size_t i = 0; i < frame.count; i++)
        for (size_t k = 0, rest = i; k < 3; k++, rest /= SIDE)
            frame.position[i][k] = (double)(rest % SIDE) - 20;
    quench_frame_wrap(&frame);
    struct quench_graph graph = {0};
    struct quench_clusters clusters = {0};
    must(quench_graph_build(&graph, &frame, 1.1, &error));
    must(quench_clusters_find(&clusters, &graph, NULL, &error));
    assert_int_equal(quench_graph_pair_count(&graph), 3 * SIDE * SIDE * (SIDE - 1));
    assert_int_equal(clusters.count, 1);
    assert_int_equal(clusters.size[0], frame.count);
    quench_clusters_free(&clusters);
    quench_graph_free(&graph);
    quench_frame_free(&frame);
}

static void overlaps_are_named_and_contacts_pass(void **state)
{
    (void)state;
    struct quench_frame frame = blank_frame(3, 8, 8, 8);
    frame.position[0][1] = 4;
    frame.position[2][0] = 7;
    must(quench_frame_check_overlaps(&frame, 1, &error));
    frame.position[2][0] = nextafter(7, 8);
    struct quench_error error;
    assert_int_equal(quench_frame_check_overlaps(&frame, 1, &error), QUENCH_BAD_INPUT);
    assert_non_null(strstr(error.message, "particles 2 and 3"));
    assert_int_equal(quench_frame_check_overlaps(&frame, 0, &error), QUENCH_OK);
    quench_frame_free(&frame);

    frame = blank_frame(200000, 100, 100, 100); /* all at one point: 2e10 pairs, if it went on */
    assert_int_equal(quench_frame_check_overlaps(&frame, 1, &error), QUENCH_BAD_INPUT);
    quench_frame_free(&frame);
}

static bool is_short(const void *frame, uint32_t i, uint32_t j)
{
    return reduced_distance(frame, i, j) <= 1;
}

/* Each member takes the lowest root among its neighbours until nothing changes. */
static void spread_roots(const struct quench_frame *frame, const bool *is_member, size_t *root)
{
    for (size_t i = 0; i < frame->count; i++)
        root[i] = i;
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 0; i < frame->count; i++)
            for (uint32_t j = 0; j < frame->count; j++)
                if (is_member[i] && is_member[j] && root[j] < root[i] && is_short(frame, i, j)) {
                    root[i] = root[j];
                    changed = true;
                }
    }
}

static void clusters_equal_brute_force_and_come_by_size(void **state)
{
    (void)state;
    enum { COUNT = 120 };
    struct quench_random random = seeded_stream(2);
    struct quench_graph wide = {0}, graph = {0};
    struct quench_clusters clusters = {0};
    for (int trial = 0; trial < 60; trial++) {
        struct quench_frame frame = blank_frame(COUNT, 2 + 0.3 * trial, 5, 6);
        strew(&frame, &random);
        bool is_member[COUNT];
        size_t root[COUNT];
        for (size_t i = 0; i < COUNT; i++)
            is_member[i] = trial % 2 || quench_random_uniform(&random) < 0.7;
        must(quench_graph_build(&wide, &frame, 1.5, &error));
        must(quench_graph_select(&graph, &wide, is_short, &frame, &error));
        must(quench_clusters_find(&clusters, &graph, trial % 2 ? NULL : is_member, &error));
        spread_roots(&frame, is_member, root);
        for (size_t i = 0; i < COUNT; i++) {
            assert_int_equal(clusters.label[i] != QUENCH_NO_CLUSTER, is_member[i]);
            size_t size = 0;
            for (size_t j = 0; j < COUNT && is_member[i]; j++) {
                assert_int_equal(clusters.label[i] == clusters.label[j], root[i] == root[j]);
                size += root[i] == root[j];
            }
            assert_true(!is_member[i] || clusters.size[clusters.label[i]] == size);
        }
        for (size_t c = 1; c < clusters.count; c++)
            assert_true(clusters.size[c - 1] >= clusters.size[c] && clusters.size[c] > 0);
        quench_frame_free(&frame);
    }
    quench_clusters_free(&clusters);
    quench_graph_free(&graph);
    quench_graph_free(&wide);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_box_gives_the_pairs_of_brute_force),
        cmocka_unit_test(particles_on_the_edges_meet_in_a_huge_box),
        cmocka_unit_test(a_full_flat_lattice_has_two_bonds_a_site),
        cmocka_unit_test(a_large_drop_in_a_huge_box_is_one_cluster),
        cmocka_unit_test(overlaps_are_named_and_contacts_pass),
        cmocka_unit_test(clusters_equal_brute_force_and_come_by_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
