/* Clocks, in seconds from an arbitrary origin. */
#ifndef QUENCH_CORE_CLOCK_H
#define QUENCH_CORE_CLOCK_H

#include <time.h>

static inline double quench_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline double quench_wall_seconds(void)
{
    return quench_clock(CLOCK_MONOTONIC);
}

/* Of this thread alone, which leaves out MPI's own. */
static inline double quench_cpu_seconds(void)
{
    return quench_clock(CLOCK_THREAD_CPUTIME_ID);
}

#endif
