/* The options that choose a part of a result: points, a replica, a frame, a time. */
#ifndef QUENCH_CLI_SELECTION_H
#define QUENCH_CLI_SELECTION_H

#include "cli/command.h"
#include "store/result.h"

#define QUENCH_OPTION_AT                                                                           \
    {                                                                                              \
        .name = "at", .value = "KEY=VALUE,...", .repeats = true,                                   \
        .help = "only the points with these values: --at lambda=0.03,temperature=0.28"             \
    }

#define QUENCH_OPTION_TIME                                                                         \
    {                                                                                              \
        .name = "time", .value = "T",                                                              \
        .help =                                                                                    \
            "use the sample, or the stored frame, nearest to this time instead of the last one"    \
    }

/* Which points --point and every --at leave. Release the array with free(), after a failure too. */
int quench_select_points(const struct quench_arguments *arguments,
                         const struct quench_result *result, bool **is_chosen,
                         struct quench_error *error);

/* An option's value as a whole number below `count`; `index` stays if it is absent. */
int quench_select_index(const struct quench_arguments *arguments, const char *option, size_t count,
                        size_t *index, struct quench_error *error);

/* The value of --time, or NaN. */
int quench_select_time(const struct quench_arguments *arguments, double *time,
                       struct quench_error *error);

#endif
