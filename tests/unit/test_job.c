/* How a job's text becomes a grid. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/text.h"
#include "job/catalogue.h"
#include "job/entry.h"
#include "job/job.h"

#define WELL "model: {type: square-well, lambda: 0.1}\n"

/* The --set arguments follow the text and end with NULL. */
static struct quench_job *parse(const char *text, ...)
{
    const char *overrides[8];
    size_t count = 0;
    va_list arguments;
    va_start(arguments, text);
    while ((overrides[count] = va_arg(arguments, const char *)))
        count++;
    va_end(arguments);
    struct quench_error error;
    struct quench_job *job;
    if (quench_job_parse("in/job.yaml", text, strlen(text), overrides, count, &job, &error))
        fail_msg("%s", error.message);
    return job;
}

static struct quench_value value_at(const struct quench_job *job, size_t point, const char *key)
{
    struct quench_error error;
    struct quench_settings settings;
    assert_int_equal(quench_job_settings(job, point, &settings, &error), QUENCH_OK);
    const struct quench_value *value = quench_settings_find(&settings, key);
    return value ? *value : (struct quench_value){0};
}

static void assert_described(const struct quench_job *job, size_t point, const char *expected)
{
    char text[256];
    quench_job_describe(job, point, text, sizeof text);
    assert_string_equal(text, expected);
}

static void axes_come_in_the_order_written(void **state)
{
    (void)state;
    struct quench_job *job = parse("system:\n  temperature: [0.5, 0.2, 0.3]\n  particles: [1e2]\n"
                                   "model:\n  type: square-well\n  lambda:\n  - 0.1\n  - 0.2\n",
                                   NULL);
    assert_int_equal(quench_job_axis_count(job), 3);
    assert_int_equal(quench_job_point_count(job), 6);
    assert_string_equal(quench_job_axis(job, 2)->key, "model.lambda");
    assert_string_equal(quench_job_axis(job, 2)->units, "sigma");
    assert_null(quench_job_axis(job, 2)->labels);
    assert_described(job, 3, "temperature=0.2, particles=100, lambda=0.2");
    assert_true(value_at(job, 4, "system.temperature").number == 0.3);
    assert_true(value_at(job, 4, "model.lambda").number == 0.1);
    quench_job_free(job);
}

static void assert_same_axis(const char *key, const char *range, const char *list)
{
    char text[2][1024];
    snprintf(text[0], sizeof text[0], "%s=%s", key, range);
    snprintf(text[1], sizeof text[1], "%s=%s", key, list);
    struct quench_job *a = parse(WELL, text[0], NULL), *b = parse(WELL, text[1], NULL);
    assert_int_equal(quench_job_point_count(a), quench_job_point_count(b));
    assert_memory_equal(quench_job_axis(a, 0)->numbers, quench_job_axis(b, 0)->numbers,
                        quench_job_point_count(a) * sizeof(double));
    quench_job_free(a);
    quench_job_free(b);
}

static void ranges_equal_their_lists(void **state)
{
    (void)state;
    assert_same_axis("lambda", "{from: 0.1, to: 0.3, step: 0.1}", "[0.1, 0.2, 0.3]");
    assert_same_axis("lambda", "{from: 0.1, to: 0.39, step: 0.1}", "[0.1,0.2,0.3]");
    assert_same_axis("lambda", "{from: 0.3, to: 0.1, step: 0.1}", "[0.3, 0.2, 0.1]");
    assert_same_axis("lambda", "{from: 0.3, to: 0.3, count: 1}", "[0.3]");
    assert_same_axis("lambda", "[0.03, {from: 0.1, to: 0.2, count: 3}]", "[0.03, 0.1, 0.15, 0.2]");
    assert_same_axis("temperature", "{from: 1e-8, to: 1, count: 5, spacing: Log}",
                     "[1e-8, 1e-6, 1e-4, 0.01, 1]");
    assert_same_axis("particles", "{from: 10, to: 100, count: 3, spacing: log}", "[10,32,100]");
    struct quench_random random = quench_random_open((struct quench_key){{1}}, "ranges");
    for (int trial = 0; trial < 300; trial++) {
        size_t from = 1 + quench_random_below(&random, 999);
        size_t step = 1 + quench_random_below(&random, 99), count = 2 + (size_t)trial % 30;
        char range[128], list[512] = "[";
        for (size_t k = 0; k < count; k++)
            quench_append(list, sizeof list, "%zue-3%s", from + k * step,
                          k + 1 < count ? ", " : "]");
        snprintf(range, sizeof range,
                 trial % 2 ? "{from: %zue-3, to: %zue-3, step: %zue-3}"
                           : "{from: %zue-3, to: %zue-3, count: %zu}",
                 from, from + (count - 1) * step, trial % 2 ? step : count);
        assert_same_axis("temperature", range, list);
    }
}

static void a_key_is_dropped_where_it_does_not_apply(void **state)
{
    (void)state;
    struct quench_job *job = parse("model: {type: [SQUARE-WELL], lambda: 0.1}\n"
                                   "method: {type: [spmc, Vmmc], damping: None}",
                                   NULL);
    assert_described(job, 1, "model_type=square-well, method_type=vmmc");
    assert_string_equal(quench_job_axis(job, 1)->labels[1], "vmmc");
    assert_true(quench_job_axis(job, 1)->numbers[1] == 1);
    assert_null(value_at(job, 0, "method.damping").parameter);
    assert_string_equal(value_at(job, 1, "method.damping").text, "none");
    quench_job_free(job);
}

static void points_form_one_axis(void **state)
{
    (void)state;
    struct quench_job *job = parse(WELL "system: {packing_fraction: 0.1}\n"
                                        "points:\n"
                                        "- &first {lambda: 0.03, system.temperature: 0.28}\n"
                                        "- {system: {temperature: 0.4, density: 0.3}}\n"
                                        "- {lambda: 0.2, <<: *first, replicas: 8}\n"
                                        "method: {type: [vmmc, spmc]}",
                                   NULL);
    assert_string_equal(quench_job_axis(job, 0)->name, "point");
    assert_int_equal(quench_job_point_count(job), 6);
    assert_described(job, 5, "lambda=0.2, temperature=0.28, type=spmc");
    assert_true(value_at(job, 2, "model.lambda").number == 0.1);
    assert_false(value_at(job, 2, "system.packing_fraction").is_set);
    assert_true(value_at(job, 2, "run.replicas").number == 1);
    assert_true(value_at(job, 4, "run.replicas").number == 8);
    assert_string_equal(quench_job_listed_keys(job)[2], "system.density");
    quench_job_free(job);
}

static void overrides_replace_add_and_remove(void **state)
{
    (void)state;
    struct quench_job *job =
        parse(WELL "system: {temperature: [1, 2], packing_fraction: [0.1, 0.2],"
                   " particles: 9}\nrun: {time: 5}",
              "model.lambda=[0.3, 0.4]", "temperature = 3", "run.sweeps=1e3", "density=[0.5]",
              "system.particles=", "step=[0.25]", NULL);
    assert_described(job, 1, "lambda=0.4, density=0.5, step=0.25");
    assert_true(value_at(job, 0, "system.temperature").number == 3);
    assert_true(value_at(job, 0, "run.sweeps").number == 1000);
    assert_false(value_at(job, 0, "run.time").is_set);
    assert_false(value_at(job, 0, "system.particles").is_set);
    quench_job_free(job);
}

static void schedules_words_and_paths_are_read(void **state)
{
    (void)state;
    struct quench_job *job =
        parse(WELL "system:\n  temperature: [0.3, {schedule: [[0, 0.5], [1e3, 0.25]]}]\n"
                   "  start: [\u201CRandom\u201D, a b.xyz, /c.sph]\n\t\n"
                   "run: {signatures: [100, 322]}\n---\n",
              NULL);
    struct quench_value temperature = value_at(job, 3, "system.temperature");
    assert_true(quench_value_at(&temperature, 500) == 0.375);
    assert_described(job, 4, "temperature=schedule 0:0.5 1000:0.25, start=a b.xyz");
    assert_string_equal(value_at(job, 0, "system.start").text, "random");
    assert_string_equal(value_at(job, 1, "system.start").text, "in/a b.xyz");
    assert_string_equal(value_at(job, 2, "system.start").text, "/c.sph");
    assert_string_equal(value_at(job, 0, "run.signatures").text, "100 322");
    quench_job_free(job);
}

static void a_file_is_read_from_beside_the_job(void **state)
{
    (void)state;
    const struct quench_parameter row = {.key = "model.file", .kind = QUENCH_FILE};
    struct quench_node node = {.shape = QUENCH_SCALAR, .text = "gas.xyz", .place = {"job", 3}};
    struct quench_entry entry = {.row = &row, .node = &node};
    struct quench_pool pool = {0};
    struct quench_error error;
    assert_int_equal(quench_entry_read(&pool,
                                       &(struct quench_file_places){.folder = "tests/frames/"},
                                       &entry, &error),
                     QUENCH_OK);
    assert_memory_equal(entry.data->content, "1000\n", 5);
    assert_int_equal(
        quench_entry_read(&pool, &(struct quench_file_places){.folder = ""}, &entry, &error),
        QUENCH_BAD_INPUT);
    assert_non_null(strstr(error.message, "job:3: model.file: cannot read gas.xyz"));
    quench_pool_free(&pool);
}

static void every_table_is_sound(void **state)
{
    (void)state;
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);) {
        const struct quench_parameter *row = walk.row, *first;
        struct quench_error error = {0};
        struct quench_datum preset = {.place.source = "its preset", .text = row->preset};
        bool is_number = row->kind == QUENCH_REAL || row->kind == QUENCH_INTEGER;
        if (is_number && row->preset && quench_is_number(row->preset, &preset.number))
            preset.text = NULL;
        if (quench_catalogue_find(NULL, row->key, &first, &error) || first->kind != row->kind ||
            !row->help || (is_number && !(row->max > row->min)) ||
            (row->kind == QUENCH_CHOICE) != (row->choices != NULL) ||
            (row->preset && quench_datum_check(row, &preset, &error)))
            fail_msg("the row of %s in %s is unsound. %s", row->key, walk.topic.name,
                     error.message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(axes_come_in_the_order_written),
        cmocka_unit_test(ranges_equal_their_lists),
        cmocka_unit_test(a_key_is_dropped_where_it_does_not_apply),
        cmocka_unit_test(points_form_one_axis),
        cmocka_unit_test(overrides_replace_add_and_remove),
        cmocka_unit_test(schedules_words_and_paths_are_read),
        cmocka_unit_test(a_file_is_read_from_beside_the_job),
        cmocka_unit_test(every_table_is_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
