/* Shared file systems fail now and then, and work again a moment later. */
#ifndef QUENCH_CORE_RETRY_H
#define QUENCH_CORE_RETRY_H

#include <errno.h>
#include <stdbool.h>
#include <unistd.h>

/* Whether an errno tells of trouble that may pass, and not of what the user asked for. */
static inline bool quench_is_passing(int cause)
{
    static const int causes[] = {EIO,    ESTALE,    EINTR,     EAGAIN,       EBUSY, ETIMEDOUT,
                                 ENFILE, ENOTCONN,  ESHUTDOWN, ECONNABORTED, ECOMM, EREMOTEIO,
                                 ENOMEM, EHOSTDOWN, ENOLINK,   ECONNRESET};
    for (unsigned k = 0; k < sizeof causes / sizeof *causes; k++)
        if (cause == causes[k])
            return true;
    return false;
}

/* Call it after a failure, with `tries` at 0 the first time. If errno may pass it waits and returns
 * true, four times and for under a second in all. It leaves errno as it was. */
static inline bool quench_retry(unsigned *tries)
{
    int cause = errno;
    if (*tries == 4 || !quench_is_passing(cause))
        return false;
    usleep(10000U << 2 * (*tries)++);
    errno = cause;
    return true;
}

#endif
