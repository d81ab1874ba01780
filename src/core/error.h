/* Filling in a struct quench_error. Each macro yields the status, for `return quench_fail(...)`. */
#ifndef QUENCH_CORE_ERROR_H
#define QUENCH_CORE_ERROR_H

#include <quench/error.h>

#define QUENCH_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

void quench_error_set(struct quench_error *error, int status, const char *key, const char *format,
                      ...) QUENCH_PRINTF(4);

/* Puts context, such as a file and a line, before the message. Returns the error's status. */
int quench_error_prefix(struct quench_error *error, const char *format, ...) QUENCH_PRINTF(2);

/* Macros, so that the compiler and the analyser see that the result is never QUENCH_OK. */
#define quench_fail(error, ...)                                                                    \
    (quench_error_set(error, QUENCH_FAILED, "", __VA_ARGS__), QUENCH_FAILED)
#define quench_out_of_memory(error)                                                                \
    quench_fail(error, "out of memory; use fewer particles or fewer ranks per node")

/* Bad input. `key` is the job key at fault, which the job layer turns into a line, or "". */
#define quench_refuse(error, key, ...)                                                             \
    (quench_error_set(error, QUENCH_BAD_INPUT, key, __VA_ARGS__), QUENCH_BAD_INPUT)

/* Passes a failure up. Only for functions that hold nothing to release at that point. */
#define QUENCH_TRY(call)                                                                           \
    do {                                                                                           \
        int tried_ = (call);                                                                       \
        if (tried_ != QUENCH_OK)                                                                   \
            return tried_;                                                                         \
    } while (0)

#endif
