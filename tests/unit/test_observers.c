/* The observers that read counters and series, and where each observer applies. */
#include <math.h>
#include <stdlib.h>

#include "mc/method.h"
#include "observe/declare.h"
#include "support/frame_support.h"

extern const struct quench_observer quench_observer_acceptance, quench_observer_clusters,
    quench_observer_energy, quench_observer_group_sizes, quench_observer_msd,
    quench_observer_nucleation, quench_observer_regime, quench_observer_signatures;

static struct watch watch;

static double seen(const char *name, size_t sample)
{
    return quench_record_get(&watch.record, name, sample);
}

static void measure(const struct quench_observer *observer, void *state, size_t index,
                    const struct quench_snapshot *snapshot)
{
    struct quench_sample sample = {index, snapshot, NULL};
    must(observer->measure(&watch.subject, state, &sample, &watch.record, &error));
}

static void acceptance_survives_a_restart_and_counters_past_32_bits(void **unused)
{
    (void)unused;
    const struct quench_observer *observer = &quench_observer_acceptance;
    const uint64_t many = UINT64_C(1) << 33;
    void *state;
    watch_open(&watch, 10, 1.1);
    watch.subject.traits = QUENCH_ATTEMPTS;
    watch_declare(&watch, observer);
    must(quench_record_allocate(&watch.record, 3, &error));
    must(observer->create(&watch.subject, &state, &error));
    measure(observer, state, 0, &(struct quench_snapshot){0});
    measure(observer, state, 1,
            &(struct quench_snapshot){.moves = 4 * many, .accepted = 2 * many, .collective = many});
    struct quench_archive archive = {0};
    must(observer->transfer(state, &archive, &error));
    observer->destroy(state);
    must(observer->create(&watch.subject, &state, &error));
    archive.loading = true;
    must(observer->transfer(state, &archive, &error));
    measure(
        observer, state, 2,
        &(struct quench_snapshot){.moves = 12 * many, .accepted = 3 * many, .collective = many});
    assert_true(isnan(seen("acceptance", 0)));
    assert_true(seen("acceptance", 1) == 0.5 && seen("collective_acceptance", 1) == 0.25);
    assert_true(seen("acceptance", 2) == 0.125 && seen("collective_acceptance", 2) == 0);
    observer->destroy(state);
    free(archive.bytes);
    quench_record_free(&watch.record);
}

static void group_sizes_are_binned_between_samples(void **unused)
{
    (void)unused;
    const struct quench_observer *observer = &quench_observer_group_sizes;
    static const double tallies[3][5] = {{0}, {1e10, 3, 4, 0, 1}, {1e10 + 2, 3, 5, 1, 2}};
    struct quench_archive archive = {0};
    watch_open(&watch, 5, 1.1);
    watch.subject.traits = QUENCH_GROUPS;
    watch_declare(&watch, observer);
    must(quench_record_allocate(&watch.record, 3, &error));
    for (size_t s = 0; s < 3; s++) {
        struct quench_snapshot snapshot = {.tallies = {{"group_sizes", tallies[s], 5}},
                                           .tally_count = 1};
        void *state;
        must(observer->create(&watch.subject, &state, &error));
        archive.loading = true;
        if (s > 0)
            must(observer->transfer(state, &archive, &error));
        measure(observer, state, s, &snapshot);
        free(archive.bytes);
        archive = (struct quench_archive){0};
        must(observer->transfer(state, &archive, &error));
        observer->destroy(state);
    }
    static const double bins[3][3] = {{0}, {1e10, 7, 1}, {2, 1, 2}};
    assert_memory_equal(quench_record_at(&watch.record, "group_size_histogram", 0), bins,
                        sizeof bins);
    assert_memory_equal(quench_record_at(&watch.record, "group_size_counts", 0), tallies[2],
                        sizeof tallies[2]);
    assert_true(isnan(seen("mean_group_size", 0)) && seen("mean_group_size", 2) == 14.0 / 5);
    free(archive.bytes);
    quench_record_free(&watch.record);
}

static void energy_and_msd_are_means_over_particles(void **unused)
{
    (void)unused;
    double displacement[2][3] = {{1, 2, 2}, {0, -100, 0}};
    struct quench_snapshot snapshot = {
        .frame.count = 2, .displacement = displacement, .energy = -6};
    watch_open(&watch, 2, 1.1);
    watch.subject.traits = QUENCH_DISPLACEMENTS;
    watch_declare(&watch, &quench_observer_energy);
    watch_declare(&watch, &quench_observer_msd);
    must(quench_record_allocate(&watch.record, 2, &error));
    measure(&quench_observer_energy, NULL, 0, &snapshot);
    measure(&quench_observer_msd, NULL, 0, &snapshot);
    snapshot.other.count = 4;
    measure(&quench_observer_energy, NULL, 1, &snapshot);
    assert_true(seen("energy", 0) == -3 && seen("energy", 1) == -1 && seen("msd", 0) == 5004.5);
    quench_record_free(&watch.record);
}

struct history {
    double lambda, yield[3], liquid[3], last_555, last_bonds;
    const char *regime;
    double nucleation_time;
};

static void summarise(const struct history *history)
{
    const struct quench_observer *observers[] = {
        &quench_observer_signatures, &quench_observer_nucleation, &quench_observer_regime};
    watch_open(&watch, 1000, 1 + history->lambda);
    watch_declare(&watch, &quench_observer_clusters);
    for (int k = 0; k < 3; k++)
        watch_declare(&watch, observers[k]);
    must(quench_declare_series(&watch.record, "time", "t0", "time", &error));
    must(quench_record_allocate(&watch.record, 5, &error));
    for (size_t s = 0; s < 3; s++) {
        quench_record_put(&watch.record, "time", s, 10 * (double)s);
        quench_record_put(&watch.record, "crystal_yield", s, history->yield[s]);
        quench_record_put(&watch.record, "n_200", s, history->liquid[s]);
    }
    quench_record_put(&watch.record, "n_323", 2, 0.2);
    quench_record_put(&watch.record, "n_434", 2, 0.1);
    quench_record_put(&watch.record, "n_545", 2, 0.1);
    quench_record_put(&watch.record, "n_555", 2, history->last_555);
    quench_record_put(&watch.record, "bonds", 2, history->last_bonds);
    for (int k = 0; k < 3; k++)
        must(observers[k]->summarise(&watch.subject, NULL, 3, &watch.record, &error));
}

/* The first five follow the example points of Haxton, Hedges and Whitelam (2015). */
static void histories_fall_into_their_regimes(void **unused)
{
    (void)unused;
    static const struct history histories[] = {
        {0.03, {0, 0, 0}, {0, 0.04, 0.04}, 0, 760, "gas", NAN},
        {0.03, {0, 0.1, 0.89}, {0, 0.18, 0.27}, 0, 4600, "one-step", 20},
        {0.03, {0, 0.7, 0.9}, {0, 0.46, 0.27}, 0, 4600, "two-step", 10},
        {0.2, {0, 0.3, 0.33}, {0, 0.7, 0.65}, 0.1, 4000, "liquid", NAN},
        {0.27, {0, 0.3, 0.3}, {0, 0.6, 0.25}, 1.2, 4600, "gel", NAN},
        {0.1, {0, 0.8, 0.1}, {0, 0.3, 0.1}, 0, 900, "gas", 10},
        {0.27, {0, 0, 0}, {0, 0, 0.1}, 0, 9000, "gas", NAN},
        {1.0, {0, 0, 0}, {0, 0, 0.1}, 0, 9000, "unclassified", NAN},
        {0.5, {0, 0, 0}, {0, 0, 0.1}, 0, 1200, "gas", NAN},
    };
    for (size_t h = 0; h < sizeof histories / sizeof *histories; h++) {
        const struct history *history = &histories[h];
        summarise(history);
        const char *word = quench_record_find(&watch.record, "regime")->output.flag_meanings;
        for (int k = 0; k < (int)seen("regime", 0); k++)
            word += strcspn(word, " ") + 1;
        assert_memory_equal(word, history->regime, strlen(history->regime));
        assert_true(seen("n_200_max", 0) == fmax(history->liquid[1], history->liquid[2]));
        assert_true(seen("nucleated", 0) == !isnan(history->nucleation_time));
        assert_true(isnan(history->nucleation_time)
                        ? isnan(seen("nucleation_time", 0))
                        : seen("nucleation_time", 0) == history->nucleation_time);
        quench_record_free(&watch.record);
    }
}

static int declare_signatures(const char *words, struct quench_error *error)
{
    quench_record_free(&watch.record);
    watch_open(&watch, 10, 1.1);
    quench_settings_declare(&watch.system.settings, quench_observer_signatures.parameters, error);
    quench_set_text(&watch.system.settings, "run.signatures", words);
    return quench_observer_signatures.declare(&watch.subject, &watch.record, error);
}

static void further_signatures_are_named_or_refused(void **unused)
{
    (void)unused;
    must(declare_signatures("000 n_433 8_12_8 10-0-0 424 4_3_3", &error));
    static const char *const names[] = {"n_000", "n_433_max", "n_8_12_8", "n_10_0_0", "n_424"};
    for (int k = 0; k < 5; k++)
        assert_non_null(quench_record_find(&watch.record, names[k]));
    assert_int_equal(watch.record.count, 1 + 2 * (11 + 4));
    static const char *const wrong[] = {"421", "8128",    "42",  "4_2", "4__",
                                        "fcc", "1_1_1_1", "245", "343", "99999999999_0_0"};
    for (int k = 0; k < 10; k++) {
        struct quench_error error;
        assert_int_equal(declare_signatures(wrong[k], &error), QUENCH_BAD_INPUT);
        assert_string_equal(error.key, "run.signatures");
        assert_non_null(strstr(error.message, wrong[k]));
    }
    quench_record_free(&watch.record);
}

static void observers_apply_only_where_they_make_sense(void **unused)
{
    (void)unused;
    const struct quench_observer *observers[] = {
        &quench_observer_clusters, &quench_observer_signatures, &quench_observer_regime,
        &quench_observer_msd, &quench_observer_acceptance};
    static const struct {
        enum quench_form form;
        unsigned traits;
        const char *applies;
    } cases[] = {
        {QUENCH_WELL, QUENCH_ATTEMPTS | QUENCH_DISPLACEMENTS, "yyyyy"},
        {QUENCH_SMOOTH, QUENCH_COLLISIONS | QUENCH_DISPLACEMENTS, "yy-y-"},
        {QUENCH_LATTICE, QUENCH_ATTEMPTS, "y---y"},
        {QUENCH_PATCHY, QUENCH_ATTEMPTS, "----y"},
        {QUENCH_WELL, QUENCH_ATTEMPTS | QUENCH_TWO_BOXES, "----y"},
    };
    for (int c = 0; c < 5; c++) {
        watch_open(&watch, 10, 1.1);
        watch.system.potential.form = cases[c].form;
        watch.subject.traits = cases[c].traits;
        for (int k = 0; k < 5; k++)
            assert_int_equal(observers[k]->applies(&watch.subject), cases[c].applies[k] == 'y');
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(acceptance_survives_a_restart_and_counters_past_32_bits),
        cmocka_unit_test(group_sizes_are_binned_between_samples),
        cmocka_unit_test(energy_and_msd_are_means_over_particles),
        cmocka_unit_test(histories_fall_into_their_regimes),
        cmocka_unit_test(further_signatures_are_named_or_refused),
        cmocka_unit_test(observers_apply_only_where_they_make_sense),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
