#include "analysis/conditions.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
#include "job/nested.h"
#include "store/parameters.h"

#define SHOWN_PRECISION 1e-5 /* figures print six digits */

enum { VALUE_SIZE = 512 };

struct condition {
    const struct quench_result *result;
    const char *name, *wanted;
    size_t axis;     /* axis_count if the name is no axis */
    const char *key; /* of the parameter, in that case */
    char nested_key[QUENCH_KEY_SIZE];
};

static int identify(struct condition *condition, struct quench_error *error)
{
    const struct quench_result *result = condition->result;
    struct quench_suggestion suggestion = {.word = condition->name};
    for (condition->axis = 0; condition->axis < result->axis_count; condition->axis++) {
        const struct quench_axis *axis = &result->axes[condition->axis];
        if (!strcmp(axis->name, condition->name) || !strcmp(axis->key, condition->name))
            return QUENCH_OK;
        quench_suggest(&suggestion, axis->name);
    }
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);) {
        char column[QUENCH_NAME_SIZE]; /* as CSV and xarray name it: method_type */
        snprintf(column, sizeof column, "%s", condition->key = walk.row->key);
        column[strcspn(column, ".")] = '_';
        if (strcmp(column, condition->name) == 0)
            return QUENCH_OK;
    }
    char *listed = quench_result_has(result, condition->name)
                       ? quench_result_text(result, condition->name, "job_key")
                       : NULL;
    const char *name = listed ? listed : condition->name;
    bool is_nested = quench_starts_nested_key(NULL, name);
    if (is_nested)
        quench_nested_key(name, condition->nested_key);
    free(listed);
    condition->key = condition->nested_key;
    if (is_nested && quench_catalogue_row(condition->key))
        return QUENCH_OK;
    const struct quench_parameter *row;
    int status = quench_catalogue_find(NULL, condition->name, &row, error);
    if (status == QUENCH_OK)
        condition->key = row->key;
    else if (suggestion.best)
        return quench_refuse(error, "", "%s has no axis '%.60s'; did you mean '%s'?", result->path,
                             condition->name, suggestion.best);
    return status;
}

static int value_at(const struct condition *condition, size_t point, char value[VALUE_SIZE],
                    struct quench_error *error)
{
    const struct quench_result *result = condition->result;
    if (condition->axis < result->axis_count) {
        const struct quench_axis *axis = &result->axes[condition->axis];
        size_t k = quench_result_index(result, point, condition->axis);
        if (axis->labels && axis->key[0])
            snprintf(value, VALUE_SIZE, "%s", axis->labels[k]);
        else
            quench_format_number(axis->numbers[k], value);
        return QUENCH_OK;
    }
    char *parameters;
    QUENCH_TRY(quench_result_parameters(result, point, &parameters, error));
    if (!quench_parameters_word(parameters, condition->key, value, VALUE_SIZE))
        snprintf(value, VALUE_SIZE, "unset");
    free(parameters);
    return QUENCH_OK;
}

/* Relative for numbers, so that the nearest value wins where several are within the precision. */
static double mismatch(const char *value, const char *wanted)
{
    double a, b;
    if (strcmp(value, wanted) == 0)
        return 0;
    if (quench_is_number(value, &a) && quench_is_number(wanted, &b))
        return a == b ? 0 : fabs(a - b) / fmax(fabs(a), fabs(b));
    return quench_same_word(value, wanted) ? SHOWN_PRECISION : INFINITY;
}

/* `list` has a space at both ends of each value. */
static void remember(char *list, size_t size, const char *value)
{
    char item[VALUE_SIZE + 2];
    snprintf(item, sizeof item, " %s ", value);
    if (strstr(list, item) || strstr(list, " ... "))
        return;
    quench_append(list, size, "%s", strlen(list) + strlen(item) + 8 < size ? item + 1 : "... ");
}

static int apply(const struct condition *condition, bool *is_chosen, struct quench_error *error)
{
    char value[VALUE_SIZE], present[400] = " ";
    double least = INFINITY;
    for (size_t point = 0; point < condition->result->points; point++) {
        if (!is_chosen[point])
            continue;
        QUENCH_TRY(value_at(condition, point, value, error));
        least = fmin(least, mismatch(value, condition->wanted));
        remember(present, sizeof present, value);
    }
    if (least > SHOWN_PRECISION)
        return quench_refuse(error, "", "no point has %s=%.60s; the values there are: %s",
                             condition->name, condition->wanted, quench_trim(present));
    for (size_t point = 0; point < condition->result->points; point++) {
        if (!is_chosen[point])
            continue;
        QUENCH_TRY(value_at(condition, point, value, error));
        is_chosen[point] = mismatch(value, condition->wanted) <= least;
    }
    return QUENCH_OK;
}

/* A value may hold commas, so it ends only at one that comes before the next key, or last. */
static char *value_end(char *value)
{
    for (char *comma = strchr(value, ','); comma; comma = strchr(comma + 1, ',')) {
        const char *after = comma + 1;
        while (isalnum((unsigned char)*after) || (*after && strchr(" _.", *after)))
            after++;
        if (*after == '=' || !comma[1])
            return comma;
    }
    return NULL;
}

static int choose(const struct quench_result *result, char *list, bool *is_chosen,
                  struct quench_error *error)
{
    for (char *item = list; item && *item;) {
        char *equals = strchr(item, '=');
        if (!equals || equals == item)
            return quench_refuse(error, "", "write KEY=VALUE, as in lambda=0.03, not '%.60s'",
                                 item);
        *equals = '\0';
        char *value = equals + 1, *next = value_end(value);
        if (next)
            *next++ = '\0';
        struct condition condition = {
            .result = result, .name = quench_trim(item), .wanted = quench_trim(value)};
        QUENCH_TRY(identify(&condition, error));
        int status = apply(&condition, is_chosen, error);
        if (status != QUENCH_OK && strchr(value, ','))
            quench_append(error->message, sizeof error->message, "; write decimal points");
        QUENCH_TRY(status);
        item = next;
    }
    return QUENCH_OK;
}

int quench_conditions_apply(const struct quench_result *result, const char *list, bool *is_chosen,
                            struct quench_error *error)
{
    char *copy = strdup(list);
    int status = copy ? choose(result, copy, is_chosen, error) : quench_out_of_memory(error);
    free(copy);
    return status;
}
