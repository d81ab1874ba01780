/* The q6.q6 analysis: against GSL's harmonics, under rotation, and on counted frames. */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include <gsl/gsl_sf_legendre.h>

#include "observe/bond_order.h"
#include "observe/harmonics.h"
#include "start/crystal.h"
#include "support/frame_support.h"

extern const struct quench_observer quench_observer_bond_order;

static struct watch watch;

static double seen(const char *name)
{
    return quench_record_get(&watch.record, name, 0);
}

static double complex gsl_moment(const struct quench_frame *frame, const struct quench_graph *bonds,
                                 size_t i, int l, int m)
{
    double complex sum = 0;
    for (size_t e = bonds->first[i]; e < bonds->first[i + 1]; e++) {
        double r[3];
        for (int k = 0; k < 3; k++)
            r[k] = remainder(frame->position[bonds->neighbour[e]][k] - frame->position[i][k],
                             frame->box[k]);
        double legendre = gsl_sf_legendre_sphPlm(l, abs(m), cos(atan2(hypot(r[0], r[1]), r[2])));
        sum += (m < 0 && m % 2 ? -1 : 1) * legendre * cexp(I * m * atan2(r[1], r[0])) /
               (double)quench_graph_degree(bonds, i);
    }
    return sum;
}

static void moments_equal_gsls_harmonics(void **state)
{
    (void)state;
    enum { COUNT = 60 };
    static double moments[COUNT * (2 * QUENCH_MAX_DEGREE + 2)];
    struct quench_random random = seeded_stream(1);
    struct quench_frame frame = blank_frame(COUNT, 4, 5, 6);
    struct quench_graph bonds = {0};
    strew(&frame, &random);
    memcpy(frame.position, (double[2][3]){{1, 1, 1}, {1, 1, 2}}, sizeof(double[2][3])); /* a pole */
    must(quench_graph_build(&bonds, &frame, 1.2, &error));
    for (int l = 0; l <= QUENCH_MAX_DEGREE; l++) {
        quench_bond_moments(&frame, &bonds, l, moments);
        const double *q = moments;
        for (size_t i = 0; i < COUNT; i++)
            for (int m = 0; m <= l; m++, q += 2)
                must_be_near(cabs(q[0] + I * q[1] - gsl_moment(&frame, &bonds, i, l, m)), 0, 1e-11);
    }
    quench_graph_free(&bonds);
    quench_frame_free(&frame);
}

static void orientational_bonds_equal_the_literal_sum(void **state)
{
    (void)state;
    static double complex q[1000][13];
    struct quench_frame frame = reference_frame("droplet");
    struct quench_graph bonds = {0}, aligned = {0};
    must(quench_graph_build(&bonds, &frame, 1.03, &error));
    must(quench_orientational_bonds(&aligned, &frame, &bonds, 0.7, &error));
    for (size_t i = 0; i < frame.count; i++) {
        double squared = 0;
        for (int m = -6; m <= 6; m++) {
            q[i][m + 6] = gsl_moment(&frame, &bonds, i, 6, m);
            squared += pow(cabs(q[i][m + 6]), 2);
        }
        for (int m = 0; m < 13 && squared > 0; m++)
            q[i][m] /= sqrt(squared);
    }
    size_t next = 0;
    for (size_t i = 0; i < frame.count; i++) {
        for (size_t e = bonds.first[i]; e < bonds.first[i + 1]; e++) {
            double complex product = 0;
            for (int m = 0; m < 13; m++)
                product += q[i][m] * conj(q[bonds.neighbour[e]][m]);
            if (creal(product) > 0.7)
                assert_int_equal(aligned.neighbour[next++], bonds.neighbour[e]);
        }
        assert_int_equal(aligned.first[i + 1], next);
    }
    assert_true(next > 100);
    quench_graph_free(&bonds);
    quench_graph_free(&aligned);
    quench_frame_free(&frame);
}

/* Counted by brute force in double precision, with an independent program. */
static void the_reference_frames_have_their_counts(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        double bond, crystalline, crystals, lscs;
    } frames[] = {{"gas", 1.03, 0, 0, 0},
                  {"droplet", 1.03, 6, 2, 3},
                  {"crystal", 1.03, 237, 5, 2},
                  {"gel", 1.27, 0, 0, 0},
                  {"sa-aggregate", 1.4, 0, 0, 3}};
    for (int f = 0; f < 5; f++) {
        struct quench_frame frame = reference_frame(frames[f].name);
        watch_frame(&watch, &quench_observer_bond_order, &frame, frames[f].bond);
        must_be_near(seen("crystalline_count"), frames[f].crystalline, 0);
        must_be_near(seen("crystal_count"), frames[f].crystals, 0);
        must_be_near(seen("lsc_count"), frames[f].lscs, 0);
        double particles = 0;
        for (int n_b = 0; n_b <= 16; n_b++)
            particles += quench_record_at(&watch.record, "n_b_histogram", 0)[n_b];
        must_be_near(particles, (double)frame.count, 0);
        quench_record_free(&watch.record);
        quench_frame_free(&frame);
    }
}

static void turning_a_frame_changes_no_bond(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(2);
    struct quench_frame frame = reference_frame("crystal");
    struct quench_graph bonds = {0}, aligned[2] = {0};
    for (int turn = 0; turn < 6; turn++) {
        struct quench_frame turned = turned_copy(&frame, &random);
        must(quench_graph_build(&bonds, &turned, 1.03, &error));
        must(quench_orientational_bonds(&aligned[turn > 0], &turned, &bonds, 0.7, &error));
        quench_frame_free(&turned);
        if (turn == 0)
            continue;
        assert_memory_equal(aligned[0].first, aligned[1].first, (frame.count + 1) * sizeof(size_t));
        assert_memory_equal(aligned[0].neighbour, aligned[1].neighbour,
                            aligned[0].first[frame.count] * sizeof(uint32_t));
    }
    assert_in_range(quench_graph_pair_count(&aligned[0]), 1000,
                    quench_graph_pair_count(&bonds) - 100);
    quench_graph_free(&bonds);
    quench_graph_free(&aligned[0]);
    quench_graph_free(&aligned[1]);
    quench_frame_free(&frame);
}

/* A block of k^3 fcc cells has 4 (k - 1)^3 spheres with a full shell; one of two layers has none.
 */
static void clusters_with_and_without_a_crystal_are_told_apart(void **state)
{
    (void)state;
    static const size_t blocks[3][3] = {{4, 4, 4}, {3, 3, 3}, {4, 4, 1}};
    struct quench_cell cell = quench_cell_of(QUENCH_FCC);
    struct quench_frame frame = blank_frame(1, 40, 40, 40);
    for (int b = 0; b < 3; b++) {
        double corner[3] = {10.0 * b - 2, 10, -1}, extent[3];
        for (int k = 0; k < 3; k++)
            extent[k] = (double)blocks[b][k] * cell.side[k];
        must(quench_crystal_grow(&frame, &cell, blocks[b], corner, extent,
                                 &(struct quench_system){.potential.size_ratio = 1}, &error));
    }
    watch_frame(&watch, &quench_observer_bond_order, &frame, 1.1);
    must_be_near(seen("crystalline_count"), 108 + 32, 0);
    must_be_near(seen("crystal_particles"), 108 + 32, 0);
    must_be_near(seen("crystal_count"), 2, 0);
    must_be_near(seen("lsc_with_crystal_count"), 2, 0);
    must_be_near(seen("lsc_without_crystal_count"), 1, 0);
    must_be_near(quench_record_at(&watch.record, "n_b_histogram", 0)[0], 1, 0);
    quench_record_free(&watch.record);
    quench_frame_free(&frame);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(moments_equal_gsls_harmonics),
        cmocka_unit_test(orientational_bonds_equal_the_literal_sum),
        cmocka_unit_test(the_reference_frames_have_their_counts),
        cmocka_unit_test(turning_a_frame_changes_no_bond),
        cmocka_unit_test(clusters_with_and_without_a_crystal_are_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
