/* The datasets of a rate calculation. */
#ifndef QUENCH_TRAJECTORY_RATE_OUTPUTS_H
#define QUENCH_TRAJECTORY_RATE_OUTPUTS_H

#include "trajectory/outputs.h"
#include "trajectory/rate_run.h"

/* The values of rate_outcome. */
enum quench_rate_outcome {
    QUENCH_MEASURED,
    QUENCH_IMMEDIATE,
    QUENCH_OUT_OF_BUDGET,
    QUENCH_BELOW_FLOOR
};

int quench_rate_outputs_declare(struct quench_outputs *outputs, const struct quench_setup *setup,
                                bool keeps_frames, struct quench_error *error);

/* Writes all that is known so far. The path's end replaces the last frame, once there is a path. */
int quench_rate_outputs_put(struct quench_outputs *outputs, struct quench_rate_run *run,
                            bool is_finished, struct quench_error *error);

/* How far the calculation has got, in a few words. */
void quench_rate_describe(const struct quench_rate_run *run, char *text, size_t size);

#endif
