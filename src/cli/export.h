/* The frame side of `quench export`. */
#ifndef QUENCH_CLI_EXPORT_H
#define QUENCH_CLI_EXPORT_H

#include "cli/export_request.h"
#include "cli/selection.h"

#define quench_export_index quench_select_index

int quench_export_frames(const struct quench_export *export, struct quench_error *error);

#endif
