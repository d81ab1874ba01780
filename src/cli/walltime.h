/* How long a run may last: by --walltime, or by what SLURM has granted. */
#ifndef QUENCH_CLI_WALLTIME_H
#define QUENCH_CLI_WALLTIME_H

#include <stdbool.h>

/* SLURM's forms: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S; or a number with s, m, h or d after it. */
bool quench_parse_duration(const char *text, double *seconds);

/* The seconds until SLURM ends this job; INFINITY outside SLURM or without a limit. */
double quench_slurm_seconds_left(void);

/* When to stop, in seconds from now, so that the checkpoints and the result file are written
 * within a limit. */
double quench_stop_after(double limit);

#endif
