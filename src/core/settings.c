#include "core/settings.h"

#include <math.h>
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

static void assign_number(struct quench_value *value, double number)
{
    value->is_set = true;
    value->number = number;
    value->is_preset = preset_number(value->parameter) == number;
}

static void assign_text(struct quench_value *value, const char *text)
{
    const struct quench_parameter *parameter = value->parameter;
    value->is_set = true;
    value->text = text;
    value->is_preset = parameter->preset && strcmp(parameter->preset, text) == 0;
    for (size_t k = 0; parameter->choices && parameter->choices[k]; k++)
        if (strcmp(parameter->choices[k], text) == 0)
            value->number = (double)k;
}

int quench_settings_declare(struct quench_settings *settings, const struct quench_parameter *table,
                            struct quench_error *error)
{
    for (const struct quench_parameter *row = table; row && row->key; row++) {
        if (quench_settings_find(settings, row->key))
            continue;
        if (settings->count == QUENCH_MAX_SETTINGS)
            return quench_fail(error, "more than %d parameters apply", QUENCH_MAX_SETTINGS);
        struct quench_value *value = &settings->values[settings->count++];
        *value = (struct quench_value){.parameter = row, .number = NAN, .text = ""};
        if (row->preset && is_numeric(row))
            assign_number(value, preset_number(row));
        else if (row->preset)
            assign_text(value, row->preset);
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

double quench_number(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = quench_settings_find(settings, key);
    return value && value->is_set ? value->number : NAN;
}

const char *quench_text(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = quench_settings_find(settings, key);
    return value && value->is_set ? value->text : "";
}

bool quench_is_set(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = quench_settings_find(settings, key);
    return value && value->is_set;
}

bool quench_is_given(const struct quench_settings *settings, const char *key)
{
    const struct quench_value *value = quench_settings_find(settings, key);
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
        assign_number(value, number);
}

void quench_set_text(struct quench_settings *settings, const char *key, const char *text)
{
    struct quench_value *value = quench_settings_find(settings, key);
    if (value)
        assign_text(value, text);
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
    for (size_t k = 0; k < settings->count; k++) {
        const struct quench_value *value = &settings->values[k];
        if (!value->is_set || (value->is_preset && value->knot_count == 0) ||
            strncmp(value->parameter->key, "run.", 4) == 0)
            continue;
        struct quench_key key = value_key(value);
        for (int w = 0; w < 4; w++)
            sum.word[w] += key.word[w];
    }
    return sum;
}
