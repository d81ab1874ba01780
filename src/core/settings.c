#include "core/settings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"

static bool is_numeric(const struct quench_parameter *parameter)
{
    return parameter->kind == QUENCH_REAL || parameter->kind == QUENCH_INTEGER;
}

/* NaN if it has none. */
static double preset_number(const struct quench_parameter *parameter)
{
    double number;
    return parameter->preset && quench_is_number(parameter->preset, &number) ? number : NAN;
}

void quench_value_set_number(struct quench_value *value, double number)
{
    value->is_set = true;
    value->number = number;
    value->is_preset = preset_number(value->parameter) == number;
}

void quench_value_set_text(struct quench_value *value, const char *text)
{
    const struct quench_parameter *parameter = value->parameter;
    value->is_set = true;
    value->text = text;
    value->is_preset = parameter->preset && strcmp(parameter->preset, text) == 0;
    for (size_t k = 0; parameter->choices && parameter->choices[k]; k++)
        if (strcmp(parameter->choices[k], text) == 0)
            value->number = (double)k;
}

struct quench_value quench_value_preset(const struct quench_parameter *row)
{
    struct quench_value value = {.parameter = row, .number = NAN, .text = ""};
    if (row->preset && is_numeric(row))
        quench_value_set_number(&value, preset_number(row));
    else if (row->preset)
        quench_value_set_text(&value, row->preset);
    return value;
}

int quench_settings_declare(struct quench_settings *settings, const struct quench_parameter *table,
                            struct quench_error *error)
{
    for (const struct quench_parameter *row = table; row && row->key; row++) {
        if (quench_key_is_nested(row->key) || quench_settings_find(settings, row->key))
            continue;
        if (settings->count == QUENCH_MAX_SETTINGS)
            return quench_fail(error, "more than %d parameters apply", QUENCH_MAX_SETTINGS);
        settings->values[settings->count++] = quench_value_preset(row);
    }
    return QUENCH_OK;
}

struct quench_value *quench_settings_find(const struct quench_settings *settings, const char *key)
{
    for (size_t k = 0; k < settings->count; k++)
        if (strcmp(settings->values[k].parameter->key, key) == 0)
            return (struct quench_value *)&settings->values[k];
    return NULL;
}

bool quench_key_match(const char *pattern, const char *key, char (*names)[QUENCH_KEY_SIZE])
{
    for (size_t found = 0;; pattern++, key++) {
        size_t own = strcspn(pattern, "."), length = strcspn(key, ".");
        if (*pattern < 'A' || *pattern > 'Z') {
            if (own != length || strncmp(pattern, key, own) != 0)
                return false;
        } else if (names && found < QUENCH_MAX_PLACEHOLDERS) {
            snprintf(names[found++], QUENCH_KEY_SIZE, "%.*s", (int)length, key);
        }
        pattern += own;
        key += length;
        if (!*pattern || !*key)
            return *pattern == *key;
    }
}

const struct quench_value *quench_settings_next(const struct quench_settings *settings, size_t *at)
{
    if (*at < settings->count)
        return &settings->values[(*at)++];
    const struct quench_value *value = NULL;
    while (!value && *at < settings->count + settings->nested_count)
        value = settings->nested_at(settings, (*at)++ - settings->count);
    return value;
}

static const struct quench_value *find_any(const struct quench_settings *settings, const char *key)
{
    if (!quench_key_is_nested(key))
        return quench_settings_find(settings, key);
    const struct quench_value *value;
    for (size_t at = settings->count; (value = quench_settings_next(settings, &at));)
        if (strcmp(value->parameter->key, key) == 0)
            break;
    return value;
}

double quench_number(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = find_any(settings, key);
    return value && value->is_set ? value->number : NAN;
}

const char *quench_text(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = find_any(settings, key);
    return value && value->is_set ? value->text : "";
}

bool quench_is_set(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = find_any(settings, key);
    return value && value->is_set;
}

bool quench_is_given(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = find_any(settings, key);
    return value && value->is_given;
}

bool quench_is_choice(const struct quench_settings *settings, const char *key, const char *choice)
{
    return strcmp(quench_text(settings, key), choice) == 0;
}

void quench_set_number(struct quench_settings *settings, const char *key, double number)
{
    struct quench_value *value = quench_settings_find(settings, key);
    if (value)
        quench_value_set_number(value, number);
}

void quench_set_text(struct quench_settings *settings, const char *key, const char *text)
{
    struct quench_value *value = quench_settings_find(settings, key);
    if (value)
        quench_value_set_text(value, text);
}

void quench_default_number(struct quench_settings *settings, const char *key, double number)
{
    if (!quench_is_set(settings, key))
        quench_set_number(settings, key, number);
}

void quench_default_text(struct quench_settings *settings, const char *key, const char *text)
{
    if (!quench_is_set(settings, key))
        quench_set_text(settings, key, text);
}

double quench_value_at(const struct quench_value *value, double time)
{
    if (value->knot_count == 0)
        return value->number;
    if (time <= value->knots[0][0])
        return value->knots[0][1];
    for (size_t k = 1; k < value->knot_count; k++) {
        const double *from = value->knots[k - 1], *to = value->knots[k];
        if (time < to[0])
            return from[1] + (to[1] - from[1]) * (time - from[0]) / (to[0] - from[0]);
    }
    return value->knots[value->knot_count - 1][1];
}

static struct quench_key value_key(const struct quench_value *value)
{
    static const struct quench_key none;
    struct quench_key key = quench_key_mix_text(none, value->parameter->key);
    if (memcmp(&value->digest, &none, sizeof none) != 0)
        return quench_key_mix(key, &value->digest, sizeof value->digest);
    if (value->knot_count > 0)
        return quench_key_mix(key, value->knots, value->knot_count * sizeof *value->knots);
    if (is_numeric(value->parameter))
        return quench_key_mix_number(key, value->number);
    return quench_key_mix_text(key, value->content ? value->content : value->text);
}

struct quench_key quench_settings_key(const struct quench_settings *settings)
{
    struct quench_key sum = {{0}};
    const struct quench_value *value;
    for (size_t at = 0; (value = quench_settings_next(settings, &at));) {
        bool is_usual = value->is_preset && !quench_key_is_nested(value->parameter->key);
        if (!value->is_set || (is_usual && value->knot_count == 0) ||
            strncmp(value->parameter->key, "run.", 4) == 0)
            continue;
        struct quench_key key = value_key(value);
        for (int w = 0; w < 4; w++)
            sum.word[w] += key.word[w];
    }
    return sum;
}
