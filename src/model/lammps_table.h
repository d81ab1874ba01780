/* The files of LAMMPS's `pair_style table`. Each section is a keyword, a line such as
 * "N 500 R 0.8 2.5", and N rows of index, r, energy and force. */
#ifndef QUENCH_MODEL_LAMMPS_TABLE_H
#define QUENCH_MODEL_LAMMPS_TABLE_H

#include "model/table_rows.h"

bool quench_is_lammps_table(const char *text);

/* `keyword` may be "" if the file has one section. */
int quench_lammps_table_parse(const char *text, const char *keyword,
                              struct quench_table_rows *table, struct quench_error *error);

#endif
