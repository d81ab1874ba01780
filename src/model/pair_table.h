/* Makes a potential for each pair of species from model.pairs. */
#ifndef QUENCH_MODEL_PAIR_TABLE_H
#define QUENCH_MODEL_PAIR_TABLE_H

#include "model/model.h"

/* Runs the model's `resolve` on a system whose potential is zeroed. Where model.pairs makes pairs
 * differ, the potential gets its table. */
int quench_pair_table_resolve(const struct quench_model *model, struct quench_system *system,
                              struct quench_error *error);

/* Harmless without a table. */
void quench_pair_table_free(struct quench_potential *potential);

/* A squared distance between a kind's core and range, in its shape's unit. Rounding does not carry
 * it over either edge. */
static inline double quench_shape_squared(const struct quench_potential *kind, double squared)
{
    double core = kind->shape->core * kind->shape->core;
    double range = kind->shape->range * kind->shape->range;
    squared /= kind->scale * kind->scale;
    return squared < core ? core : squared > range ? range : squared;
}

#endif
