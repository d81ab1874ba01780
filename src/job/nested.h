/* Keys with the user's own names in them, such as model.species.A.fraction. */
#ifndef QUENCH_JOB_NESTED_H
#define QUENCH_JOB_NESTED_H

#include "job/job_parts.h"

enum { QUENCH_MAX_NESTED_KEYS = 10000 };

/* Whether a name is a nested key or the start of one: "species", "model.pairs.A-B.epsilon".
 * `section` is where it stands, or NULL. */
bool quench_starts_nested_key(const char *section, const char *name);

/* The whole key of such a name, with each pair in order. */
void quench_nested_key(const char *name, char key[QUENCH_KEY_SIZE]);

/* Adds an entry, with a row of its own, for each key at or under such a name. */
int quench_nested_read(struct quench_pool *pool, const struct quench_node *name,
                       const struct quench_node *node, struct quench_entries *entries,
                       struct quench_error *error);

#endif
