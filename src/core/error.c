#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>

void quench_error_set(struct quench_error *error, int status, const char *key, const char *format,
                      ...)
{
    /* Built aside, because the arguments may point into the error that they replace. */
    struct quench_error made = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.message, sizeof made.message, format, arguments);
    va_end(arguments);
    snprintf(made.key, sizeof made.key, "%s", key);
    *error = made;
}

int quench_error_prefix(struct quench_error *error, const char *format, ...)
{
    char prefix[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    quench_error_set(error, error->status, error->key, "%s%s", prefix, error->message);
    return error->status;
}
