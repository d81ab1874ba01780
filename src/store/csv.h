/* Datasets of a result file as CSV, in long form: a row for each element of the widest dataset,
 * a column for each of its coordinates, and a column for each dataset. */
#ifndef QUENCH_STORE_CSV_H
#define QUENCH_STORE_CSV_H

#include <stdio.h>

#include "store/result.h"

struct quench_csv;

/* Starts a table over the dimensions of a dataset, with their coordinates as its first columns.
 * Close it even if this fails. */
int quench_csv_open(const struct quench_result *result, const char *widest,
                    struct quench_csv **table, struct quench_error *error);

/* Whether the rows run along a dimension. */
bool quench_csv_runs_along(const struct quench_csv *table, const char *dimension);

/* Adds a dataset that has no other dimensions than the table's, unless it is there already. */
int quench_csv_add(struct quench_csv *table, const char *name, struct quench_error *error);

/* Adds a column that is no dataset, with a number per point, which the table copies. `like` names a
 * dataset with one number per point, whose flags it takes. */
int quench_csv_add_values(struct quench_csv *table, const char *name, const char *like,
                          const double *values, struct quench_error *error);

/* Keeps one sample of each point. The array must outlive the table. */
void quench_csv_keep_samples(struct quench_csv *table, const size_t *samples);

/* Writes the header and the rows of the chosen points, for one replica or, with SIZE_MAX, for all
 * that each point has. Memory does not grow with the rows. */
int quench_csv_write(struct quench_csv *table, const bool *is_chosen, size_t replica, FILE *file,
                     struct quench_error *error);

void quench_csv_close(struct quench_csv *table);

/* One field: quoted where it must be, and kept from being taken for a formula. */
void quench_csv_put_text(FILE *file, const char *text);

#endif
