/* A grid point's resolved parameters as text: a flat JSON object with one entry a line, so that
 * Python reads it with json.loads and C without a parser. Functions that return text allocate it,
 * and give NULL when memory runs out. */
#ifndef QUENCH_STORE_PARAMETERS_H
#define QUENCH_STORE_PARAMETERS_H

#include "core/settings.h"

/* Parts of a text; neither ends with a NUL. The value is JSON, with its quotes. */
struct quench_resolved {
    const char *key, *value;
    int key_size, value_size;
};

char *quench_parameters_format(const struct quench_settings *settings);

/* Start the cursor at the text. False after the last entry. */
bool quench_parameters_next(const char **cursor, struct quench_resolved *entry);

/* Finds the entry with the same key as `like`. */
bool quench_parameters_match(const char *text, struct quench_resolved like,
                             struct quench_resolved *entry);

/* Whether the text holds this entry, key and value alike. */
bool quench_parameters_hold(const char *text, struct quench_resolved entry);

/* NaN if the key is absent or no number. */
double quench_parameters_number(const char *text, const char *key);

/* A word without its quotes, or a number as it is written. False if it is absent or unset. */
bool quench_parameters_word(const char *text, const char *key, char *word, size_t size);

/* The entries of `text` that `other` holds too, or those that it does not. */
char *quench_parameters_select(const char *text, const char *other, bool held);

/* All entries of two texts that have no key in common. */
char *quench_parameters_merge(const char *first, const char *second);

#endif
