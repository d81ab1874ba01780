/* The parts of `quench export`. */
#ifndef QUENCH_CLI_EXPORT_H
#define QUENCH_CLI_EXPORT_H

#include "cli/command.h"
#include "store/result.h"

#define QUENCH_EVERY_REPLICA SIZE_MAX

struct quench_export {
    const struct quench_arguments *arguments;
    const struct quench_result *result;
    const char *output;
    bool *is_chosen; /* for each point */
    size_t replica;
};

/* Leaves chosen only the points that fit a list such as "lambda=0.03,temperature=0.28". */
int quench_export_choose(const struct quench_result *result, const char *list, bool *is_chosen,
                         struct quench_error *error);

/* An option's value as a whole number below `count`; `index` stays if it is absent. */
int quench_export_index(const struct quench_arguments *arguments, const char *option, size_t count,
                        size_t *index, struct quench_error *error);

int quench_export_table(const struct quench_export *export, struct quench_error *error);
int quench_export_frames(const struct quench_export *export, struct quench_error *error);

#endif
