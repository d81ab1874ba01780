/* What a job says about one key: a value, or the several values of an axis. */
#ifndef QUENCH_JOB_ENTRY_H
#define QUENCH_JOB_ENTRY_H

#include <quench/quench.h>

#include "job/catalogue.h"
#include "job/tree.h"

enum {
    QUENCH_MAX_POINTS = 1000000,
    QUENCH_MAX_KNOTS = 10000,
    QUENCH_MAX_TABLE_BYTES = 1 << 24,
};

struct quench_datum {
    struct quench_place place;
    double number;
    const char *text;  /* NULL for numbers; for a file, its path from the working folder */
    const char *label; /* as an axis shows it; NULL for plain numbers */
    const char *content;
    const double (*knots)[2];
    size_t knot_count;
};

struct quench_entry {
    const struct quench_parameter *row; /* NULL for `points:` */
    struct quench_place place;
    const struct quench_node *node;
    struct quench_datum *data;
    size_t count, capacity;
    bool is_axis;
    bool applies;  /* to at least one point */
    size_t stride; /* points from one value of an axis to the next */

    /* Nested keys only. */
    bool is_implied;             /* by a name with nothing under it */
    uint64_t models;             /* bit m: it applies under the model of that number */
    struct quench_value *values; /* one for each datum */
};

/* Where the files that a job names are found. */
struct quench_file_places {
    const char *folder;                 /* is put before relative paths */
    const struct quench_file *attached; /* NULL, or as for quench_job_parse_with */
};

/* Turns the entry's node into data. Bounds and choices are
 * left to quench_datum_check, since they depend on whose table applies. */
int quench_entry_read(struct quench_pool *pool, const struct quench_file_places *files,
                      struct quench_entry *entry, struct quench_error *error);

/* Also gives a choice the table's own spelling. */
int quench_datum_check(const struct quench_parameter *row, struct quench_datum *datum,
                       struct quench_error *error);

const char *quench_datum_label(const struct quench_datum *datum, char *number_text);

/* A number of the row's kind from a scalar. */
int quench_node_number(const struct quench_parameter *row, const struct quench_node *node,
                       double *number, struct quench_error *error);

/* {from: 0.2, to: 0.6, count: 9} */
struct quench_range {
    double from, to, step; /* the step is 0 where a count was given */
    size_t count;
    bool is_log, is_whole;
};

int quench_range_read(const struct quench_parameter *row, const struct quench_node *node,
                      struct quench_range *range, struct quench_error *error);

/* Rounded to 12 digits, so that a value is the same whichever range or list it comes from. */
double quench_range_at(const struct quench_range *range, size_t index);

#endif
