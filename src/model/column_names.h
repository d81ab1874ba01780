/* Which columns of a table hold r and u(r), by the names in its heading. */
#ifndef QUENCH_MODEL_COLUMN_NAMES_H
#define QUENCH_MODEL_COLUMN_NAMES_H

#include <stdbool.h>
#include <stddef.h>

enum { QUENCH_MOST_COLUMNS = 1024 };

struct quench_column_names {
    size_t distance, energy; /* from 0; the first two unless a heading says otherwise */
    size_t line;             /* of the heading, or 0 without one */
    bool lacks_energy;       /* where the energy should be, the heading has a force */
};

/* Looks through the `size` bytes that precede the first row for the last line, a comment or not,
 * that has `width` names, among them a distance and an energy or a force. */
void quench_column_names_find(const char *text, size_t size, size_t width,
                              struct quench_column_names *columns);

#endif
