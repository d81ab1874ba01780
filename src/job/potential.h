/* From the model's keys to the potential and the temperature. */
#ifndef QUENCH_JOB_POTENTIAL_H
#define QUENCH_JOB_POTENTIAL_H

#include "model/model.h"

/* The system has its mixture and dimensions. Refuses what the model does not support, and gives
 * system.temperature or system.reduced_b2, whichever the job leaves out, its value. */
int quench_potential_resolve(const struct quench_model *model, struct quench_system *system,
                             struct quench_error *error);

void quench_potential_free(struct quench_potential *potential);

#endif
