#include "campaign/conflicts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
#include "store/parameters.h"
#include "trajectory/outputs.h"
#include "trajectory/timetable.h"

enum { MOST_DIFFERENCES = 5, DETAILS_SIZE = 560, KEYS_SIZE = 4096 };

static const char measure_key[] = "run.measure";

static bool declares(const struct quench_observer *observer, const char *key)
{
    const struct quench_parameter *row = observer->parameters;
    while (row && row->key && strcmp(row->key, key) != 0)
        row++;
    return row && row->key;
}

/* Thresholds that only sort finished series may change: the tasks are summarised again. */
static bool is_summary_key(const char *key)
{
    bool found = false;
    for (const struct quench_observer *const *each = quench_observers; *each; each++)
        if (declares(*each, key)) {
            if ((*each)->measure || (*each)->probe)
                return false;
            found = true;
        }
    return found;
}

bool quench_defines_trajectory(const char *key)
{
    return strncmp(key, "run.", 4) != 0 || strcmp(key, "run.seed") == 0;
}

static bool defines_measuring(const char *key)
{
    return !quench_defines_trajectory(key) && !quench_is_stage_key(key) &&
           !quench_is_neutral_key(key) && !is_summary_key(key);
}

/* B2 follows from the other values, so it is news only beside the temperature. */
static bool is_derived(const char *key, const char *stored, const char *now)
{
    return strcmp(key, "system.reduced_b2") == 0 &&
           quench_parameters_number(stored, "system.temperature") ==
               quench_parameters_number(now, "system.temperature");
}

static void describe(const char *key, struct quench_resolved was, struct quench_resolved is,
                     char *details)
{
    quench_append(details, DETAILS_SIZE, "\n  %s is %.*s there and %.*s here", key,
                  was.value_size < 60 ? was.value_size : 60, was.value,
                  is.value_size < 60 ? is.value_size : 60, is.value);
}

/* Whether it counts that only one of two jobs has this key. Any other key may merely be newer than
 * the stored job's release. */
static bool is_optional(const char *key)
{
    return quench_key_is_nested(key) || strcmp(key, "rate.target") == 0;
}

/* `excused` holds keys, each between two spaces. `details` may be NULL. A plain key that one side
 * lacks belongs to another release or model, but a nested one was left out there. */
static size_t differences(const char *stored, const char *now, quench_key_filter *chosen,
                          const char *excused, char *details)
{
    const struct quench_resolved unset = {.value = "not given", .value_size = 9};
    size_t count = 0;
    for (int is_new = 0; is_new < 2; is_new++) {
        const char *cursor = is_new ? now : stored, *other = is_new ? stored : now;
        for (struct quench_resolved own, match; quench_parameters_next(&cursor, &own);) {
            char key[QUENCH_NAME_SIZE], spaced[QUENCH_NAME_SIZE + 2];
            snprintf(key, sizeof key, "%.*s", own.key_size, own.key);
            snprintf(spaced, sizeof spaced, " %s ", key);
            if (is_new && !is_optional(key))
                continue;
            bool is_shared = quench_parameters_match(other, own, &match);
            bool differs =
                is_shared ? !is_new && !quench_parameters_hold(other, own) : is_optional(key);
            if (!differs || !chosen(key) || strstr(excused, spaced) || is_derived(key, stored, now))
                continue;
            if (details && count < MOST_DIFFERENCES)
                describe(key, is_new ? unset : own,
                         is_new      ? own
                         : is_shared ? match
                                     : unset,
                         details);
            count++;
        }
    }
    return count;
}

size_t quench_count_differences(const char *stored, const char *now, quench_key_filter *chosen)
{
    return differences(stored, now, chosen, "", NULL);
}

int quench_conflict(const struct quench_source *source, const char *what, const char *details,
                    struct quench_error *error)
{
    return quench_refuse(
        error, "", "the job conflicts with %s: %s%s\n%s", source->name, what, details,
        source->is_foreign
            ? "Change the job to match, or leave out this --reuse."
            : "Nothing was changed. Make the job match, with any --set that it had; or choose "
              "another output with -o, and name the old one with --reuse to take over the tasks "
              "that still fit; or discard the stored work with --fresh.");
}

int quench_conflict_over(const struct quench_tasks *grid, const struct quench_point *point,
                         const struct quench_source *source, const struct quench_point *stored,
                         quench_key_filter *chosen, const char *what, struct quench_error *error)
{
    char *was = quench_manifest_parameters(source->manifest, stored);
    char *now = quench_manifest_parameters(&grid->manifest, point);
    char details[DETAILS_SIZE] = "";
    if (was && now && differences(was, now, chosen, "", details) == 0 &&
        chosen == quench_defines_trajectory)
        quench_append(details, sizeof details,
                      "\n  a file that it reads has changed: system.start or model.file");
    free(was);
    free(now);
    return quench_conflict(source, what, details, error);
}

static bool has_observer(const struct quench_outputs *outputs,
                         const struct quench_observer *observer)
{
    for (size_t k = 0; k < outputs->observer_count; k++)
        if (outputs->observers[k] == observer)
            return true;
    return false;
}

/* Lists the keys that concern only observers which one of two runs has and the other lacks. */
static void excuse_keys(const struct quench_outputs *was, const struct quench_outputs *is,
                        char *keys)
{
    bool both_probe = false; /* the observers that probe share their times */
    for (size_t k = 0; k < is->observer_count; k++)
        both_probe |= is->observers[k]->probe && has_observer(was, is->observers[k]);
    quench_append(keys, KEYS_SIZE, " %s ", measure_key);
    for (const struct quench_observer *const *each = quench_observers; *each; each++) {
        if (has_observer(was, *each) == has_observer(is, *each) || ((*each)->probe && both_probe))
            continue;
        for (const struct quench_parameter *row = (*each)->parameters; row && row->key; row++) {
            bool is_common = false;
            for (size_t k = 0; k < is->observer_count; k++)
                is_common |=
                    has_observer(was, is->observers[k]) && declares(is->observers[k], row->key);
            if (!is_common)
                quench_append(keys, KEYS_SIZE, "%s ", row->key);
        }
    }
}

/* Lists the keys that may differ because run.measure does; none if the longer of the two runs
 * lacks an output of the shorter. */
static int excuse_measures(struct quench_tasks *grid, size_t point, const char *stored,
                           double stored_end, char *keys, struct quench_error *error)
{
    struct quench_setup setup;
    struct quench_outputs was = {0}, is = {0};
    char words[512] = "";
    int status = quench_tasks_setup(grid, point, &setup, error);
    if (status == QUENCH_OK)
        status = quench_outputs_declare(&is, &setup, false, error);
    struct quench_value *measure = quench_settings_find(&setup.system.settings, measure_key);
    if (status == QUENCH_OK && measure) {
        measure->is_set = measure->is_given =
            quench_parameters_word(stored, measure_key, words, sizeof words);
        measure->text = words;
        struct quench_error ignored; /* the job's other keys may not suit the stored measures */
        quench_outputs_declare(&was, &setup, false, &ignored);
    }
    bool is_longer = grid->manifest.points[point].end > stored_end, lacks = false;
    const struct quench_record *shorter = is_longer ? &was.record : &is.record;
    for (size_t c = 0; c < shorter->count && isfinite(stored_end); c++)
        lacks |= !quench_record_find(is_longer ? &is.record : &was.record,
                                     shorter->columns[c].output.name);
    if (status == QUENCH_OK && !lacks)
        excuse_keys(&was, &is, keys);
    quench_outputs_free(&was);
    quench_outputs_free(&is);
    quench_setup_free(&setup);
    return status;
}

int quench_check_measuring(struct quench_tasks *grid, size_t point,
                           const struct quench_source *source, const char *stored,
                           double stored_end, struct quench_error *error)
{
    double end = grid->manifest.points[point].end;
    char *now = quench_manifest_parameters(&grid->manifest, &grid->manifest.points[point]);
    char excused[KEYS_SIZE] = "", details[DETAILS_SIZE] = "";
    int status = now ? QUENCH_OK : quench_out_of_memory(error);
    if (status == QUENCH_OK &&
        (quench_is_later(end, stored_end) || quench_is_later(stored_end, end)) &&
        quench_count_differences(stored, now, defines_measuring) > 0)
        status = excuse_measures(grid, point, stored, stored_end, excused, error);
    if (status == QUENCH_OK && differences(stored, now, defines_measuring, excused, details) > 0)
        status = quench_conflict(
            source,
            strstr(details, measure_key)
                ? "run.measure can only be added to, and only when the run is lengthened;"
                : "the stored samples were measured with other settings;",
            details, error);
    free(now);
    return status;
}
