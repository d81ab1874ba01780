/* The Weeks-Chandler-Andersen potential, for kernels that use its closed inverse. */
#ifndef QUENCH_MODEL_WCA_H
#define QUENCH_MODEL_WCA_H

#include "model/model.h"

bool quench_is_wca(const struct quench_potential *potential);

#endif
