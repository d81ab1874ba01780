/* Writing down what a rate calculation has found. */
#ifndef QUENCH_TRAJECTORY_RATE_RECORD_H
#define QUENCH_TRAJECTORY_RATE_RECORD_H

#include "trajectory/outputs.h"
#include "trajectory/rate_run.h"

/* Writes all that is known so far. The path's end replaces the last frame, once there is a path. */
int quench_rate_record(struct quench_outputs *outputs, struct quench_rate_run *run,
                       bool is_finished, struct quench_error *error);

/* How far the calculation has got, in a few words. */
void quench_rate_describe(const struct quench_rate_run *run, char *text, size_t size);

#endif
