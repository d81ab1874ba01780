/* r and u(r) from a text file of columns: plain, CSV, Grace or GROMACS. */
#ifndef QUENCH_MODEL_COLUMNS_H
#define QUENCH_MODEL_COLUMNS_H

#include "model/table_rows.h"

/* `text` has been decoded. `column` is that of the energy, from 1. If it is 0, a heading may name
 * the columns, and otherwise they are the first two. */
int quench_columns_parse(const char *text, size_t column, struct quench_table_rows *table,
                         struct quench_error *error);

#endif
