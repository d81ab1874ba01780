/* The first two columns of numbers in a user's text file. */
#ifndef QUENCH_MODEL_COLUMNS_H
#define QUENCH_MODEL_COLUMNS_H

#include <stddef.h>

#include <quench/error.h>

struct quench_row {
    double x, y;
    size_t line;
};

struct quench_columns {
    struct quench_row *rows; /* the caller frees it, after a failure too */
    size_t count, capacity;
    size_t width; /* columns in the file */
};

/* Skips blank lines, comments and headings before the first number. `text` has been decoded, and
 * `name` serves in messages. */
int quench_columns_parse(const char *name, const char *text, struct quench_columns *columns,
                         struct quench_error *error);

#endif
