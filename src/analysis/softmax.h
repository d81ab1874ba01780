/* Fitting one species' layer of the Laves classifier: multinomial logistic regression. */
#ifndef QUENCH_ANALYSIS_SOFTMAX_H
#define QUENCH_ANALYSIS_SOFTMAX_H

#include "observe/laves.h"

struct quench_example {
    float features[QUENCH_LAVES_FEATURES];
    uint8_t phase;
};

/* Minimises the mean cross-entropy plus penalty / 2 times the squared weights, where the features
 * are scaled to unit variance. The layer that comes back takes the features as they are. */
int quench_softmax_fit(const struct quench_example *examples, size_t count, double penalty,
                       double layer[QUENCH_PHASE_COUNT][1 + QUENCH_LAVES_FEATURES],
                       struct quench_error *error);

#endif
