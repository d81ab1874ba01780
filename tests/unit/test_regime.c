/* Verdicts on recorded series. The values are those of real runs, rounded. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "observe/declare.h"
#include "support/frame_support.h"

extern const struct quench_observer quench_observer_nucleation, quench_observer_regime;

enum { MOST_SAMPLES = 8 };

struct history {
    const char *regime;
    double nucleation_time, lambda, temperature, packing;
    const char *series; /* "name=1,2,3 ...": a series keeps its last value, and others are NaN */
};

static struct watch watch;

static double seen(const char *name)
{
    return quench_record_get(&watch.record, name, 0);
}

static size_t fill(const char *text)
{
    static const char *const names[][2] = {
        {"fc", "crystal_yield"},  {"ordered", "ordered_fraction"},
        {"lsc", "lsc_particles"}, {"n200", "n_200"},
        {"poly", "n_323"},        {"wraps", "percolates"},
        {"n", "largest_cluster"}, {"rg", "largest_cluster_gyration"},
        {"u", "energy"},          {"kept", "neighbour_survival"}};
    static const char *const others[] = {"time", "bonds", "n_434", "n_545", "n_555"};
    for (size_t k = 0; k < 15; k++)
        quench_declare_series(&watch.record, k < 10 ? names[k][1] : others[k - 10], "1", "");
    must(quench_record_allocate(&watch.record, MOST_SAMPLES, &error));
    size_t samples = 2;
    for (char *end; *text; text += strspn(text, " ")) {
        size_t k = 0, length = strcspn(text, "=");
        while (k < 9 && (strlen(names[k][0]) != length || strncmp(names[k][0], text, length) != 0))
            k++;
        text += length;
        double value = NAN;
        for (size_t s = 0; s < MOST_SAMPLES; s++) {
            if (*text == '=' || *text == ',') {
                value = strtod(text + 1, &end);
                text = end;
                samples = s < samples ? samples : s + 1;
            }
            quench_record_put(&watch.record, names[k][1], s, value);
        }
    }
    for (size_t s = 0; s < MOST_SAMPLES; s++) {
        quench_record_put(&watch.record, "time", s, 1000 * (double)s);
        quench_record_put(&watch.record, "bonds", s,
                          -1000 * quench_record_get(&watch.record, "energy", s));
        for (size_t k = 2; k < 5; k++)
            quench_record_put(&watch.record, others[k], s, 0);
    }
    return samples;
}

static void check(const struct history *histories, size_t count)
{
    static const struct quench_parameter temperature[] = {
        {.key = "system.temperature", .kind = QUENCH_REAL, .min = 0, .max = 1000}, {0}};
    for (const struct history *history = histories; history < histories + count; history++) {
        double volume = 1000 * M_PI / 6 / history->packing;
        watch_open(&watch, 1000, 1 + history->lambda);
        for (int k = 0; k < 3; k++)
            watch.system.box[k] = cbrt(volume);
        must(quench_settings_declare(&watch.system.settings, temperature, &error));
        quench_set_number(&watch.system.settings, "system.temperature", history->temperature);
        watch_declare(&watch, &quench_observer_nucleation);
        watch_declare(&watch, &quench_observer_regime);
        size_t samples = fill(history->series);
        must(quench_observer_nucleation.summarise(&watch.subject, NULL, samples, &watch.record,
                                                  &error));
        must(
            quench_observer_regime.summarise(&watch.subject, NULL, samples, &watch.record, &error));
        const char *word = quench_record_find(&watch.record, "regime")->output.flag_meanings;
        for (int k = 0; k < (int)seen("regime"); k++)
            word += strcspn(word, " ") + 1;
        if (strncmp(word, history->regime, strlen(history->regime)) != 0)
            fail_msg("%s is %.12s, not %s", history->series, word, history->regime);
        bool has_nucleated = !isnan(history->nucleation_time);
        double waited = has_nucleated ? history->nucleation_time : 1000 * (double)(samples - 1);
        assert_true(seen("nucleated") == has_nucleated);
        assert_true(has_nucleated ? seen("nucleation_time") == waited
                                  : isnan(seen("nucleation_time")));
        must_be_near(seen("nucleation_exposure"), volume * waited, 1e-3);
        quench_record_free(&watch.record);
    }
}

#define CHECK(histories) check(histories, sizeof(histories) / sizeof *(histories))

/* Haxton, Hedges and Whitelam (2015), Figs. 6 to 11. In the second, the crystal's surface ends
 * with as many 200 bonds as a liquid has. */
static void the_papers_points_fall_as_in_the_paper(void **state)
{
    (void)state;
    static const struct history histories[] = {
        {"gas", NAN, 0.03, 0.32, 0.1, "fc=0 ordered=0 n200=.04 poly=0 u=-.76 kept=0"},
        {"one-step", 4000, 0.03, 0.3, 0.1,
         "fc=0,.1,.3,.5,.72,.89 ordered=0,.1,.3,.5,.75,.95 n200=0,.18,.2,.3,.36 u=-1,-2,-3,-4"},
        {"two-step", 2000, 0.03, 0.28, 0.1,
         "fc=0,.14,.7,.9 ordered=0,.11,.7,.97 n200=0,.46,.3 u=0,-2.2,-4.6"},
        {"liquid", NAN, 0.2, 0.54, 0.1,
         "fc=.3 ordered=0 n200=.7 poly=.44 u=-3.2 kept=.06 wraps=0 n=900 rg=5"},
        {"gel", NAN, 0.27, 0.3, 0.1,
         "fc=.3 ordered=0 n200=.1 poly=3.3 u=-4.6 kept=.8 wraps=1 n=1000"},
    };
    CHECK(histories);
}

static void other_states_have_true_names(void **state)
{
    (void)state;
    static const struct history histories[] = {
        {"amorphous-drop", NAN, 0.27, 0.48, 0.1,
         "fc=.54 ordered=0 n200=.3 poly=1.7 u=-4.2 kept=.2 wraps=0 n=990 rg=5.2"},
        {"liquid", NAN, 0.27, 0.42, 0.19, /* a cylinder that touches f_c = 0.7 */
         "fc=.3,.72,.58 ordered=0,.02,0 n200=.3 poly=2.7 u=-4.8 kept=.3 wraps=1 n=1000"},
        {"partly-crystalline", NAN, 0.1, 0.25, 0.1, "fc=0,.65 ordered=0,.6 n200=.4 poly=.5 u=-4"},
        {"gel", NAN, 0.1, 0.12, 0.1,
         "fc=.23 ordered=0 n200=.3 poly=1.2 u=-3.1 kept=.97 wraps=1 n=1000"},
        {"aggregates", NAN, 0.1, 0.1, 0.01,
         "fc=0 ordered=0 n200=.1 poly=.5 u=-2 kept=1 wraps=0 n=30 rg=2"},
        {"gas", NAN, 1, 100, 0.1, "fc=0 ordered=0 n200=.4 poly=.5 u=-3 kept=0"},
        {"fluid", NAN, 0.27, 5, 0.3, "fc=.1 ordered=0 n200=.7 poly=.2 u=-2 kept=0"},
        {"liquid", NAN, 1, 2, 0.1, "fc=0 ordered=0 n200=.1 poly=0 u=-9 kept=0"},
        {"unclassified", NAN, 1, 2.7, 0.15, "fc=0 ordered=0 n200=.1 poly=0 u=-5.5 kept=0"},
        {"fluid", NAN, 0.27, 5, 0.55, "fc=.9 ordered=.01 n200=.2 poly=3 u=-5 kept=.9"},
        {"gel", NAN, 0.05, 0.1, 0.5, "fc=.2 ordered=0 n200=.4 poly=1 u=-4 kept=1"},
        {"gas", 1000, 0.1, 0.5, 0.1, "fc=0,.8,.1 ordered=0,.8,0 n200=.1 poly=0 u=-.9 kept=0"},
    };
    CHECK(histories);
}

static void a_pathway_is_named_only_if_it_was_seen(void **state)
{
    (void)state;
    static const struct history histories[] = {
        {"crystal", 1000, 0.07, 0.36, 0.1, "fc=0,.9 ordered=0,.96 n200=0,.24 u=0,-4.7"},
        {"crystal", 1000, 0.07, 0.36, 0.1, "fc=0,.71,.9 ordered=0,.73,.96 n200=0,.39,.24 u=0,-4.1"},
        {"crystal", 0, 0.35, 0.35, 0.1, "fc=.01 ordered=1 n200=0 u=-6"}, /* bcc from the start */
        {"crystal", 2000, 0.1, 1, 0.52, "fc=.8,.9 ordered=0,.4,.8 n200=.5 u=-3"},
    };
    CHECK(histories);
}

static void samples_without_the_newer_series_are_judged_by_the_older(void **state)
{
    (void)state;
    static const struct history histories[] = {
        {"two-step", 2000, 0.07, 0.36, 0.1,
         "fc=0,.1,.71,.9 lsc=0,40,640,840 ordered=nan,nan,nan,.96 n200=0,.6,.3 u=0,-2.6,-4"},
        {"amorphous-drop", NAN, 0.27, 0.42, 0.1,
         "fc=0,.72,.6 lsc=0 ordered=nan,nan,0 n200=.3 poly=2.2 u=-4.5 wraps=0 n=1000 rg=5"},
        {"unclassified", NAN, 0.27, 0.42, 0.1, "fc=.6 lsc=0 n200=.3 poly=2.2 u=-4.5 n=1000"},
        {"unclassified", NAN, 0.27, 0.42, 0.19, "fc=.6 ordered=0 poly=2.7 u=-4.8 wraps=1 n=1000"},
        {"gel", NAN, 0.27, 0.3, 0.1, "fc=.2 ordered=0 poly=3.3 u=-4.3 wraps=1 n=1000"},
    };
    CHECK(histories);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_points_fall_as_in_the_paper),
        cmocka_unit_test(other_states_have_true_names),
        cmocka_unit_test(a_pathway_is_named_only_if_it_was_seen),
        cmocka_unit_test(samples_without_the_newer_series_are_judged_by_the_older),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
