/* Every parameter table, whoever owns it. */
#ifndef QUENCH_JOB_CATALOGUE_H
#define QUENCH_JOB_CATALOGUE_H

#include "job/registry.h"

enum quench_family {
    QUENCH_SECTIONS,
    QUENCH_MODELS,
    QUENCH_STARTS,
    QUENCH_METHODS,
    QUENCH_OBSERVERS
};
enum { QUENCH_FAMILY_COUNT = QUENCH_OBSERVERS + 1 };

/* A section of the job file with its common keys, or a model, start, method or observer. */
struct quench_topic {
    enum quench_family family;
    const char *name, *help;
    const struct quench_parameter *parameters;
};

/* False past the family's last. */
bool quench_topic_at(enum quench_family family, size_t index, struct quench_topic *topic);

/* The index of a name within its family, whatever its capitals; or -1. */
ptrdiff_t quench_topic_find(enum quench_family family, const char *name);

/* The nearest name, or NULL. */
const char *quench_topic_nearest(enum quench_family family, const char *name);

/* "a, b, c" */
void quench_topic_names(enum quench_family family, char *text, size_t size);

/* "model", "start", ... */
const char *quench_family_name(enum quench_family family);

/* The key that picks one of a family ("model.type"), or NULL where all apply. */
const char *quench_family_key(enum quench_family family);

/* A walk through every row of every table; start with it zeroed. A key may come more than once. */
struct quench_walk {
    int family;
    size_t next_topic;
    struct quench_topic topic;
    const struct quench_parameter *row;
};

bool quench_walk_next(struct quench_walk *walk);

/* "lambda" for "model.lambda". */
const char *quench_key_name(const char *key);

bool quench_key_is_in(const char *key, const char *section);

/* The nested keys that a row stands for, such as "model.pairs.PAIR.lambda"; false if none. */
bool quench_row_pattern(const struct quench_parameter *row, char pattern[QUENCH_KEY_SIZE]);

/* Whether a row describes a whole key, nested or not; and the first that does, or NULL. */
bool quench_row_serves(const struct quench_parameter *row, const char *key);
const struct quench_parameter *quench_catalogue_row(const char *key);

/* A key's name in results: "lambda", or "epsilon_A_B" for "model.pairs.A-B.epsilon". */
void quench_key_label(const char *key, char label[QUENCH_KEY_SIZE]);

/* The first row for `name` in a section. Without a section, the name is a whole key, or a short
 * one that a single section has. An unknown name is refused with the nearest key. */
int quench_catalogue_find(const char *section, const char *name,
                          const struct quench_parameter **row, struct quench_error *error);

/* "above 0 and at most 10", "one of linear, log"; "" if anything goes. */
void quench_parameter_bounds(const struct quench_parameter *row, char *text, size_t size);

#endif
