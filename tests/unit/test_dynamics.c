/* Motion about the centre of mass, and averages that start late or were saved by an older release.
 */
#include <math.h>
#include <stdlib.h>

#include "support/frame_support.h"
#include "support/setup.h"
#include "trajectory/trajectory.h"

static struct quench_trajectory run;

static double seen(const char *name, size_t index)
{
    return quench_record_at(&run.outputs.record, name, 0)[index];
}

static void run_whole(const struct quench_setup *setup)
{
    must(quench_trajectory_open(&run, setup, NULL, 0, &error));
    must(quench_trajectory_finish(&run, &error));
}

static void finish_with(struct quench_setup *setup)
{
    quench_trajectory_close(&run);
    quench_test_setup_free(setup);
}

/* The wavenumber is that of the (111) reflection, whose phase follows the whole crystal. */
static void a_perfect_crystal_neither_diffuses_nor_relaxes(void **unused)
{
    (void)unused;
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: hard-sphere}, method: {type: spmc},"
        " system: {start: fcc, particles: 32, packing_fraction: 0.58},"
        " run: {sweeps: 6e4, equilibrate: 1000, samples: 20, wavenumbers: [7.094],"
        " measure: [diffusion, scattering_function]}}");
    run_whole(setup);
    double in_box = 0, centred = 0;
    for (size_t k = 1; k <= 20; k++) {
        in_box += seen("msd", k) / 20;
        centred += seen("msd_centred", k) / 20;
    }
    assert_true(in_box > 0.2 && centred > 0.006 && centred < 0.011);
    assert_true(isnan(seen("diffusion_constant", 0)) && fabs(seen("diffusion_exponent", 0)) < 0.25);
    assert_true(isnan(seen("tau_alpha", 0)) && seen("scattering_function", 24) > 0.99);
    finish_with(setup);
}

static void a_lone_sphere_follows_the_brownian_clock(void **unused)
{
    (void)unused;
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: hard-sphere}, method: {type: spmc}, system: {particles: 1, density: 1e-6},"
        " run: {sweeps: 1e5, samples: 1, measure: diffusion}}");
    run_whole(setup);
    assert_true(seen("msd", 1) > 0 && seen("msd_centred", 1) == seen("msd", 1));
    double spread = seen("diffusion_constant_error", 0);
    assert_true(spread < 0.01 && fabs(seen("diffusion_constant", 0) - 1 / (3 * M_PI)) < 4 * spread);
    finish_with(setup);
}

/* Two spheres that never meet fly at the thermal speed of their 3 (N - 1) degrees of freedom. */
static void free_flight_has_the_msd_of_a_large_system(void **unused)
{
    (void)unused;
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: hard-sphere}, method: {type: edmc}, system: {particles: 2, density: 1e-4},"
        " run: {time: 0.5, samples: 1, measure: diffusion}}");
    run_whole(setup);
    assert_true(fabs(seen("diffusion_msd", 3) / pow(seen("diffusion_lag", 3), 2) - 3) < 1e-4);
    finish_with(setup);
}

/* Misspells a field wherever it is saved, so that it seems to be missing. */
static void hide(struct quench_archive *archive, const char *field)
{
    unsigned char *at = memmem(archive->bytes, archive->size, field, strlen(field));
    assert_non_null(at);
    for (; at; at = memmem(archive->bytes, archive->size, field, strlen(field)))
        *at = '?';
}

/* Runs five samples and resumes from them without the fields that the first release lacks. */
static void resume_as_from_the_first_release(const struct quench_setup *setup)
{
    struct quench_checkpoint checkpoint = {0};
    must(quench_trajectory_open(&run, setup, NULL, 0, &error));
    while (run.samples <= 5)
        must(quench_trajectory_step(&run, &error));
    must(quench_trajectory_save(&run, &checkpoint, &error));
    quench_trajectory_close(&run);
    static const char *const fields[] = {"centred", "block_sums", "frame_interval"};
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
        hide(&checkpoint.sections[QUENCH_SECTION_STATE], fields[k]);
    for (int k = 0; k < QUENCH_SECTION_COUNT; k++)
        checkpoint.sections[k].loading = true;
    must(quench_trajectory_open(&run, setup, NULL, 0, &error));
    must(quench_trajectory_load(&run, &checkpoint, &error));
    quench_checkpoint_free(&checkpoint);
    must(quench_trajectory_finish(&run, &error));
}

static struct quench_setup *thin_fluid(int equilibrate)
{
    return quench_test_setup("{model: {type: hard-sphere}, method: {type: spmc, step: 0.3},"
                             " system: {particles: 20, density: 0.2},"
                             " run: {sweeps: 4000, equilibrate: %d, samples: 10, measure: all}}",
                             equilibrate);
}

/* The sums in the box's frame are dropped, so the observers start late. They must then find just
 * what they find when run.equilibrate makes them start there. */
static void a_late_start_equals_a_later_equilibration(void **unused)
{
    (void)unused;
    static const char *const names[] = {
        "diffusion_since",  "diffusion_msd",       "diffusion_constant", "diffusion_constant_error",
        "scattering_since", "scattering_function", "tau_alpha",          "tau_alpha_error"};
    enum { NAMES = sizeof names / sizeof *names };
    double direct[NAMES];
    struct quench_setup *setup = thin_fluid(2000);
    run_whole(setup);
    for (size_t k = 0; k < NAMES; k++)
        direct[k] = seen(names[k], 0);
    finish_with(setup);

    setup = thin_fluid(0);
    resume_as_from_the_first_release(setup);
    for (size_t k = 0; k < NAMES; k++)
        assert_true(fabs(seen(names[k], 0) / direct[k] - 1) < 1e-9);
    finish_with(setup);
}

/* Under collisions the centre of mass never moved, so the old sums hold. */
static void older_sums_that_mean_the_same_are_kept(void **unused)
{
    (void)unused;
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: hard-sphere}, method: {type: edmc}, system: {particles: 32, density: 0.6},"
        " run: {time: 60, samples: 10}}");
    run_whole(setup);
    double constant = seen("diffusion_constant", 0), contact = seen("pair_distribution", 51);
    quench_trajectory_close(&run);
    resume_as_from_the_first_release(setup);
    assert_true(seen("diffusion_constant", 0) == constant && seen("diffusion_since", 0) == 0);
    assert_true(isnan(seen("diffusion_constant_drifts", 0)));
    assert_true(fabs(seen("pair_distribution", 51) / contact - 1) < 1e-9);
    finish_with(setup);
}

/* The pairs in the well are the energy, so g(r) must weigh the samples as mean_energy does. */
static void structure_is_averaged_over_time_and_not_over_samples(void **unused)
{
    (void)unused;
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: square-well, lambda: 0.2}, method: {type: spmc},"
        " system: {particles: 50, density: 0.1, temperature: 0.3},"
        " run: {sweeps: 2000, samples: 30, spacing: log, measure: pair_distribution,"
        " pair_bin: 0.2}}");
    run_whole(setup);
    double well = 4 * M_PI / 3 * (pow(1.2, 3) - 1);
    double bonds = seen("pair_distribution", 5) * well / 500 * 49 / 2;
    assert_true(fabs(bonds + seen("mean_energy", 0)) < 1e-3);
    finish_with(setup);
}

/* A hot gas that is cooled as it runs condenses, and its particles slow down. */
static void ageing_is_flagged(void **unused)
{
    (void)unused;
    struct quench_setup *setup = quench_test_setup(
        "{model: {type: square-well, lambda: 0.3}, method: {type: spmc, step: 0.2},"
        " system: {particles: 64, density: 0.3, temperature: {schedule: [[0, 1.5], [300, 0.55]]}},"
        " run: {time: 300, samples: 50, measure: [diffusion, scattering_function]}}");
    run_whole(setup);
    assert_true(seen("mean_energy_drifts", 0) == 1);
    assert_true(seen("diffusion_constant_drifts", 0) == 1);
    assert_true(seen("tau_alpha_drifts", 0) == 1);
    finish_with(setup);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_perfect_crystal_neither_diffuses_nor_relaxes),
        cmocka_unit_test(a_lone_sphere_follows_the_brownian_clock),
        cmocka_unit_test(free_flight_has_the_msd_of_a_large_system),
        cmocka_unit_test(a_late_start_equals_a_later_equilibration),
        cmocka_unit_test(older_sums_that_mean_the_same_are_kept),
        cmocka_unit_test(structure_is_averaged_over_time_and_not_over_samples),
        cmocka_unit_test(ageing_is_flagged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
