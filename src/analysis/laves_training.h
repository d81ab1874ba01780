/* Training and testing the Laves classifier on frames that are simulated for the purpose. Every
 * particle's label is the phase that its run started from. */
#ifndef QUENCH_ANALYSIS_LAVES_TRAINING_H
#define QUENCH_ANALYSIS_LAVES_TRAINING_H

#include "observe/laves.h"

struct quench_training {
    double size_ratio; /* 0 for a spread from 0.76 to 0.84 */
    double time;       /* of a crystal's run, in tau; fluids run longer */
    size_t seed;
};

int quench_laves_train(const struct quench_training *training, struct quench_laves_weights *weights,
                       struct quench_error *error);

/* Classifies frames from other runs, at other state points, and adds up how many particles of each
 * phase were taken for each: counts[truth][verdict]. */
int quench_laves_test(const struct quench_training *training,
                      const struct quench_laves_weights *weights,
                      size_t counts[QUENCH_PHASE_COUNT][QUENCH_PHASE_COUNT],
                      struct quench_error *error);

#endif
