/* A map as a table: the last axis across, the one before it down, and a table for each value of
 * any others. */
#ifndef QUENCH_CLI_MAP_TABLE_H
#define QUENCH_CLI_MAP_TABLE_H

#include "analysis/map_view.h"

/* To standard output, with a legend. `remark` is a line for under the title, or "". */
void quench_map_table_print(const struct quench_result *result, const struct quench_map_view *view,
                            const char *remark);

#endif
