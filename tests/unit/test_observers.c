/* The observers that read counters and series, and where each observer applies. */
#include <math.h>
#include <stdlib.h>

#include "mc/method.h"
#include "observe/declare.h"
#include "support/frame_support.h"

extern const struct quench_observer quench_observer_acceptance, quench_observer_clusters,
    quench_observer_energy, quench_observer_group_sizes, quench_observer_msd,
    quench_observer_signatures;

static struct watch watch;

static double seen(const char *name, size_t sample)
{
    return quench_record_get(&watch.record, name, sample);
}

static void measure(const struct quench_observer *observer, void *state, size_t index,
                    const struct quench_snapshot *snapshot)
{
    struct quench_sample sample = {&watch.subject, state, &watch.record, index, snapshot, NULL};
    must(observer->measure(&sample, &error));
}

static void transfer(const struct quench_observer *observer, void *state,
                     struct quench_archive *archive)
{
    observer->transfer(state, archive);
    must(quench_archive_check(archive, &error));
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
    must(quench_observer_open(observer, &watch.subject, &state, &error));
    measure(observer, state, 0, &(struct quench_snapshot){0});
    measure(observer, state, 1,
            &(struct quench_snapshot){.moves = 4 * many, .accepted = 2 * many, .collective = many});
    struct quench_archive archive = {0};
    transfer(observer, state, &archive);
    quench_observer_close(observer, state);
    must(quench_observer_open(observer, &watch.subject, &state, &error));
    archive.loading = true;
    transfer(observer, state, &archive);
    measure(
        observer, state, 2,
        &(struct quench_snapshot){.moves = 12 * many, .accepted = 3 * many, .collective = many});
    assert_true(isnan(seen("acceptance", 0)));
    assert_true(seen("acceptance", 1) == 0.5 && seen("collective_acceptance", 1) == 0.25);
    assert_true(seen("acceptance", 2) == 0.125 && seen("collective_acceptance", 2) == 0);
    quench_observer_close(observer, state);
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
        must(quench_observer_open(observer, &watch.subject, &state, &error));
        archive.loading = true;
        if (s > 0)
            transfer(observer, state, &archive);
        measure(observer, state, s, &snapshot);
        free(archive.bytes);
        archive = (struct quench_archive){0};
        transfer(observer, state, &archive);
        quench_observer_close(observer, state);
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
    assert_true(seen("msd_centred", 0) == (1 + 102 * 102 + 4) / 4.0);
    quench_record_free(&watch.record);
}

static int declare_signatures(const char *words, struct quench_error *error)
{
    quench_record_free(&watch.record);
    watch_open(&watch, 10, 1.1);
    quench_settings_declare(&watch.system.settings, quench_observer_signatures.parameters, error);
    quench_set_text(&watch.system.settings, "run.signatures", words);
    quench_observer_signatures.declare(&watch.subject, &watch.record);
    return quench_record_check(&watch.record, error);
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
    const struct quench_observer *observers[] = {&quench_observer_clusters,
                                                 &quench_observer_signatures, &quench_observer_msd,
                                                 &quench_observer_acceptance};
    static const struct {
        bool is_on_lattice, is_oriented;
        unsigned traits;
        const char *applies;
    } cases[] = {
        {false, false, QUENCH_ATTEMPTS | QUENCH_DISPLACEMENTS, "yyyy"},
        {false, false, QUENCH_COLLISIONS | QUENCH_DISPLACEMENTS, "yyy-"},
        {true, false, QUENCH_ATTEMPTS, "y--y"},
        {false, true, QUENCH_ATTEMPTS, "y--y"},
        {false, false, QUENCH_ATTEMPTS | QUENCH_TWO_BOXES, "---y"},
    };
    for (int c = 0; c < 5; c++) {
        watch_open(&watch, 10, 1.1);
        watch.system.potential.is_on_lattice = cases[c].is_on_lattice;
        watch.system.potential.body_axes = cases[c].is_oriented ? (const double[3][3]){{0}} : NULL;
        watch.subject.traits = cases[c].traits;
        for (int k = 0; k < 4; k++)
            assert_int_equal(observers[k]->applies(&watch.subject), cases[c].applies[k] == 'y');
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(acceptance_survives_a_restart_and_counters_past_32_bits),
        cmocka_unit_test(group_sizes_are_binned_between_samples),
        cmocka_unit_test(energy_and_msd_are_means_over_particles),
        cmocka_unit_test(further_signatures_are_named_or_refused),
        cmocka_unit_test(observers_apply_only_where_they_make_sense),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
