/* The rows of a tabulated potential, from the file to the knots of u(r). */
#ifndef QUENCH_MODEL_TABLE_ROWS_H
#define QUENCH_MODEL_TABLE_ROWS_H

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

enum { QUENCH_MOST_ROWS = 1 << 21 };

struct quench_row {
    double r, u;
    double force; /* NaN unless the format has it */
    size_t line;
};

struct quench_table_rows {
    const char *name;        /* the file's, for messages */
    struct quench_row *rows; /* the caller frees it, after a failure too */
    size_t count, capacity;
    bool is_lammps; /* then u drops to 0 at the last row, from any height */
};

#define quench_refuse_row(table, row, error, format, ...)                                          \
    quench_refuse(error, "model.file", "%s:%zu: " format, (table)->name, (row)->line, __VA_ARGS__)

/* For the readers. */

/* Hands over a writable copy of each line, and puts the name and the line before any error. */
typedef int quench_table_line_visitor(void *context, char *line, size_t number,
                                      struct quench_error *error);
int quench_table_visit_lines(const char *name, const char *text, quench_table_line_visitor *visit,
                             void *context, struct quench_error *error);

/* A number, or one of the ways in which programs write infinity and NaN. */
bool quench_is_table_value(const char *word, double *value);
int quench_parse_table_value(const char *word, double *value, struct quench_error *error);

int quench_table_rows_add(struct quench_table_rows *table, struct quench_row row,
                          struct quench_error *error);

/* For the model, in this order. */

/* Leaves at least two rows, strictly ascending, and ending where the potential does. */
int quench_table_rows_order(struct quench_table_rows *table, struct quench_error *error);

/* Drops what generators put inside the core, and raises *core to the first row that is left. No
 * pair climbs as high as `wall`. */
int quench_table_rows_find_core(struct quench_table_rows *table, double wall, double *core,
                                struct quench_error *error);

/* Adds rows until straight lines between them follow the cubic spline through the present ones. */
int quench_table_rows_spline(struct quench_table_rows *table, struct quench_error *error);

/* The distance within which pairs count as bonded. It depends on no temperature. */
double quench_table_rows_bond(const struct quench_table_rows *table, double given_core);

/* In kT: high enough that no pair ever gets there. */
#define QUENCH_TABLE_WALL 20.0

#endif
