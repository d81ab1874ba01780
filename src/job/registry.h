/* Every model, start, method and observer, in lists that end with NULL. */
#ifndef QUENCH_JOB_REGISTRY_H
#define QUENCH_JOB_REGISTRY_H

#include "mc/method.h"
#include "model/model.h"
#include "observe/observer.h"
#include "start/start.h"

extern const struct quench_model *const quench_models[];
extern const struct quench_start *const quench_starts[];
extern const struct quench_method *const quench_methods[];
extern const struct quench_observer *const quench_observers[];

#endif
