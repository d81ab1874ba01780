/* Lets long set-up work, such as building a start, be interrupted. */
#ifndef QUENCH_CORE_STOP_H
#define QUENCH_CORE_STOP_H

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

/* Zeroed, it never stops. */
struct quench_stop {
    bool (*is_wanted)(void *context);
    void *context;
};

/* Call it every few milliseconds, and pass QUENCH_STOPPED up. */
static inline int quench_stop_check(const struct quench_stop *stop, struct quench_error *error)
{
    if (!stop->is_wanted || !stop->is_wanted(stop->context))
        return QUENCH_OK;
    quench_error_set(error, QUENCH_STOPPED, "", "stopped while the start was being built");
    return QUENCH_STOPPED;
}

/* For a loop over particles or cells: checks at `turn` 0, and after every few hundred more. */
static inline int quench_stop_poll(const struct quench_stop *stop, size_t turn,
                                   struct quench_error *error)
{
    return turn % 256 ? QUENCH_OK : quench_stop_check(stop, error);
}

#endif
