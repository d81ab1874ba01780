/* Bad job files: each refusal names the place, the cause and the cure. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/text.h"
#include "job/tree.h"
#include "support/setup.h"

#define WELL "model: {type: square-well, lambda: 0.1}\n"
#define HOT(value) WELL "system:\n  temperature: " value "\n"

static void assert_all_refused(const char *const (*cases)[2])
{
    for (; (*cases)[0]; cases++)
        quench_test_refused((*cases)[1], "%s", (*cases)[0]);
}

static void unknown_names_suggest_the_nearest(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {WELL "system:\n  temprature: 1",
         "job.yaml:3: unknown key 'system.temprature'; did you mean 'system.temperature'?"},
        {WELL "system: {N: 1}", "'system.particles'"},
        {WELL "system: {lambda: 1}", "'model.lambda', under `model:`"},
        {WELL "run: {xyzzy: 1}", "`quench help run`"},
        {WELL "sytem: {}", "job.yaml:2: unknown section 'sytem'; did you mean 'system'?"},
        {WELL "temperature: 1", "indent `temperature:` under `system:`"},
        {"model: {type: squarewell}", "did you mean 'square-well'?"},
        {"model: square-well", "write model: {type: square-well}"},
        {WELL "system: {start: randon}", "did you mean 'random'?"},
        {WELL "run: {spacing: lin}", "one of linear, log; did you mean 'linear'?"},
        {HOT("{from: 1, to: 2, cout: 3}"), "did you mean 'count'?"},
        {WELL "points: [{type: spmc}]", "write model.type or method.type"},
        {WELL "method: {type: spmc, damping: none}", "only to method vmmc"},
        {"model: {type: square-well}", "model.lambda is missing"},
        {"run: {time: 1}", "model.type is missing"},
        {NULL, NULL}};
    assert_all_refused(cases);
}

static void duplicates_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {HOT("1") "  temperature: 2",
         "job.yaml:4: duplicate key 'temperature', given first on line 3"},
        {WELL WELL, "duplicate key 'model'"},
        {HOT("[0.1, 0.2, 1e-1]"), "system.temperature has the duplicate value 0.1"},
        {HOT("[0.3, {from: 0.1, to: 0.5, step: 0.1}]"), "duplicate value 0.3"},
        {WELL "system: {particles: {from: 2, to: 3, count: 5}}", "duplicate value"},
        {WELL "method: {type: [vmmc, VMMC]}", "duplicate value vmmc"},
        {WELL "points:\n- {lambda: 1, step: 2}\n- {step: 2, lambda: 1}", "job.yaml:4: points has"},
        {WELL "points: [{lambda: 1, model.lambda: 2}]", "duplicate key 'model.lambda'"},
        {HOT("[1, 2]") "points: [{temperature: 1}]", "also is an axis"},
        {WELL "system: {density: 0.1, packing_fraction: 0.1}", "keep one"},
        {WELL "run: {time: 1, sweeps: 1}", "keep one"},
        {WELL "---\n" WELL, "job.yaml:3: a second document"},
        {NULL, NULL}};
    assert_all_refused(cases);
}

static void decimal_commas_are_never_misread(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {HOT("0,5"), "job.yaml:3: system.temperature: '0,5' has a comma"},
        {HOT("[1,5, 2,75]"), "decimal comma"},
        {HOT("[0,5]"), "decimal comma"},
        {HOT("[1,05]"), "decimal comma"},
        {HOT("[1,5; 2,5]"), "decimal comma"},
        {HOT("[0.5, 1,5]"), "decimal comma"},
        {HOT("{from: 1,5, to: 2, count: 3}"), "decimal comma"},
        {HOT("{schedule: [[0, 1,5]]}"), "decimal points"},
        {WELL "system: {temperature: 1,5}", "decimal comma"},
        {WELL "system: {particles: [1,000, 2,500]}", "comma"},
        {WELL "system: {particles: 1.000}", "ambiguous"},
        {NULL, NULL}};
    assert_all_refused(cases);
}

static void bad_values_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {HOT(".nan"), "not a finite number"},
        {HOT("[1, .inf]"), "not a finite number"},
        {HOT("0"), "job.yaml:3: system.temperature is 0, but must be above 0"},
        {HOT("\n  - 1\n  - -1"), "job.yaml:5: system.temperature is -1"},
        {HOT(""), "job.yaml:3: system.temperature has no value"},
        {HOT("[]"), "empty list"},
        {HOT("[[0, 1], [2, 3]]"), "{schedule:"},
        {HOT("{from: 1, to: 2}"), "either count or step"},
        {HOT("{from: 1, to: 2, count: 1}"), "at least 2"},
        {HOT("{from: 1, to: 2, step: 0}"), "step must be above 0"},
        {HOT("{from: 0, to: 2, count: 3, spacing: log}"), "above 0"},
        {HOT("{from: 1, to: 2, step: 2, spacing: log}"), "takes a count"},
        {HOT("{schedule: [[5, 1], [5, 2]]}"), "must rise"},
        {HOT("{schedule: [[0, 1], [5, -2]]}"), "is -2, but must be above 0"},
        {WELL "system: {density: {schedule: [[0, 1], [5, 0.5]]}}", "cannot follow a schedule"},
        {WELL "system: {particles: 10.5}", "not a whole number"},
        {WELL "system: {particles: 1e12}", "at most 1e+07"},
        {WELL "run: {seed: [1, 2]}", "set run.replicas"},
        {WELL "points: [{time: 1}]", "same for all points"},
        {WELL "points: [{lambda: [1, 2]}]", "one value in a point"},
        {WELL "points: []", "list of mappings"},
        {NULL, NULL}};
    assert_all_refused(cases);
}

static void bad_syntax_is_explained(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"# nothing\n", "job.yaml is empty"},
        {"2\nX 0 0 0\n", "not a job file"},
        {"model:\n\ttype: square-well", "job.yaml:2: this line is indented with a tab"},
        {HOT("[1, 2") "run:\n  time: 1", "job.yaml:3: not valid YAML"},
        {HOT("1") "  density:0.1\n  particles: 5", "job.yaml:4: not valid YAML"},
        {WELL "system:\n  density:0.1\n  particles: 5", "space after the colon"},
        {HOT("{from:1, to:2}"), "space after the colon"},
        {"```yaml\n" WELL "```", "Markdown fence"},
        {HOT("*nowhere"), "no complete anchor"},
        {HOT("&self [*self]"), "no complete anchor"},
        {NULL, NULL}};
    assert_all_refused(cases);
}

static void absurd_sizes_are_refused(void **state)
{
    (void)state;
    enum { SIZE = 1 << 20 };
    char *text = calloc(SIZE + 2, 1);
    quench_test_refused("nested deeper than the limit of 16", "%s",
                        (char *)memset(text, '[', 9999));
    quench_test_refused("larger than the limit", "%s", (char *)memset(text, '#', SIZE + 1));
    snprintf(text, SIZE, "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n");
    for (int k = 0; k < 40; k++)
        quench_append(text, SIZE, "a%d: &a%d [*a%d, *a%d, *a%d]\n", k + 1, k + 1, k, k, k);
    quench_test_refused("aliases written out", "%s", text);
    text[0] = '\0';
    for (int k = 0; k <= QUENCH_MAX_KEYS; k++)
        quench_append(text, SIZE, "k%d: 1\n", k);
    quench_test_refused("more keys than the limit", "%s", text);
    free(text);
    quench_test_refused("the limit is 1000000", HOT("{from: 1, to: 2, step: 1e-300}"));
    quench_test_refused("job.yaml:4: with this axis the grid has 4e+06 points",
                        HOT("{from: 1, to: 2, count: 2e3}") "  density: {from: 0.1, to: 0.2, "
                                                            "count: 2e3}");
    quench_test_refused("tasks", HOT("{from: 1, to: 2, count: 99}") "run: {replicas: 1e6}");
}

static void bad_overrides_name_themselves(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"model.lambda", "--set model.lambda: write KEY=VALUE"},
                                           {"model.lamda=1", "did you mean 'model.lambda'?"},
                                           {"lambda=0.1,0.2", "go in brackets"},
                                           {"lambda=[1", "--set lambda=[1: not valid YAML"},
                                           {"lambda=99", "--set lambda=99: model.lambda is 99"},
                                           {"temperature=2", "also by --set"}};
    const char *text = WELL "points: [{temperature: 1}]";
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        struct quench_error error;
        struct quench_job *job;
        assert_int_equal(quench_job_parse("job", text, strlen(text), cases[k], 1, &job, &error),
                         QUENCH_BAD_INPUT);
        if (!strstr(error.message, cases[k][1]))
            fail_msg("%s", error.message);
    }
}

static void mutate(char *text, size_t capacity, struct quench_random *random)
{
    static const char *const pieces[] = {"",   "[",    "]",    "{",     "}",   ",",   ": ",
                                         "\n", "  ",   "- ",   "\t",    "\"",  "#",   "-",
                                         "0",  "9",    "e300", "e-300", "nan", "&a ", "*a",
                                         "*p", "<<: ", "\xFF", "? ",    "---", "!x ", "|"};
    const char *piece = pieces[quench_random_below(random, sizeof pieces / sizeof *pieces)];
    size_t length = strlen(text), at = quench_random_below(random, length);
    size_t cut = quench_random_below(random, 3);
    char *tail = strdup(text + (at + cut < length ? at + cut : length));
    snprintf(text + at, capacity - at, "%s%s", piece, tail);
    free(tail);
}

/* Gives whether the job's last point resolves; if so, to sane values. */
static bool resolves(const struct quench_job *job)
{
    struct quench_error error;
    struct quench_settings settings;
    struct quench_setup setup;
    assert_int_equal(quench_job_settings(job, quench_job_point_count(job) - 1, &settings, &error),
                     QUENCH_OK);
    if (quench_setup_resolve(&setup, &settings, NULL, &error) != QUENCH_OK) {
        assert_int_equal(error.status, QUENCH_BAD_INPUT);
        return false;
    }
    assert_true(setup.system.count > 0 && isfinite(setup.system.box[2]));
    assert_true(quench_setup_sample(&setup, 1).time <= setup.subject.end.time);
    quench_setup_free(&setup);
    return true;
}

static void mangled_jobs_are_read_or_refused(void **state)
{
    (void)state;
    const char *sound = "model:\n  type: square-well\n  lambda: &a [0.03, 0.1]\n"
                        "system:\n  particles: 1e3\n  packing_fraction: 0.1\n"
                        "  aspect_z: {from: 1, to: 2, count: 3, spacing: log}\n"
                        "points:\n- &p {temperature: 0.3, method: {type: spmc}}\n"
                        "- {<<: *p, temperature: {schedule: [[0, 0.5], [9, 0.2]]}}\n"
                        "run: {time: 100, samples: 20, spacing: log, signatures: [100]}\n";
    struct quench_random random = quench_random_open((struct quench_key){{1}}, "mangle");
    int accepted = 0, refused = 0;
    for (int trial = 0; trial < 10000; trial++) {
        char text[1024];
        snprintf(text, sizeof text, "%s", sound);
        for (int k = 0; k <= trial % 3; k++)
            mutate(text, sizeof text, &random);
        struct quench_error error;
        struct quench_job *job;
        if (quench_job_parse("job.yaml", text, strlen(text), NULL, 0, &job, &error) == QUENCH_OK) {
            accepted += resolves(job);
            quench_job_free(job);
        } else if (error.status != QUENCH_BAD_INPUT || strncmp(error.message, "job.yaml", 8) != 0) {
            fail_msg("%s\ngave: %s", text, error.message);
        } else {
            refused++;
        }
    }
    assert_true(accepted > 100 && refused > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unknown_names_suggest_the_nearest),
        cmocka_unit_test(duplicates_are_refused),
        cmocka_unit_test(decimal_commas_are_never_misread),
        cmocka_unit_test(bad_values_are_refused),
        cmocka_unit_test(bad_syntax_is_explained),
        cmocka_unit_test(absurd_sizes_are_refused),
        cmocka_unit_test(bad_overrides_name_themselves),
        cmocka_unit_test(mangled_jobs_are_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
