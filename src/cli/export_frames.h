/* The frame side of `quench export`: one trajectory's frames, with each particle's labels. */
#ifndef QUENCH_CLI_EXPORT_FRAMES_H
#define QUENCH_CLI_EXPORT_FRAMES_H

#include "cli/export_request.h"

int quench_export_frames(const struct quench_export *export, struct quench_error *error);

#endif
