/* The random start: no overlaps at any fluid density, and the statistics of a fluid. */
#include <math.h>
#include <stdlib.h>

#include "model/mixture.h"
#include "start/scatter.h"
#include "start/start.h"
#include "support/frame_support.h"

extern const struct quench_start quench_start_random;

static struct quench_system point;

static void hard_spheres(size_t count, double packing, double size_ratio, double large_fraction)
{
    point.potential = (struct quench_potential){
        .core = 1, .contact = 1, .size_ratio = size_ratio, .large_fraction = large_fraction};
    point.settings.count = 0;
    must(quench_settings_declare(&point.settings, quench_mixture_parameters, &error));
    quench_set_number(&point.settings, "model.size_ratio", size_ratio);
    quench_set_number(&point.settings, "model.large_fraction", large_fraction);
    must(quench_mixture_read(&point, &error));
    point.mixture.polydispersity = 0;
    point.mixture.widest = 1;
    point.count = count;
    double large = round(large_fraction * (double)count);
    double volume = M_PI / 6 * (large + ((double)count - large) * pow(size_ratio, 3)) / packing;
    point.box[0] = point.box[1] = point.box[2] = cbrt(volume);
}

static struct quench_frame build(int seed)
{
    struct quench_random random = seeded_stream(seed);
    struct quench_frame frame = {0};
    must(quench_start_random.resolve(&point, &error));
    must(quench_start_random.build(&point, &random, &frame, &error));
    assert_int_equal(frame.count, point.count);
    for (size_t i = 0; i < frame.count; i++)
        for (int k = 0; k < 3; k++)
            assert_true(frame.position[i][k] >= 0 && frame.position[i][k] < point.box[k]);
    return frame;
}

static size_t pairs_within(const struct quench_frame *frame, size_t from, double reach)
{
    size_t pairs = 0;
    for (size_t i = from; i < frame->count; i++)
        for (size_t j = 0; j < i; j++)
            pairs += reduced_distance(frame, i, j) < reach;
    return pairs;
}

static void no_density_or_size_leaves_an_overlap(void **state)
{
    (void)state;
    static const double packings[] = {1e-9, 0.1, 0.3, 0.4, 0.5, 0.58, 0.62};
    static const size_t counts[] = {2, 32, 100, 500};
    for (int p = 0; p < 7; p++)
        for (int c = p > 2; c < 4; c++) {
            hard_spheres(counts[c], packings[p], c % 2 ? 1 : 0.78, c % 2 ? 1 : 0.5);
            struct quench_frame frame = build(10 * p + c);
            assert_int_equal(pairs_within(&frame, 0, 1 + 0.999e-6), 0);
            quench_frame_free(&frame);
        }
}

static void the_dense_binary_fluid_fits_a_long_box(void **state)
{
    (void)state;
    hard_spheres(999, 0.5, 0.78, 1.0 / 3);
    point.potential.core = 0;
    point.potential.contact = pow(2, 1.0 / 6);
    point.box[0] = 2.9;
    point.box[1] = 7;
    point.box[2] = 999 / 1.22 / (2.9 * 7);
    struct quench_frame frame = build(1);
    assert_int_equal(pairs_within(&frame, 0, point.potential.contact), 0);
    for (size_t i = 0; i < frame.count; i++) {
        assert_int_equal(frame.species[i], i >= 333);
        assert_true(frame.diameter[i] == (i < 333 ? 1 : 0.78));
    }
    quench_frame_free(&frame);
}

/* Carnahan and Starling's contact value, with the Percus-Yevick slope across the thin shell. The
 * pairs are rare and nearly independent, so their number has a Poisson error. */
static void near_contacts_are_as_common_as_in_the_fluid(void **state)
{
    (void)state;
    static const double packings[] = {0.1, 0.25, 0.4};
    const double shell = 0.02;
    for (int p = 0; p < 3; p++) {
        double phi = packings[p];
        hard_spheres(p == 0 ? 40000 : 8000, phi, 1, 1);
        struct quench_frame frame = build(p);
        struct quench_graph graph = {0};
        must(quench_graph_build(&graph, &frame, 1 + shell, &error));
        double g = ((1 - phi / 2) - 4.5 * phi * (1 + phi) * shell / 2) / pow(1 - phi, 3);
        double expected = 4 * phi * (double)frame.count * g * (pow(1 + shell, 3) - 1);
        must_be_near((double)quench_graph_pair_count(&graph), expected, 4 * sqrt(expected));
        quench_graph_free(&graph);
        quench_frame_free(&frame);
    }
}

static void impossible_densities_are_refused(void **state)
{
    (void)state;
    struct quench_error error;
    hard_spheres(1000, 0.65, 1, 1);
    assert_int_equal(quench_start_random.resolve(&point, &error), QUENCH_BAD_INPUT);
    assert_string_equal(error.key, "system.packing_fraction");
    assert_non_null(strstr(error.message, "0.62"));

    point.potential.core = 0; /* soft spheres give way */
    struct quench_frame frame = build(1);
    assert_int_equal(pairs_within(&frame, 0, cbrt(0.6 / 0.65)), 0);
    quench_frame_free(&frame);
}

static void lattice_sites_are_distinct_and_equally_likely(void **state)
{
    (void)state;
    enum { SIDE = 4, TRIALS = 4000 };
    point = (struct quench_system){.potential.is_on_lattice = true, .box = {SIDE, SIDE, 1}};
    double visits[SIDE * SIDE] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        point.count = trial ? SIDE : SIDE * SIDE;
        struct quench_frame frame = build(trial);
        assert_int_equal(pairs_within(&frame, 0, 1), 0);
        for (size_t i = 0; i < frame.count; i++) {
            const double *site = frame.position[i];
            assert_true(site[0] == floor(site[0]) && site[1] == floor(site[1]) && site[2] == 0);
            visits[(int)(site[0] + SIDE * site[1])]++;
        }
        quench_frame_free(&frame);
    }
    for (int s = 0; s < SIDE * SIDE; s++)
        must_be_near(visits[s], TRIALS * 0.25, 4 * sqrt(TRIALS * 0.25 * 0.75));
    struct quench_error error;
    point.count = SIDE * SIDE + 1;
    assert_int_equal(quench_start_random.resolve(&point, &error), QUENCH_BAD_INPUT);
}

/* A component of a uniform unit quaternion has <q^4> = 1/8 and <q^8> = 7/128. */
static void patchy_particles_point_anywhere(void **state)
{
    (void)state;
    hard_spheres(10000, 0.05, 1, 1);
    static const double axes[3][3];
    point.potential.body_axes = axes;
    struct quench_frame frame = build(1);
    for (int k = 0; k < 4; k++) {
        double sum = 0;
        for (size_t i = 0; i < frame.count; i++)
            sum += pow(frame.orientation[i][k], 4);
        must_be_near(sum / 10000, 0.125, 4 * sqrt((7.0 / 128 - 1.0 / 64) / 10000));
    }
    quench_frame_free(&frame);
}

static bool is_above_the_wall(const void *context, const double position[3])
{
    (void)context;
    return position[2] > 4;
}

static void a_fluid_fills_in_around_fixed_particles(void **state)
{
    (void)state;
    for (size_t fluid = 50; fluid <= 350; fluid += 300) {
        struct quench_frame frame = blank_frame(144 + fluid, 6, 6, 14);
        for (size_t i = 0; i < 144; i++)
            for (size_t k = 0, rest = i; k < 3; k++, rest /= 6)
                frame.position[i][k] = (double)(rest % 6);
        struct quench_frame before = {0};
        must(quench_frame_copy(&before, &frame, &error));
        struct quench_random random = seeded_stream(3);
        struct quench_scatter how = {.fixed = 144, .spacing = 1, .allows = is_above_the_wall};
        must(quench_scatter(&frame, &how, &random, &error));
        assert_memory_equal(frame.position, before.position, 144 * sizeof *frame.position);
        assert_int_equal(pairs_within(&frame, 144, 1), 0);
        for (size_t i = 144; i < frame.count; i++)
            assert_true(frame.position[i][2] > (fluid == 50 ? 4 : 3));
        quench_frame_free(&before);
        quench_frame_free(&frame);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_density_or_size_leaves_an_overlap),
        cmocka_unit_test(the_dense_binary_fluid_fits_a_long_box),
        cmocka_unit_test(near_contacts_are_as_common_as_in_the_fluid),
        cmocka_unit_test(impossible_densities_are_refused),
        cmocka_unit_test(lattice_sites_are_distinct_and_equally_likely),
        cmocka_unit_test(patchy_particles_point_anywhere),
        cmocka_unit_test(a_fluid_fills_in_around_fixed_particles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
