/* Solid-like particles, shells and percolation, on frames whose answers are known. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/random.h"
#include "observe/common_neighbours.h"
#include "observe/labels.h"
#include "particles/shells.h"
#include "start/crystal.h"
#include "support/frame_support.h"
#include "support/stacks.h"

static struct quench_solid solid;

static double ordered(const struct quench_frame *frame)
{
    must(quench_solid_find(&solid, frame, &error));
    return (double)solid.count / (double)frame->count;
}

/* Whole cells that fill the box, with nearest neighbours `spacing` apart. */
static struct quench_frame lattice(enum quench_structure structure, size_t cells, double spacing)
{
    struct quench_cell cell = quench_cell_of(structure);
    struct quench_frame frame = {0};
    for (int k = 0; k < 3; k++)
        frame.box[k] = (double)cells * spacing * cell.side[k];
    must(quench_crystal_grow(&frame, &cell, (size_t[]){cells, cells, cells}, (double[3]){0},
                             frame.box, &(struct quench_system){.potential.size_ratio = 1},
                             &error));
    return frame;
}

/* Each coordinate moves by a sum of three uniform numbers, with this standard deviation. */
static void shake(struct quench_frame *frame, double deviation, struct quench_random *random)
{
    for (size_t i = 0; i < frame->count; i++)
        for (int k = 0; k < 9; k++)
            frame->position[i][k / 3] += deviation * (2 * quench_random_uniform(random) - 1);
    quench_frame_wrap(frame);
}

/* A deviation of 0.07 spacings is a Lindemann ratio of 0.12, close to melting. */
static void crystals_are_ordered_at_any_spacing_when_cold_or_hot(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(1);
    static const double spacings[] = {0.34, 1, 1.12, 3.8};
    for (int kind = 0; kind < 13; kind++) {
        double spacing = kind < 12 ? spacings[kind / 3] : 1;
        struct quench_frame frame =
            kind < 12 ? lattice(kind % 3, 5, spacing) : stacked_layers("ABCBACABCBCB");
        assert_true(ordered(&frame) == 1);
        assert_int_equal(solid.largest, frame.count);
        shake(&frame, 0.07 * spacing, &random);
        assert_true(ordered(&frame) > 0.9);
        quench_frame_free(&frame);
    }
}

static void gases_and_amorphous_aggregates_are_not(void **state)
{
    (void)state;
    static const char *const names[] = {"gas", "gel", "sa-aggregate"};
    for (int k = 0; k < 3; k++) {
        struct quench_frame frame = reference_frame(names[k]);
        assert_true(ordered(&frame) < 0.01);
        quench_frame_free(&frame);
    }
    struct quench_random random = seeded_stream(2);
    for (size_t count = 0; count < 2000; count = 2 * count + 1) {
        struct quench_frame frame = blank_frame(count, 9, 10, 11);
        must(quench_solid_find(&solid, &frame, &error)); /* all at one point */
        assert_int_equal(solid.count, 0);
        strew(&frame, &random);
        must(quench_solid_find(&solid, &frame, &error));
        assert_int_equal(solid.count, 0);
        quench_frame_free(&frame);
    }
}

/* Two cubes, one across the box's corner, among many more particles of gas. */
static void crystallites_in_a_gas_count_with_their_surfaces(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(3);
    struct quench_cell cell = quench_cell_of(QUENCH_FCC);
    struct quench_frame frame = blank_frame(0, 60, 60, 60);
    for (size_t cells = 4; cells >= 3; cells--) {
        double side = 1.05 * M_SQRT2 * (double)cells, at = cells == 4 ? -2 : 20;
        must(quench_crystal_grow(&frame, &cell, (size_t[]){cells, cells, cells},
                                 (double[]){at, at, at}, (double[]){side, side, side},
                                 &(struct quench_system){.potential.size_ratio = 1}, &error));
    }
    shake(&frame, 0.02, &random);
    must(quench_frame_resize(&frame, 256 + 108 + 4000, &error));
    for (size_t i = 256 + 108; i < frame.count; i++)
        for (int k = 0; k < 3; k++)
            frame.position[i][k] = (k ? 60 : 28) * quench_random_uniform(&random) + (k ? 0 : 28);
    ordered(&frame);
    assert_in_range(solid.largest, 240, 256);
    assert_in_range(solid.count - solid.largest, 95, 108);
    for (size_t i = 0; i < frame.count; i++)
        assert_true(!solid.is_solid[i] || (i < 256 + 108 && (solid.crystal[i] < 256) == (i < 256)));
    quench_frame_free(&frame);
}

static void compounds_and_polydisperse_crystals_are_ordered(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(4);
    struct quench_frame frame = lattice(QUENCH_FCC, 4, 1.05);
    size_t large = frame.count;
    for (size_t i = 0; i < large; i++)
        frame.diameter[i] = 0.88 + 0.24 * quench_random_uniform(&random);
    shake(&frame, 0.03, &random);
    assert_true(ordered(&frame) > 0.95);

    must(quench_frame_resize(&frame, 2 * large, &error)); /* rock salt */
    for (size_t i = 0; i < large; i++) {
        memcpy(frame.position[large + i], frame.position[i], sizeof *frame.position);
        frame.position[large + i][0] += 1.05 / M_SQRT2;
        frame.diameter[i] = 1;
        frame.diameter[large + i] = 0.41;
        frame.species[large + i] = 1;
    }
    quench_frame_wrap(&frame);
    assert_true(ordered(&frame) > 0.95);
    assert_int_equal(solid.largest, solid.count);
    quench_frame_free(&frame);
}

static int ascending(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) -
           (*(const double *)one < *(const double *)other);
}

static void shells_equal_those_of_a_search_over_all_pairs(void **state)
{
    (void)state;
    enum { COUNT = 256 };
    static double sorted[COUNT][COUNT];
    struct quench_random random = seeded_stream(5);
    struct quench_graph shells = {0};
    for (int trial = 0; trial < 6; trial++) {
        double spacing = 0.5 + trial, closest[COUNT];
        struct quench_frame frame = lattice(QUENCH_FCC, 4, spacing);
        shake(&frame, 0.03 * (trial + 1) * spacing, &random);
        for (size_t i = 0; i < COUNT; i++)
            frame.diameter[i] = 1 - 0.2 * quench_random_uniform(&random);
        for (size_t i = 0; i < COUNT; i++) {
            for (size_t j = 0; j < COUNT; j++)
                sorted[i][j] = i == j ? INFINITY : reduced_distance(&frame, i, j);
            qsort(sorted[i], COUNT, sizeof(double), ascending);
            closest[i] = sorted[i][0];
        }
        qsort(closest, COUNT, sizeof(double), ascending);
        must(quench_shells_find(&shells, &frame, &error));
        for (size_t i = 0; i < COUNT; i++) {
            double own = 1.36 * (sorted[i][0] + sorted[i][1] + sorted[i][2]) / 3;
            size_t size = 0;
            while (size < 12 && sorted[i][size] <= fmin(own, 1.55 * closest[COUNT / 10]))
                size++;
            assert_int_equal(quench_graph_degree(&shells, i), size);
            for (size_t k = 0; k < size; k++)
                must_be_near(reduced_distance(&frame, i, shells.neighbour[shells.first[i] + k]),
                             sorted[i][k], 1e-6);
        }
        quench_frame_free(&frame);
    }
    quench_graph_free(&shells);
}

static size_t painted_as_crystal(struct quench_frame frame, double bond)
{
    struct quench_graph bonds = {0};
    struct quench_labels labels = {0};
    must(quench_graph_build(&bonds, &frame, bond, &error));
    must(quench_labels_find(&labels, &frame, &bonds, NULL, &error));
    size_t count = 0;
    for (size_t i = 0; i < frame.count; i++)
        count += labels.structure[i] == QUENCH_CLASS_CRYSTAL;
    quench_labels_free(&labels);
    quench_graph_free(&bonds);
    quench_frame_free(&frame);
    return count;
}

static void only_crystals_are_painted_as_crystal(void **state)
{
    (void)state;
    assert_int_equal(painted_as_crystal(reference_frame("crystal"), 1.03), 915);
    assert_int_equal(painted_as_crystal(lattice(QUENCH_BCC, 4, 1.05), 1.3), 128);
    assert_true(painted_as_crystal(reference_frame("gel"), 1.27) < 10); /* f_c counts 303 */
}

/* Three bonds reach round these boxes. In the last, two cells of fcc leave no room to spare. */
static void signatures_do_not_depend_on_the_size_of_the_box(void **state)
{
    (void)state;
    static const struct {
        enum quench_structure structure;
        size_t cells;
        struct quench_signature signature;
        size_t per_particle;
    } crystals[] = {{QUENCH_BCC, 3, {4, 4, 4}, 3},
                    {QUENCH_BCC, 3, {6, 6, 6}, 4},
                    {QUENCH_HCP, 3, {4, 2, 3}, 3},
                    {QUENCH_FCC, 2, {4, 2, 4}, 6}};
    struct quench_graph bonds = {0};
    for (int k = 0; k < 4; k++) {
        struct quench_frame frame = lattice(crystals[k].structure, crystals[k].cells, 1);
        uint8_t classes[256];
        size_t count;
        must(quench_graph_build(&bonds, &frame, 1.25, &error));
        must(quench_common_neighbours(&bonds, &crystals[k].signature, 1, &count, classes, &error));
        assert_int_equal(count, crystals[k].per_particle * frame.count);
        assert_true(ordered(&frame) == 1);
        quench_frame_free(&frame);
    }
    quench_graph_free(&bonds);
}

static struct quench_cluster_shape shape_of(const struct quench_frame *frame, double bond)
{
    struct quench_graph bonds = {0};
    struct quench_clusters clusters = {0};
    struct quench_cluster_shape shape;
    must(quench_graph_build(&bonds, frame, bond, &error));
    must(quench_clusters_find(&clusters, &bonds, NULL, &error));
    must(quench_clusters_shape(&shape, NULL, &clusters, frame, &bonds, &error));
    quench_clusters_free(&clusters);
    quench_graph_free(&bonds);
    return shape;
}

/* A slanted rod that is longer than the box misses its image; a straight one meets it. */
static void a_cluster_percolates_only_if_it_meets_its_image(void **state)
{
    (void)state;
    struct quench_frame frame = blank_frame(20, 10, 40, 40);
    for (int slanted = 0; slanted < 2; slanted++) {
        frame.count = slanted ? 20 : 10;
        for (size_t i = 0; i < frame.count; i++) {
            frame.position[i][0] = (slanted ? 0.8 : 1) * (double)i;
            frame.position[i][1] = (slanted ? 0.6 : 0) * (double)i - 3;
        }
        quench_frame_wrap(&frame);
        assert_int_equal(shape_of(&frame, 1.1).percolates, !slanted);
    }
    must_be_near(shape_of(&frame, 1.1).gyration, sqrt((20 * 20 - 1) / 12.0), 1e-9);

    /* The smaller of two clusters is a ring of three round the box. */
    frame.box[0] = 3;
    for (size_t i = 0; i < frame.count; i++) {
        frame.position[i][0] = i < 3 ? (double)i : 0;
        frame.position[i][1] = i < 3 ? 0 : (double)i;
    }
    assert_true(shape_of(&frame, 1.1).percolates);
    must_be_near(shape_of(&frame, 1.1).gyration, sqrt((17 * 17 - 1) / 12.0), 1e-9);
    quench_frame_free(&frame);
}

static int release(void **state)
{
    (void)state;
    quench_solid_free(&solid);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crystals_are_ordered_at_any_spacing_when_cold_or_hot),
        cmocka_unit_test(gases_and_amorphous_aggregates_are_not),
        cmocka_unit_test(crystallites_in_a_gas_count_with_their_surfaces),
        cmocka_unit_test(compounds_and_polydisperse_crystals_are_ordered),
        cmocka_unit_test(shells_equal_those_of_a_search_over_all_pairs),
        cmocka_unit_test(only_crystals_are_painted_as_crystal),
        cmocka_unit_test(signatures_do_not_depend_on_the_size_of_the_box),
        cmocka_unit_test(a_cluster_percolates_only_if_it_meets_its_image),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
