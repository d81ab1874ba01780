/* The CSV side of `quench export`. */
#ifndef QUENCH_CLI_EXPORT_TABLE_H
#define QUENCH_CLI_EXPORT_TABLE_H

#include "cli/export_request.h"

int quench_export_table(const struct quench_export *export, struct quench_error *error);

#endif
