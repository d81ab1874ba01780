/* Parameter tables, and the values that one grid point gives them. The tables drive parsing,
 * validation, `quench help`, the reference in docs/ and the result file's metadata. */
#ifndef QUENCH_CORE_SETTINGS_H
#define QUENCH_CORE_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include <quench/error.h>

#include "core/random.h"

enum quench_kind {
    QUENCH_REAL,
    QUENCH_INTEGER, /* held exactly in a double */
    QUENCH_CHOICE,  /* one of `choices`; the number is its index */
    QUENCH_TEXT,
    QUENCH_WORDS, /* a list that is no axis, held as words with single spaces between */
    QUENCH_FILE,  /* a text file's path, relative to the job file */
};

enum {
    QUENCH_REQUIRED = 1,
    QUENCH_ABOVE_MIN = 2, /* the lower bound itself is not allowed */
    QUENCH_SCHEDULED = 4, /* may be a piecewise-linear function of time */
    QUENCH_PER_PAIR = 8,  /* a model's key that model.pairs may give to a pair of species */
};

enum { QUENCH_KEY_SIZE = 64, QUENCH_MAX_PLACEHOLDERS = 4 };

/* A table ends with a row whose key is NULL. A part of a key that is in capitals is a placeholder
 * for names of the user's: "model.species.NAME.fraction". PAIR stands for two names, as in "A-B",
 * in the order of strcmp, or for "others". Such *nested* keys have values only where given. */
struct quench_parameter {
    const char *key; /* with its section: "model.lambda" */
    enum quench_kind kind;
    const char *unit;
    const char *preset;  /* the default, as a user would write it; NULL if derived or required */
    const char *derived; /* or, in words, what a `resolve` callback fills in: "2 lambda" */
    double min, max;     /* for numbers */
    const char *const *choices; /* lower case, ending with NULL */
    unsigned flags;
    const char *help;
};

/* Pointers are borrowed, from the job or from constants. */
struct quench_value {
    const struct quench_parameter *parameter;
    bool is_set;
    bool is_given;  /* by the user */
    bool is_preset; /* equal to the table's `preset`, whether given or not */
    double number;  /* for a schedule, its value at time 0 */
    const char *text;
    const char *content;      /* QUENCH_FILE: the whole file as UTF-8 with \n line ends */
    struct quench_key digest; /* non-zero: stands for a file's numbers, whatever its path */
    const double (*knots)[2]; /* a schedule's (time, value), ascending; constant beyond the ends */
    size_t knot_count;
};

enum { QUENCH_MAX_SETTINGS = 128 };

/* One value for each parameter that applies to a grid point. Nested keys may be thousands, so the
 * job keeps their values: `nested_at` gives one of them, or NULL if this point has none. */
struct quench_settings {
    size_t count;
    struct quench_value values[QUENCH_MAX_SETTINGS];
    const struct quench_value *(*nested_at)(const struct quench_settings *settings, size_t index);
    const void *job;
    size_t point, model, nested_count;
};

static inline bool quench_key_is_nested(const char *key)
{
    return strchr(key, '.') != strrchr(key, '.');
}

/* Whether a key fits a row's. If so, `names` (which may be NULL) gets what its placeholders are. */
bool quench_key_match(const char *pattern, const char *key, char (*names)[QUENCH_KEY_SIZE]);

/* Every value in turn, the nested ones last and in the order written; then NULL. Start at 0. */
const struct quench_value *quench_settings_next(const struct quench_settings *settings, size_t *at);

/* Adds the parameters that are not there yet, each at its preset or unset. */
int quench_settings_declare(struct quench_settings *settings, const struct quench_parameter *table,
                            struct quench_error *error);

/* NULL if the key does not apply, or is nested. As with strchr, the result is as writable as the
 * argument. */
struct quench_value *quench_settings_find(const struct quench_settings *settings, const char *key);

double quench_number(const struct quench_settings *settings, const char *key);    /* NaN if unset */
const char *quench_text(const struct quench_settings *settings, const char *key); /* "" if unset */
bool quench_is_set(const struct quench_settings *settings, const char *key);
bool quench_is_given(const struct quench_settings *settings, const char *key);
bool quench_is_choice(const struct quench_settings *settings, const char *key, const char *choice);

/* These do nothing where the key does not apply, so a model may speak for any method. */
void quench_set_number(struct quench_settings *settings, const char *key, double number);
void quench_set_text(struct quench_settings *settings, const char *key, const char *text);
void quench_default_number(struct quench_settings *settings, const char *key, double number);
void quench_default_text(struct quench_settings *settings, const char *key, const char *text);

/* A row's value when nothing is given, and the two ways to change one. */
struct quench_value quench_value_preset(const struct quench_parameter *row);
void quench_value_set_number(struct quench_value *value, double number);
void quench_value_set_text(struct quench_value *value, const char *text);

/* The number at a time: interpolated for a schedule, else constant. */
double quench_value_at(const struct quench_value *value, double time);

/* A hash of all that decides a trajectory, the seed and replica aside: the resolved values
 * outside the `run` section, in any order. Values at their presets are left out, so that a new
 * parameter with a preset leaves the keys of stored work as they are. */
struct quench_key quench_settings_key(const struct quench_settings *settings);

#endif
