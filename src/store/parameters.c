#include "store/parameters.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/text.h"

struct builder {
    FILE *stream;
    char *text;
    size_t size;
    bool has_entries;
};

static bool begin(struct builder *builder)
{
    *builder = (struct builder){0};
    builder->stream = open_memstream(&builder->text, &builder->size);
    if (builder->stream)
        fputc('{', builder->stream);
    return builder->stream != NULL;
}

static void put_key(struct builder *builder, const char *key, int size)
{
    fprintf(builder->stream, "%s\n\"%.*s\": ", builder->has_entries ? "," : "", size, key);
    builder->has_entries = true;
}

static void put_entry(struct builder *builder, struct quench_resolved entry)
{
    put_key(builder, entry.key, entry.key_size);
    fwrite(entry.value, 1, (size_t)entry.value_size, builder->stream);
}

/* The copy gives back the stream's spare room, which counts when there are 1e5 of them. */
static char *finish(struct builder *builder)
{
    fputs("\n}", builder->stream);
    char *text = fclose(builder->stream) == 0 && builder->text ? strdup(builder->text) : NULL;
    free(builder->text);
    return text;
}

static void put_number(FILE *stream, double number)
{
    char text[QUENCH_NUMBER_SIZE];
    if (isfinite(number))
        fputs(quench_format_number(number, text), stream);
    else
        fputs(isnan(number) ? "NaN" : number > 0 ? "Infinity" : "-Infinity", stream);
}

static void put_word(FILE *stream, const char *word)
{
    fputc('"', stream);
    for (const unsigned char *at = (const unsigned char *)word; *at; at++) {
        if (*at < ' ' || *at == '"' || *at == '\\')
            fprintf(stream, "\\u%04x", *at);
        else
            fputc(*at, stream);
    }
    fputc('"', stream);
}

static void put_value(FILE *stream, const struct quench_value *value)
{
    enum quench_kind kind = value->parameter->kind;
    for (size_t k = 0; k < value->knot_count; k++) {
        fputs(k == 0 ? "[[" : ", [", stream);
        put_number(stream, value->knots[k][0]);
        fputs(", ", stream);
        put_number(stream, value->knots[k][1]);
        fputc(']', stream);
    }
    if (value->knot_count > 0)
        fputc(']', stream);
    else if (!value->is_set)
        fputs("null", stream);
    else if (kind == QUENCH_INTEGER && isfinite(value->number))
        fprintf(stream, "%.0f", value->number);
    else if (kind == QUENCH_INTEGER || kind == QUENCH_REAL)
        put_number(stream, value->number);
    else
        put_word(stream, value->text);
}

char *quench_parameters_format(const struct quench_settings *settings)
{
    struct builder builder;
    if (!begin(&builder))
        return NULL;
    const struct quench_value *value;
    for (size_t at = 0; (value = quench_settings_next(settings, &at));) {
        put_key(&builder, value->parameter->key, (int)strlen(value->parameter->key));
        put_value(builder.stream, value);
    }
    return finish(&builder);
}

bool quench_parameters_next(const char **cursor, struct quench_resolved *entry)
{
    const char *line = strchr(*cursor, '\n');
    if (!line || line[1] != '"')
        return false;
    const char *key = line + 2, *quote = strchr(key, '"'), *end = strchr(key, '\n');
    if (!quote || !end || end - quote < 4)
        return false;
    *cursor = end;
    const char *value = quote + 3;
    end -= end[-1] == ',';
    *entry = (struct quench_resolved){key, value, (int)(quote - key), (int)(end - value)};
    return true;
}

bool quench_parameters_match(const char *text, struct quench_resolved like,
                             struct quench_resolved *entry)
{
    while (quench_parameters_next(&text, entry))
        if (entry->key_size == like.key_size &&
            memcmp(entry->key, like.key, (size_t)like.key_size) == 0)
            return true;
    return false;
}

bool quench_parameters_hold(const char *text, struct quench_resolved entry)
{
    struct quench_resolved found;
    return quench_parameters_match(text, entry, &found) && found.value_size == entry.value_size &&
           memcmp(found.value, entry.value, (size_t)entry.value_size) == 0;
}

static bool find(const char *text, const char *key, struct quench_resolved *entry)
{
    struct quench_resolved like = {.key = key, .key_size = (int)strlen(key)};
    return quench_parameters_match(text, like, entry);
}

double quench_parameters_number(const char *text, const char *key)
{
    struct quench_resolved entry;
    if (!find(text, key, &entry))
        return NAN;
    char *end;
    double number = strtod(entry.value, &end);
    return end == entry.value ? NAN : number;
}

bool quench_parameters_word(const char *text, const char *key, char *word, size_t size)
{
    struct quench_resolved entry;
    if (!find(text, key, &entry) || entry.value[0] == 'n')
        return false;
    int quoted = entry.value[0] == '"';
    size_t length = 0;
    for (int at = quoted; at < entry.value_size - quoted && length + 1 < size; at++) {
        char letter = entry.value[at];
        if (letter == '\\' && at + 5 < entry.value_size) {
            letter = (char)strtol((char[]){entry.value[at + 4], entry.value[at + 5], 0}, NULL, 16);
            at += 5;
        }
        word[length++] = letter;
    }
    word[length] = '\0';
    return true;
}

char *quench_parameters_select(const char *text, const char *other, bool held)
{
    struct builder builder;
    if (!begin(&builder))
        return NULL;
    for (struct quench_resolved entry; quench_parameters_next(&text, &entry);)
        if (quench_parameters_hold(other, entry) == held)
            put_entry(&builder, entry);
    return finish(&builder);
}

char *quench_parameters_merge(const char *first, const char *second)
{
    struct builder builder;
    if (!begin(&builder))
        return NULL;
    for (struct quench_resolved entry; quench_parameters_next(&first, &entry);)
        put_entry(&builder, entry);
    for (struct quench_resolved entry; quench_parameters_next(&second, &entry);)
        put_entry(&builder, entry);
    return finish(&builder);
}
