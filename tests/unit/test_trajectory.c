/* The driver: resuming from any step, and the timetable of a lengthened run. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "analysis/maps.h"
#include "support/setup.h"
#include "trajectory/trajectory.h"

static struct quench_error error;

static struct quench_setup *make_setup(const char *method, const char *run)
{
    return quench_test_setup("{model: {type: square-well, lambda: 0.2}, method: {type: %s},"
                             " system: {particles: 60, packing_fraction: 0.2, temperature: 0.3},"
                             " run: {%s}}",
                             method, run);
}

static void assert_records_equal(const struct quench_record *a, const struct quench_record *b)
{
    assert_int_equal(a->count, b->count);
    for (size_t c = 0; c < a->count; c++) {
        size_t size = a->columns[c].width * (a->columns[c].output.is_series ? a->samples : 1);
        for (size_t k = 0; k < size; k++) {
            double x = a->columns[c].values[k], y = b->columns[c].values[k];
            if (x != y && !(isnan(x) && isnan(y)))
                fail_msg("%s[%zu]: %g and %g", a->columns[c].output.name, k, x, y);
        }
    }
}

static void reopen(struct quench_trajectory *run, const struct quench_setup *setup, int status)
{
    struct quench_checkpoint checkpoint = {0};
    assert_int_equal(quench_trajectory_save(run, &checkpoint, &error), QUENCH_OK);
    quench_trajectory_close(run);
    for (int k = 0; k < QUENCH_SECTION_COUNT; k++)
        checkpoint.sections[k].loading = true;
    assert_int_equal(quench_trajectory_open(run, setup, NULL, 3, &error), QUENCH_OK);
    assert_int_equal(quench_trajectory_load(run, &checkpoint, &error), status);
    quench_checkpoint_free(&checkpoint);
}

static void resuming_at_every_step_changes_nothing(void **state)
{
    (void)state;
    for (int m = 0; m < 2; m++) {
        struct quench_setup *setup =
            make_setup(m ? "spmc" : "vmmc", "sweeps: 150, samples: 7, frames: 3, spacing: log");
        struct quench_trajectory whole, broken;
        assert_int_equal(quench_trajectory_open(&whole, setup, NULL, 3, &error), QUENCH_OK);
        assert_int_equal(quench_trajectory_finish(&whole, &error), QUENCH_OK);
        assert_int_equal(whole.snapshot.moves, 150 * 60);
        assert_int_equal(quench_trajectory_open(&broken, setup, NULL, 3, &error), QUENCH_OK);
        size_t steps = 0;
        for (; !broken.is_finished; steps++) {
            reopen(&broken, setup, QUENCH_OK);
            assert_int_equal(quench_trajectory_step(&broken, &error), QUENCH_OK);
        }
        assert_true(steps > 30);
        assert_records_equal(&whole.outputs.record, &broken.outputs.record);
        assert_records_equal(&whole.outputs.frames, &broken.outputs.frames);
        quench_trajectory_close(&whole);
        quench_trajectory_close(&broken);
        quench_test_setup_free(setup);
    }
}

static void a_longer_run_forgets_the_verdict_and_refuses_other_times(void **state)
{
    (void)state;
    struct quench_setup *first = make_setup("vmmc", "sweeps: 20, samples: 2");
    struct quench_setup *longer = make_setup("vmmc", "sweeps: 40, samples: 4");
    struct quench_setup *other = make_setup("vmmc", "sweeps: 40, samples: 2");
    struct quench_trajectory run;
    assert_int_equal(quench_trajectory_open(&run, first, NULL, 3, &error), QUENCH_OK);
    assert_int_equal(quench_trajectory_finish(&run, &error), QUENCH_OK);
    assert_false(isnan(quench_record_get(&run.outputs.record, "regime", 0)));
    reopen(&run, longer, QUENCH_OK);
    assert_true(isnan(quench_record_get(&run.outputs.record, "regime", 0)));
    assert_true(quench_record_get(&run.outputs.record, "sweeps", 2) == 20);
    reopen(&run, other, QUENCH_FAILED);
    assert_non_null(strstr(error.message, "other times"));
    quench_trajectory_close(&run);
    quench_test_setup_free(first);
    quench_test_setup_free(longer);
    quench_test_setup_free(other);
}

static void assert_extends(const struct quench_instants *new, const struct quench_instants *old,
                           double old_end)
{
    assert_true(new->count >= old->count);
    for (size_t k = 0; k < new->count; k++) {
        assert_true(k < old->count ? new->at[k].time == old->at[k].time
                                   : new->at[k].time >= old_end);
        assert_true(k == 0 || new->at[k].time >= new->at[k - 1].time);
    }
}

static void any_lengthening_keeps_every_instant(void **state)
{
    (void)state;
    struct quench_random random = quench_random_open((struct quench_key){{5}}, "stages");
    for (int trial = 0; trial < 40; trial++) {
        struct quench_manifest manifest = {0};
        struct quench_timetable old = {0};
        for (double sweeps = 1, end = 0; manifest.stage_count < 5;) {
            char run[128];
            sweeps += ceil(3 * sweeps * quench_random_uniform(&random));
            snprintf(run, sizeof run, "sweeps: %g, samples: %zu, frames: %zu, spacing: %s", sweeps,
                     1 + quench_random_below(&random, 9), quench_random_below(&random, 4),
                     quench_random_below(&random, 2) ? "log" : "linear");
            struct quench_setup *setup = make_setup("vmmc", run);
            struct quench_timetable new = {0};
            quench_stage_of(setup, manifest.stages[manifest.stage_count++]);
            assert_int_equal(quench_timetable_make(&new, setup, &manifest, &error), QUENCH_OK);
            assert_extends(&new.samples, &old.samples, end);
            assert_extends(&new.frames, &old.frames, end);
            assert_true(new.samples.at[new.samples.count - 1].sweeps == sweeps);
            end = setup->subject.end.time;
            quench_timetable_free(&old);
            old = new;
            quench_test_setup_free(setup);
        }
        quench_timetable_free(&old);
    }
}

static void maps_leave_out_what_is_missing(void **state)
{
    (void)state;
    struct quench_statistic mean =
        quench_map_combine(QUENCH_MAP_MEAN, (double[]){1, NAN, 2, 6}, NULL, 4);
    assert_true(fabs(mean.value - 3) < 1e-14 && fabs(mean.error - sqrt(7.0 / 3)) < 1e-14);
    mean = quench_map_combine(QUENCH_MAP_MEAN, (double[]){NAN, 2}, NULL, 2);
    assert_true(mean.value == 2 && isnan(mean.error));
    assert_true(isnan(quench_map_combine(QUENCH_MAP_SUM, (double[]){NAN}, NULL, 1).value));
    assert_true(quench_map_combine(QUENCH_MAP_SUM, (double[]){1, 0, NAN, 1}, NULL, 4).value == 2);
    assert_true(
        quench_map_combine(QUENCH_MAP_MODE, (double[]){4, 2, 0, 4, NAN, 2}, NULL, 6).value == 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resuming_at_every_step_changes_nothing),
        cmocka_unit_test(a_longer_run_forgets_the_verdict_and_refuses_other_times),
        cmocka_unit_test(any_lengthening_keeps_every_instant),
        cmocka_unit_test(maps_leave_out_what_is_missing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
