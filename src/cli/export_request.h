/* What `quench export` is asked for, once its options have been checked against the result. */
#ifndef QUENCH_CLI_EXPORT_REQUEST_H
#define QUENCH_CLI_EXPORT_REQUEST_H

#include "cli/command.h"
#include "store/result.h"

#define QUENCH_EVERY_REPLICA SIZE_MAX
#define QUENCH_EVERY_FRAME SIZE_MAX

struct quench_export {
    const struct quench_arguments *arguments;
    const struct quench_result *result;
    const char *output;
    bool *is_chosen; /* for each point */
    size_t replica;  /* only a table takes every replica */
    double time;     /* NaN: the end */

    /* For a frame file. Frames count from 0, and the last follows those that run.frames kept. */
    size_t point, frame;
};

int quench_export_table(const struct quench_export *export, struct quench_error *error);
int quench_export_frames(const struct quench_export *export, struct quench_error *error);

#endif
