/* Constant pressure: the volume move of spmc and vmmc. A volume V has the weight
 * V^N exp(-beta P V) dV, and the box keeps its shape. */
#ifndef QUENCH_MC_BAROSTAT_H
#define QUENCH_MC_BAROSTAT_H

#include "mc/general.h"

/* The caller frees it even after a failure. */
int quench_barostat_create(struct quench_barostat **created, size_t particles,
                           struct quench_error *error);
void quench_barostat_free(struct quench_barostat *barostat);

/* The move depends on the state, the key and its number alone. It fails if the box keeps pressing
 * on its least width, twice the range. */
int quench_barostat_move(struct quench_kernel *kernel, double pressure, struct quench_key key,
                         uint64_t number, struct quench_error *error);

/* The state's displacements count from the last change of the box. This adds the earlier ones, so
 * that they are the sum of each particle's own moves, and being carried with the box is left out.
 */
void quench_barostat_add_travel(const struct quench_kernel *kernel, double (*displacement)[3]);

/* Before the state's own transfer, which needs the box. */
int quench_barostat_transfer(struct quench_kernel *kernel, struct quench_archive *archive,
                             struct quench_error *error);

#endif
