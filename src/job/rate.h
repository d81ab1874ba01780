/* The `rate` section, which turns each replica into a forward-flux calculation. */
#ifndef QUENCH_JOB_RATE_H
#define QUENCH_JOB_RATE_H

#include "observe/observer.h"

extern const struct quench_parameter quench_rate_keys[];

/* The budget of a job that gives neither run.sweeps nor run.time. */
#define QUENCH_RATE_SWEEPS 1e8
#define QUENCH_RATE_TIME 1e6

static inline bool quench_has_rate(const struct quench_settings *settings)
{
    return quench_is_set(settings, "rate.target");
}

/* Refuses the keys that mean nothing beside a rate, and gives the run section its defaults. */
int quench_rate_prepare(struct quench_settings *settings, struct quench_error *error);

/* Refuses systems and methods that have no such rate. */
int quench_rate_check(const struct quench_subject *subject, struct quench_error *error);

#endif
