/* YAML as a tree of bounded size, whose nodes know where they were written. */
#ifndef QUENCH_JOB_TREE_H
#define QUENCH_JOB_TREE_H

#include "core/error.h"
#include "job/pool.h"

enum {
    QUENCH_MAX_NESTING = 16,
    QUENCH_MAX_NODES = 1000000, /* with aliases written out */
    QUENCH_MAX_KEYS = 4096,     /* in one mapping; 64 species make 2080 pairs */
    QUENCH_MAX_ANCHORS = 256,
};

enum quench_node_shape { QUENCH_NOTHING, QUENCH_SCALAR, QUENCH_LIST, QUENCH_MAPPING };

/* A file and a line in it, or a --set argument and line 0. */
struct quench_place {
    const char *source;
    size_t line;
};

struct quench_node {
    enum quench_node_shape shape;
    struct quench_place place;
    const char *text; /* "" unless a scalar */
    size_t count;
    const struct quench_node **items; /* a list's items, or a mapping's values */
    const struct quench_node **keys;  /* a mapping's keys, all scalars and all different */
    bool is_glued; /* a bare comma parts it from the scalar before it, as the 5 in [0,5] */
    size_t weight; /* nodes from here down */
};

/* `text` is decoded already. Merge keys (<<) are applied. */
int quench_tree_parse(struct quench_pool *pool, const char *source, bool has_lines,
                      const char *text, const struct quench_node **root,
                      struct quench_error *error);

/* A mapping's value, or NULL. */
const struct quench_node *quench_node_find(const struct quench_node *mapping, const char *key);

/* Puts "SOURCE:LINE: " before the message. */
void quench_place_blame(struct quench_place place, struct quench_error *error);

#define quench_refuse_at(error, place, ...)                                                        \
    (quench_error_set(error, QUENCH_BAD_INPUT, "", __VA_ARGS__), quench_place_blame(place, error), \
     QUENCH_BAD_INPUT)

#endif
