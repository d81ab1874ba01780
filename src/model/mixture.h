/* The keys of the models that come in two sizes. */
#ifndef QUENCH_MODEL_MIXTURE_H
#define QUENCH_MODEL_MIXTURE_H

#include "model/model.h"

extern const struct quench_parameter quench_mixture_parameters[];

/* Copies their values into the potential. */
void quench_mixture_resolve(struct quench_system *system);

#endif
