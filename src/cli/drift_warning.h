/* What fit and join say when they rest on a time average that has not settled. */
#ifndef QUENCH_CLI_DRIFT_WARNING_H
#define QUENCH_CLI_DRIFT_WARNING_H

#include "analysis/study.h"

/* Warns, and returns true, if `value`, which is NAME at that point, has replicas that drift. */
bool quench_warn_of_drift(const struct quench_study *study, size_t point, const char *name,
                          struct quench_estimate value);

#endif
