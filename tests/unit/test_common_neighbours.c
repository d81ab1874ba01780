/* Common neighbour analysis: known structures, counted frames, and a literal slow version. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "observe/common_neighbours.h"
#include "support/frame_support.h"
#include "support/stacks.h"

extern const struct quench_observer quench_observer_signatures, quench_observer_clusters;

static struct watch watch;

static double seen(const char *name)
{
    return quench_record_get(&watch.record, name, 0);
}

/* `expected` lists bonds in the whole frame, "424:6 423:6"; the other usual ones must be absent. */
static void check_signatures(struct quench_frame *frame, double bond, size_t per,
                             const char *expected)
{
    watch_frame(&watch, &quench_observer_signatures, frame, bond);
    for (size_t c = 0; c < watch.record.count; c++) {
        const char *name = watch.record.columns[c].output.name;
        if (strlen(name) != strlen("n_abc"))
            continue;
        const char *entry = strstr(expected, name + 2);
        double count = entry ? strtod(entry + 4, NULL) : 0;
        if (fabs(seen(name) * (double)per - count) > 1e-9)
            fail_msg("%s is %g in \"%s\"", name, seen(name) * (double)per, expected);
    }
    assert_true(seen("crystal_yield") == (strstr(expected, "424") != NULL));
    quench_record_free(&watch.record);
    quench_frame_free(frame);
}

static void perfect_crystals_have_their_signatures(void **state)
{
    (void)state;
    struct quench_frame frame = stacked_layers("ABCABC");
    check_signatures(&frame, 1.1, 1, "424:6");
    frame = stacked_layers("ABABAB");
    check_signatures(&frame, 1.1, 1, "423:3 424:3");
    frame = blank_frame(250, 5, 5, 5);
    for (size_t i = 0; i < frame.count; i++)
        for (size_t k = 0, rest = i / 2; k < 3; k++, rest /= 5)
            frame.position[i][k] = (double)(rest % 5) + 0.5 * (double)(i % 2);
    check_signatures(&frame, 1.2, 1, "666:4 444:3");
}

/* Starts from a tetrahedron. Each further sphere is the mirror image of sphere d in the face abc,
 * for the next four digits "abcd" of `caps`. */
static struct quench_frame polytetrahedron(const char *caps)
{
    static const double corners[4][3] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
    struct quench_frame frame = blank_frame(4 + strlen(caps) / 4, 20, 20, 20);
    double(*at)[3] = frame.position;
    for (size_t i = 0; i < frame.count; i++)
        for (int k = 0; k < 3; k++) {
            const char *cap = i < 4 ? NULL : caps + 4 * (i - 4);
            at[i][k] =
                !cap ? corners[i][k] / sqrt(8)
                     : (at[cap[0] - '0'][k] + at[cap[1] - '0'][k] + at[cap[2] - '0'][k]) * 2 / 3 -
                           at[cap[3] - '0'][k];
        }
    quench_frame_wrap(&frame); /* which spreads it over the box's eight corners */
    return frame;
}

/* Haxton, Hedges and Whitelam (2015), Fig. 2 b-g. A bond that k tetrahedra share in an open fan
 * has the signature (k + 1, k, k + 1). Five of them leave a gap of 0.089 diameters, and the sphere
 * that would close a fan of four is the seventh. */
static void the_papers_clusters_have_their_signatures(void **state)
{
    (void)state;
    static const struct {
        const char *caps;
        double bond;
        const char *expected;
    } clusters[] = {
        {"", 1.03, "212:6"},
        {"0123", 1.03, "212:6 323:3"},
        {"01230142", 1.03, "212:7 323:4 434:1"},
        {"012301420154", 1.03, "212:8 323:6 545:1"},
        {"012301420154", 1.1, "212:5 323:10 555:1"},
    };
    for (int c = 0; c < 5; c++) {
        struct quench_frame frame = polytetrahedron(clusters[c].caps);
        check_signatures(&frame, clusters[c].bond, frame.count, clusters[c].expected);
    }
    struct quench_frame octahedron = blank_frame(6, 20, 20, 20);
    for (size_t i = 0; i < 6; i++)
        octahedron.position[i][i / 2] = (i % 2 ? 1 : -1) * sqrt(0.5);
    quench_frame_wrap(&octahedron);
    check_signatures(&octahedron, 1.03, 1, "200:2");
    struct quench_frame lonely = blank_frame(1, 20, 20, 20);
    check_signatures(&lonely, 1.03, 1, "");
}

/* Counted by brute force in double precision, with an independent program. */
static void the_reference_frames_have_their_counts(void **state)
{
    (void)state;
    static const char *const names[] = {"crystal_yield", "n_200", "n_323",
                                        "n_423",         "n_424", "n_555"};
    static const struct {
        const char *name;
        double bond, bonds, values[6], clusters, largest;
    } frames[] = {
        {"gas", 1.03, 758, {0, 0.018, 0, 0, 0, 0}, 363, 33},
        {"droplet", 1.03, 2214, {0.142, 0.345, 0.072, 0.078, 0.139, 0}, 146, 451},
        {"crystal", 1.03, 4671, {0.915, 0.269, 0.122, 0.885, 1.915, 0}, 10, 991},
        {"gel", 1.27, 4636, {0.303, 0.125, 0.921, 0.193, 0.086, 1.154}, 1, 1000},
        {"sa-aggregate", 1.4, 7172, {0.327, 0.157, 0.769, 0.1945, 0.087, 0.446}, 151, 1114},
    };
    for (int f = 0; f < 5; f++) {
        struct quench_frame frame = reference_frame(frames[f].name);
        watch_frame(&watch, &quench_observer_signatures, &frame, frames[f].bond);
        for (int k = 0; k < 6; k++)
            must_be_near(seen(names[k]), frames[f].values[k], 1e-12);
        quench_record_free(&watch.record);

        watch_frame(&watch, &quench_observer_clusters, &frame, frames[f].bond);
        must_be_near(seen("bonds"), frames[f].bonds, 0);
        must_be_near(seen("cluster_count"), frames[f].clusters, 0);
        must_be_near(seen("largest_cluster"), frames[f].largest, 0);
        must_be_near(seen("mean_cluster_size"), (double)frame.count / frames[f].clusters, 1e-12);
        const double *counts = quench_record_at(&watch.record, "cluster_size_counts", 0);
        const double *bins = quench_record_at(&watch.record, "cluster_size_histogram", 0);
        double particles = 0;
        for (size_t low = 1; low <= frame.count; low *= 2) {
            double in_bin = 0;
            for (size_t size = low; size < 2 * low && size <= frame.count; size++) {
                in_bin += counts[size - 1];
                particles += (double)size * counts[size - 1];
            }
            must_be_near(*bins++, in_bin, 0);
        }
        must_be_near(particles, (double)frame.count, 0);
        quench_record_free(&watch.record);
        quench_frame_free(&frame);
    }
}

enum { COUNT = 110, MOST_PAIRS = COUNT * COUNT / 2 };

/* Whether the nearest images of three particles make a triangle, and no loop round the box. */
static bool closes(const struct quench_frame *frame, size_t i, size_t j, size_t k)
{
    for (int axis = 0; axis < 3; axis++) {
        double a = frame->position[i][axis], b = frame->position[j][axis];
        double c = frame->position[k][axis], side = frame->box[axis];
        if (round((b - a) / side) + round((c - b) / side) + round((a - c) / side) != 0)
            return false;
    }
    return true;
}

static struct quench_signature literal_signature(const struct quench_frame *frame,
                                                 bool bonded[COUNT][COUNT], size_t i, size_t j)
{
    struct quench_signature signature = {0};
    bool is_common[COUNT];
    for (size_t k = 0; k < COUNT; k++)
        is_common[k] = bonded[i][k] && bonded[j][k] && closes(frame, i, j, k);
    for (size_t k = 0; k < COUNT; k++) {
        if (!is_common[k])
            continue;
        bool takes_part = false;
        for (size_t l = 0; l < COUNT; l++)
            if (is_common[l] && bonded[k][l] && closes(frame, j, k, l)) {
                takes_part = true;
                signature.bonds += l < k;
            }
        signature.neighbours++;
        signature.bonded += takes_part;
    }
    return signature;
}

static int literal_class(struct quench_signature s)
{
    char abc[48];
    snprintf(abc, sizeof abc, " %u,%u,%u ", s.neighbours, s.bonds, s.bonded);
    return strstr(" 4,2,3 4,2,4 ", abc)               ? QUENCH_CLASS_CRYSTAL
           : strstr(" 3,2,3 4,3,4 5,4,5 5,5,5 ", abc) ? QUENCH_CLASS_POLYTETRAHEDRAL
           : strstr(" 2,0,0 ", abc)                   ? QUENCH_CLASS_LIQUID
           : s.neighbours >= 2                        ? QUENCH_CLASS_OTHER
                                                      : QUENCH_CLASS_GAS;
}

static size_t literal_analysis(const struct quench_frame *frame, double bond,
                               struct quench_signature *all, uint8_t *classes)
{
    static bool bonded[COUNT][COUNT];
    for (size_t i = 0; i < COUNT; i++)
        for (size_t j = 0; j < COUNT; j++)
            bonded[i][j] = i != j && reduced_distance(frame, i, j) <= bond;
    size_t pairs = 0;
    memset(classes, 0, COUNT);
    for (size_t i = 0; i < COUNT; i++)
        for (size_t j = 0; j < i; j++)
            if (bonded[i][j]) {
                all[pairs] = literal_signature(frame, bonded, i, j);
                int found = literal_class(all[pairs++]);
                classes[i] = found > classes[i] ? found : classes[i];
                classes[j] = found > classes[j] ? found : classes[j];
            }
    return pairs;
}

/* The last frames have over 64 neighbours a particle, and counts in the hundreds. */
static void random_frames_equal_the_literal_analysis(void **state)
{
    (void)state;
    enum { WANTED = 40 };
    static struct quench_signature all[MOST_PAIRS];
    struct quench_random random = seeded_stream(1);
    struct quench_graph graph = {0};
    size_t met[QUENCH_CLASS_COUNT] = {0};
    for (int trial = 0; trial < 30; trial++) {
        struct quench_frame frame = blank_frame(COUNT, 4, 4.5, 5);
        strew(&frame, &random);
        double bond = trial < 28 ? 0.7 + 0.03 * trial : 2.35;
        uint8_t expected[COUNT], classes[COUNT];
        size_t pairs = literal_analysis(&frame, bond, all, expected), counts[WANTED];
        assert_true(pairs >= WANTED);
        must(quench_graph_build(&graph, &frame, bond, &error));
        must(quench_common_neighbours(&graph, all, WANTED, counts, classes, &error));
        for (size_t k = 0; k < WANTED; k++) {
            size_t equal = 0;
            for (size_t p = 0; p < pairs; p++)
                equal += memcmp(&all[p], &all[k], sizeof *all) == 0;
            assert_int_equal(counts[k], equal);
        }
        assert_memory_equal(classes, expected, COUNT);
        must(quench_common_neighbours(&graph, NULL, 0, NULL, classes, &error));
        assert_memory_equal(classes, expected, COUNT);
        for (size_t i = 0; i < COUNT; i++)
            met[classes[i]]++;
        quench_frame_free(&frame);
    }
    for (int c = 0; c < QUENCH_CLASS_COUNT; c++)
        assert_true(met[c] > 0);
    quench_graph_free(&graph);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(perfect_crystals_have_their_signatures),
        cmocka_unit_test(the_papers_clusters_have_their_signatures),
        cmocka_unit_test(the_reference_frames_have_their_counts),
        cmocka_unit_test(random_frames_equal_the_literal_analysis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
