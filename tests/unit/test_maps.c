/* From replicas to the numbers of a map. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/maps.h"
#include "core/random.h"

static void assert_near(double found, double expected)
{
    assert_true(fabs(found - expected) <= 1e-12 * fabs(expected));
}

static double error_of(const double *values, const double *errors, size_t count)
{
    return quench_map_combine(QUENCH_MAP_MEAN, values, errors, count).error;
}

static void an_error_is_the_larger_of_two_estimates(void **state)
{
    (void)state;
    const double close[] = {1.0002, 0.9998}, own[] = {0.007, 0.007};
    assert_near(error_of(close, own, 2), 0.007 / sqrt(2));
    assert_near(error_of(close, own, 1), 0.007);
    assert_near(error_of((double[]){1, 2}, own, 2), 0.5);
    assert_near(error_of(close, (double[]){NAN, 0.007}, 2), 0.007 / sqrt(2));
    assert_near(error_of((double[]){1, NAN}, (double[]){0.1, 5}, 2), 0.1);
    assert_true(isnan(error_of(close, (double[]){NAN}, 1)));
}

static void flags_are_counted_and_ties_marked(void **state)
{
    (void)state;
    struct quench_random random = quench_random_open((struct quench_key){{1}}, "flags");
    for (int trial = 0; trial < 1000; trial++) {
        double flags[6];
        size_t votes[4] = {0}, best = 0, winners = 0;
        for (size_t k = 0; k < 6; k++) {
            size_t flag = quench_random_below(&random, k ? 5 : 4);
            flags[k] = flag < 4 ? (double)flag : NAN;
            votes[flag % 4] += flag < 4;
        }
        for (size_t flag = 0; flag < 4; flag++)
            best = votes[flag] > votes[best] ? flag : best;
        for (size_t flag = 0; flag < 4; flag++)
            winners += votes[flag] == votes[best];
        struct quench_statistic found = quench_map_combine(QUENCH_MAP_MODE, flags, NULL, 6);
        assert_true(found.value == (double)best && found.support == (double)votes[best]);
        assert_true(found.tied == (winners > 1));
    }
}

static void a_rate_leaves_out_replicas_that_never_waited(void **state)
{
    (void)state;
    const double exposures[] = {10, 30, 0, NAN};
    struct quench_statistic rate =
        quench_map_combine(QUENCH_MAP_RATE, (double[]){1, 0, 1, 1}, exposures, 4);
    assert_true(rate.value == 0.025 && rate.error == 0.025 && isnan(rate.bound));
    rate = quench_map_combine(QUENCH_MAP_RATE, (double[]){0, 0, 1, 1}, exposures, 4);
    assert_true(rate.value == 0 && isnan(rate.error) && rate.bound == 0.075 && rate.support == 2);
    assert_true(isnan(quench_map_combine(QUENCH_MAP_RATE, (double[]){1}, exposures + 2, 1).value));
}

/* Runs of length 1/2 at a rate of 1 miss 61% of the events, and the mean time of the others would
 * give a rate of 4.4. The estimate's own bias is of order 1/REPLICAS, a third of the tolerance. */
static void a_rate_allows_for_runs_without_an_event_and_its_error_covers(void **state)
{
    (void)state;
    enum { REPLICAS = 400, TRIALS = 1000 };
    struct quench_random random = quench_random_open((struct quench_key){{2}}, "waits");
    double mean = 0, covered = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double events[REPLICAS], exposures[REPLICAS];
        for (size_t k = 0; k < REPLICAS; k++) {
            double wait = -log(1 - quench_random_uniform(&random));
            events[k] = wait < 0.5;
            exposures[k] = fmin(wait, 0.5);
        }
        struct quench_statistic rate =
            quench_map_combine(QUENCH_MAP_RATE, events, exposures, REPLICAS);
        mean += rate.value / TRIALS;
        covered += fabs(rate.value - 1) < rate.error;
    }
    assert_true(fabs(mean - 1) < 4 / sqrt(TRIALS * REPLICAS * (1 - exp(-0.5))));
    assert_true(fabs(covered / TRIALS - 0.683) < 4 * sqrt(0.683 * 0.317 / TRIALS));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_error_is_the_larger_of_two_estimates),
        cmocka_unit_test(flags_are_counted_and_ties_marked),
        cmocka_unit_test(a_rate_leaves_out_replicas_that_never_waited),
        cmocka_unit_test(a_rate_allows_for_runs_without_an_event_and_its_error_covers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
