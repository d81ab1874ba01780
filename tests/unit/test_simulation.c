/* The public interface. tests/e2e/test_install.py compares it with `quench run`. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include <quench/quench.h>

static const char job[] = "model: {type: square-well, lambda: [0.1, 0.2]}\n"
                          "system: {particles: 30, packing_fraction: 0.1, temperature: 0.4}\n"
                          "run: {sweeps: 60, samples: 3, frames: 2}\n";
static const char *const one_point[] = {"lambda=0.2", NULL};

static struct quench_simulation *start(size_t replica)
{
    struct quench_error error;
    struct quench_simulation *run;
    if (quench_simulation_open(job, one_point, replica, &run, &error) != QUENCH_OK)
        fail_msg("%s", error.message);
    return run;
}

static double energy_by_brute_force(const struct quench_frame *frame)
{
    double bonds = 0;
    for (size_t i = 0; i < frame->count; i++) {
        for (size_t j = 0; j < i; j++) {
            double squared = 0;
            for (int k = 0; k < 3; k++)
                squared +=
                    pow(remainder(frame->position[i][k] - frame->position[j][k], frame->box[k]), 2);
            bonds += squared <= 1.2 * 1.2;
        }
    }
    return -bonds / (double)frame->count;
}

static void each_sample_describes_its_frame(void **state)
{
    (void)state;
    struct quench_error error;
    struct quench_simulation *run = start(0);
    for (size_t k = 0; k <= 3; k++) {
        assert_int_equal(quench_simulation_samples(run), k + 1);
        assert_int_equal(quench_simulation_is_finished(run), k == 3);
        assert_int_equal(isnan(quench_simulation_value(run, "regime", 0)) == 0, k == 3);
        assert_true(quench_simulation_value(run, "sweeps", QUENCH_LATEST) == 20.0 * (double)k);
        assert_true(quench_simulation_value(run, "energy", k) ==
                    energy_by_brute_force(quench_simulation_frame(run)));
        assert_true(isnan(quench_simulation_value(run, "energy", k + 1)));
        assert_int_equal(quench_simulation_advance(run, &error), QUENCH_OK);
    }
    assert_int_equal(quench_simulation_samples(run), 4);
    quench_simulation_close(run);
}

static void arrays_names_and_parameters_can_be_read(void **state)
{
    (void)state;
    struct quench_error error;
    struct quench_simulation *run = start(0);
    assert_int_equal(quench_simulation_finish(run, &error), QUENCH_OK);
    size_t count;
    double particles = 0;
    const double *sizes = quench_simulation_values(run, "cluster_size_counts", 0, &count);
    for (size_t k = 0; k < count; k++)
        particles += (double)(k + 1) * sizes[k];
    assert_true(particles == 30);
    assert_true(isnan(quench_simulation_value(run, "cluster_size_counts", 0)));
    assert_null(quench_simulation_values(run, "enrgy", 0, &count));
    assert_string_equal(quench_simulation_name(run, 0), "time");
    assert_null(quench_simulation_name(run, 9999));
    assert_string_equal(quench_simulation_units(run, "time"), "t0");
    assert_true(quench_simulation_parameter(run, "method.step") == 0.4);
    assert_true(isnan(quench_simulation_parameter(run, "run.spacing")));
    quench_simulation_close(run);
}

static void simulations_do_not_disturb_each_other(void **state)
{
    (void)state;
    struct quench_error error;
    struct quench_simulation *runs[] = {start(0), start(1), start(0)};
    assert_int_equal(quench_simulation_finish(runs[2], &error), QUENCH_OK);
    for (int k = 0; k < 6; k++)
        assert_int_equal(quench_simulation_advance(runs[k % 2], &error), QUENCH_OK);
    const void *expected = quench_simulation_frame(runs[2])->position;
    assert_memory_equal(quench_simulation_frame(runs[0])->position, expected, 90 * sizeof(double));
    assert_memory_not_equal(quench_simulation_frame(runs[1])->position, expected, sizeof(double));
    for (int k = 0; k < 3; k++)
        quench_simulation_close(runs[k]);
}

static void bad_jobs_give_no_simulation(void **state)
{
    (void)state;
    static const struct {
        const char *overrides[3], *words;
    } cases[] = {{{NULL}, "model.lambda has 2 values"},
                 {{"lamda=1"}, "did you mean"},
                 {{"lambda=3"}, "too small for the range"},
                 {{"lambda=0.1", "start=absent.xyz"}, "cannot read absent.xyz"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        struct quench_error error;
        struct quench_simulation *run;
        assert_int_equal(quench_simulation_open(job, cases[k].overrides, 0, &run, &error),
                         QUENCH_BAD_INPUT);
        assert_null(run);
        assert_non_null(strstr(error.message, cases[k].words));
    }
}

static void assert_same_frames(const struct quench_simulation *one,
                               const struct quench_simulation *other)
{
    assert_memory_equal(quench_simulation_frame(one)->position,
                        quench_simulation_frame(other)->position, 30 * sizeof(double[3]));
}

static void a_steered_run_can_be_stopped_saved_and_analysed(void **state)
{
    (void)state;
    struct quench_error error;
    struct quench_simulation *source = start(0), *run, *clone, *damaged;
    int stop = 0;
    const struct quench_input input = {
        .job = job, .overrides = one_point, .start = quench_simulation_frame(source)};
    assert_int_equal(
        quench_simulation_create(&input, &(struct quench_control){&stop, 0}, &run, &error),
        QUENCH_OK);
    quench_simulation_close(source);
    assert_int_equal(quench_simulation_advance_by(run, QUENCH_SWEEPS, 7, &error), QUENCH_OK);
    assert_int_equal(quench_simulation_set_temperature(run, -1, &error), QUENCH_BAD_INPUT);
    assert_int_equal(quench_simulation_set_temperature(run, 0.2, &error), QUENCH_OK);
    assert_int_equal(quench_simulation_clone(run, &clone, &error), QUENCH_OK);
    assert_int_equal(quench_simulation_advance_by(clone, QUENCH_SWEEPS, 93, &error), QUENCH_OK);
    stop = 1;
    assert_int_equal(quench_simulation_advance_by(run, QUENCH_SWEEPS, 93, &error), QUENCH_STOPPED);
    while (quench_simulation_resume(run, &error) == QUENCH_STOPPED)
        continue;
    assert_same_frames(run, clone);

    struct quench_array array;
    struct quench_analysis *analysis;
    assert_int_equal(quench_simulation_array(run, "frame_positions", &array, &error), QUENCH_OK);
    assert_true(array.rank == 3 && array.dimensions[0].length == 3 &&
                array.dimensions[1].length == 30);
    assert_int_equal(
        quench_analysis_create(quench_simulation_frame(run), 1.2, NULL, NULL, &analysis, &error),
        QUENCH_OK);
    assert_int_equal(quench_analysis_array(analysis, "bonds", &array, &error), QUENCH_OK);
    assert_true(-array.values[0] / 30 == energy_by_brute_force(quench_simulation_frame(run)));
    quench_analysis_close(analysis);

    void *bytes;
    size_t size;
    assert_int_equal(quench_simulation_save(run, &bytes, &size, &error), QUENCH_OK);
    ((char *)bytes)[size / 2] ^= 1;
    assert_int_equal(quench_simulation_restore(bytes, size, NULL, &damaged, &error),
                     QUENCH_BAD_INPUT);
    assert_null(damaged);
    quench_free(bytes);
    quench_simulation_close(run);
    quench_simulation_close(clone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_sample_describes_its_frame),
        cmocka_unit_test(arrays_names_and_parameters_can_be_read),
        cmocka_unit_test(simulations_do_not_disturb_each_other),
        cmocka_unit_test(bad_jobs_give_no_simulation),
        cmocka_unit_test(a_steered_run_can_be_stopped_saved_and_analysed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
