/* The maps of one grid point, from what its finished replicas ended with. */
#ifndef QUENCH_CAMPAIGN_MAP_ROWS_H
#define QUENCH_CAMPAIGN_MAP_ROWS_H

#include "store/writer.h"

/* finals[k * layout->replicas + r] is the last value of dataset k in the r-th of the `done`
 * finished replicas, for each output without extra dimensions. */
void quench_map_rows_write(const struct quench_layout *layout, struct quench_writer *writer,
                           size_t point, const double *finals, size_t done);

#endif
