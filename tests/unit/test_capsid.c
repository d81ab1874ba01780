/* The capsid's potential, its observer, and the kernel's exact properties. */
#include <math.h>

#include "mc/general.h"
#include "model/bond_rule.h"
#include "model/capsid.h"
#include "support/chains.h"
#include "support/frame_support.h"
#include "support/setup.h"
#include "support/shell.h"

extern const struct quench_observer quench_observer_capsid, quench_observer_clusters;

static const struct quench_capsid USUAL = {16, 0.5};

static double pair_energy(const struct quench_capsid *model, const struct quench_frame *frame,
                          size_t i, size_t j)
{
    double terms[4];
    quench_capsid_terms(model, frame, i, j, terms);
    return terms[0] + terms[1] + terms[2] + terms[3];
}

static double all_pairs(const struct quench_capsid *model, const struct quench_frame *frame)
{
    double energy = 0;
    for (size_t i = 0; i < frame->count; i++)
        for (size_t j = 0; j < i; j++)
            energy += pair_energy(model, frame, i, j);
    return energy;
}

static double full_strength(double binding)
{
    return -binding * (1 + 4 * pow(2.5, -12) - 4 * pow(2.5, -6));
}

/* The first shell lies across the corners of the box. */
static struct quench_frame shells(size_t count, double side)
{
    struct quench_frame frame = blank_frame(60 * count, side, side, side);
    must(quench_frame_orient(&frame, &error));
    for (size_t s = 0; s < count; s++)
        shell_build(&frame, 60 * s, (double[3]){side * (double)s / (double)count, 0.3, 0.1});
    return frame;
}

static void a_built_shell_has_ninety_bonds_at_full_strength(void **state)
{
    (void)state;
    struct quench_frame frame = shells(1, 12);
    int kinds[3] = {0};
    for (size_t i = 0; i < 60; i++)
        for (size_t j = 0; j < i; j++) {
            double terms[4];
            quench_capsid_terms(&USUAL, &frame, i, j, terms);
            must_be_near(terms[3], 0, 1e-12);
            for (int k = 0; k < 3; k++)
                if (terms[k] < -2) {
                    must_be_near(terms[k], full_strength(16), 1e-6);
                    kinds[k]++;
                }
        }
    assert_int_equal(kinds[0] + kinds[1], 60);
    assert_int_equal(kinds[2], 30);
    must_be_near(all_pairs(&USUAL, &frame), 90 * full_strength(16), 1e-4);
    quench_frame_free(&frame);
}

/* Two subunits on the z axis, with their vectors 3 facing. The second is twisted about z. */
static void a_bond_weakens_as_its_formula_says(void **state)
{
    (void)state;
    struct quench_frame frame = blank_frame(2, 10, 10, 10);
    must(quench_frame_orient(&frame, &error));
    const double contact = pow(2, 1.0 / 6), edge = full_strength(16) + 16;
    for (int k = 0; k < 8; k++) {
        double twist = 0.4 * k, x = contact + 0.19 * k;
        frame.position[1][2] = x;
        memcpy(frame.orientation[1], (double[4]){0, -sin(twist / 2), cos(twist / 2), 0},
               sizeof *frame.orientation);
        double radial = 64 * (pow(x, -12) - pow(x, -6)) + edge;
        must_be_near(pair_energy(&USUAL, &frame, 0, 1), radial * (1 + cos(twist)) / 2, 1e-9);
    }
    /* Tilting it about its tip by half of theta_max halves the bond, dihedrals aside. */
    const double tilt = 0.25;
    memcpy(frame.orientation[1], (double[4]){0, 0, cos(tilt / 2), sin(tilt / 2)},
           sizeof *frame.orientation);
    frame.position[1][1] = 10 - contact / 2 * sin(tilt);
    frame.position[1][2] = contact / 2 * (1 + cos(tilt));
    double terms[4];
    quench_capsid_terms(&USUAL, &frame, 0, 1, terms);
    must_be_near(terms[2], full_strength(16) / 2, 0.05);
    quench_frame_free(&frame);
}

/* The first subunit's energy with the second, or the second's with the first. */
static float batch_energy(struct quench_kernel *kernel, uint32_t own)
{
    struct quench_placement placement;
    quench_placement_of(&kernel->state, own, &placement);
    quench_survey(kernel, own, &placement, &kernel->trial);
    return kernel->trial.count ? kernel->trial.energy[0] : 0;
}

/* Shaken pairs of the shell meet every cut-off, however narrow. */
static void put_shaken(struct quench_state *state, uint32_t i, const struct quench_frame *shell,
                       double theta_max, struct quench_random *random)
{
    size_t from = quench_random_below(random, i ? 60 : 8);
    struct quench_placement placement;
    double squared = 0, *q = placement.orientation;
    for (int k = 0; k < 4; k++) {
        q[k] = shell->orientation[from][k] + 0.15 * theta_max * quench_random_normal(random);
        squared += q[k] * q[k];
    }
    for (int k = 0; k < 4; k++)
        q[k] /= sqrt(squared);
    for (int k = 0; k < 3; k++) {
        double x = remainder(shell->position[from][k], 12) + 0.3 * quench_random_normal(random);
        placement.at[k] = llround(x * state->cells.per_quantum[k]);
    }
    quench_placement_locate(&placement);
    quench_placement_orient(state, &placement);
    quench_state_place(state, i, &placement);
}

static void the_batches_hold_the_defined_energy_from_either_side(void **state)
{
    (void)state;
    struct quench_random random = seeded_stream(1);
    struct quench_frame frame = blank_frame(2, 6, 7, 8), shell = shells(1, 12);
    frame.position[1][0] = 3;
    must(quench_frame_orient(&frame, &error));
    const double widths[] = {0.01, 0.1, 0.5, 1.5, M_PI};
    for (size_t w = 0; w < sizeof widths / sizeof *widths; w++) {
        const struct quench_capsid model = {16, widths[w]};
        struct quench_setup *setup = quench_test_setup_from(
            &frame, "{model: {type: capsid, binding: 16, theta_max: %.17g}}", widths[w]);
        struct quench_kernel kernel = {0};
        must(quench_kernel_create(&kernel, &setup->system, &frame,
                                  (struct quench_state_plan){.capacity = 2}, &error));
        int attracting = 0;
        for (int trial = 0; trial < 20000; trial++) {
            for (uint32_t i = 0; i < 2; i++)
                put_shaken(&kernel.state, i, &shell, widths[w], &random);
            must(quench_state_show(&kernel.state, &frame, NULL, &error));
            float one = batch_energy(&kernel, 0);
            assert_true(one == batch_energy(&kernel, 1));
            double exact = pair_energy(&model, &frame, 0, 1);
            if (exact < 1e6)
                must_be_near(one, exact, 1e-3 + 1e-5 * fabs(exact));
            attracting += exact < -0.1;
        }
        assert_true(attracting > 200);
        quench_kernel_free(&kernel);
        quench_test_setup_free(setup);
    }
    quench_frame_free(&shell);
    quench_frame_free(&frame);
}

static void observe(const struct quench_frame *frame, double yield, double bonds, double largest)
{
    struct quench_setup *setup =
        quench_test_setup_from(frame, "{model: {type: capsid, binding: 16}, method: {type: vmmc}}");
    struct quench_record record = {0};
    struct quench_graph near = {0};
    const struct quench_snapshot snapshot = {.frame = *frame, .temperature = 1};
    quench_observer_capsid.declare(&setup->subject, &record);
    quench_observer_clusters.declare(&setup->subject, &record);
    must(quench_record_allocate(&record, 1, &error));
    must(quench_bonds_find(&near, &setup->system.potential, frame, 1, &error));
    const struct quench_sample sample = {&setup->subject, NULL, &record, 0, &snapshot, &near};
    must(quench_observer_capsid.measure(&sample, &error));
    must(quench_observer_clusters.measure(&sample, &error));
    must_be_near(quench_record_get(&record, "capsid_yield", 0), yield, 0);
    must_be_near(quench_record_get(&record, "bonds", 0), bonds, 0);
    must_be_near(quench_record_get(&record, "largest_cluster", 0), largest, 0);
    quench_graph_free(&near);
    quench_record_free(&record);
    quench_test_setup_free(setup);
}

static void only_closed_shells_count(void **state)
{
    (void)state;
    struct quench_frame frame = shells(2, 20);
    observe(&frame, 1, 180, 60);

    /* Turned about its vector 3, a subunit keeps that bond alone: still 60, but not closed. */
    double *q = frame.orientation[0], c = cos(0.4), s = sin(0.4);
    const double turned[4] = {c * q[0] - s * q[3], c * q[1] + s * q[2], c * q[2] - s * q[1],
                              c * q[3] + s * q[0]};
    memcpy(q, turned, sizeof turned);
    observe(&frame, 0.5, 178, 60);

    frame.position[0][2] = frame.position[60][1] = 10;
    observe(&frame, 0, 174, 59);
    quench_frame_free(&frame);
}

/* Dilute and dense, small and flat boxes, long steps, and more contacts than the lists start with.
 */
static const char *const SCENES[] = {
    "model: {type: capsid, binding: 16}, system: {particles: 400, density: 0.11}, method: {",
    "model: {type: capsid, binding: 12}, system: {particles: 16, density: 0.12}, method: {step: 3,",
    "model: {type: capsid, binding: 3, theta_max: 3}, system: {particles: 120, density: 0.9},"
    "method: {",
    "model: {type: capsid, binding: 9, theta_max: 1},"
    "system: {particles: 200, density: 0.1, aspect_y: 3, aspect_z: 3}, method: {step: 0.7,",
};

static void runs_repeat_exactly(void **state)
{
    (void)state;
    for (size_t s = 0; s < 2 * sizeof SCENES / sizeof *SCENES; s++) {
        struct kernel *kernel =
            kernel_open("{%s type: %s}}", SCENES[s / 2], s % 2 ? "spmc" : "vmmc");
        const struct quench_capsid model = quench_capsid_of(&kernel->setup.system);
        for (int look = 0; look < 6; look++) {
            kernel_run(kernel, 15000);
            must_be_near(kernel->now.energy, all_pairs(&model, &kernel->now.frame), 1e-6);
        }
        chain_must_repeat(kernel, NULL, 30000);
        kernel_close(kernel);
    }
}

static void a_shell_moves_as_a_whole_and_stays_closed(void **state)
{
    (void)state;
    struct quench_frame frame = shells(1, 16);
    struct kernel *kernel = kernel_open("{model: {type: capsid, binding: 30}, system: {particles: "
                                        "60, density: %.17g}, method: {type: vmmc, step: 0.6, "
                                        "damping: none}}",
                                        60 / pow(16, 3));
    memcpy(frame.box, kernel->first.box, sizeof frame.box);
    chain_must_repeat(kernel, &frame, 30000);
    assert_true(quench_snapshot_tally(&kernel->now, "group_sizes")->values[59] > 50);
    observe(&kernel->now.frame, 1, 90, 60);
    kernel_close(kernel);
    quench_frame_free(&frame);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_built_shell_has_ninety_bonds_at_full_strength),
        cmocka_unit_test(a_bond_weakens_as_its_formula_says),
        cmocka_unit_test(the_batches_hold_the_defined_energy_from_either_side),
        cmocka_unit_test(only_closed_shells_count),
        cmocka_unit_test(runs_repeat_exactly),
        cmocka_unit_test(a_shell_moves_as_a_whole_and_stays_closed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
