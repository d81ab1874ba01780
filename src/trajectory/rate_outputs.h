/* The datasets of a rate calculation. */
#ifndef QUENCH_TRAJECTORY_RATE_OUTPUTS_H
#define QUENCH_TRAJECTORY_RATE_OUTPUTS_H

#include "job/setup.h"

/* The values of rate_outcome. */
enum quench_rate_outcome {
    QUENCH_MEASURED,
    QUENCH_IMMEDIATE,
    QUENCH_OUT_OF_BUDGET,
    QUENCH_BELOW_FLOOR
};

/* `frames` is NULL if none are kept. */
void quench_rate_outputs_declare(struct quench_record *record, struct quench_record *frames,
                                 const struct quench_setup *setup);

#endif
