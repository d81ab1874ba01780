/* What kind of space a system lives in. */
#ifndef QUENCH_MODEL_ENSEMBLE_H
#define QUENCH_MODEL_ENSEMBLE_H

#include "model/model.h"

/* Discs all have z = 0, in a box of height 1, so that its volume is its area. */
static inline bool quench_has_discs(const struct quench_system *system)
{
    return system->dimensions == 2;
}

static inline int quench_dimensions_of(const struct quench_system *system)
{
    return quench_has_discs(system) ? 2 : 3;
}

/* If so, system->box is only the start. */
static inline bool quench_holds_pressure(const struct quench_system *system)
{
    return system->beta_pressure > 0;
}

/* If so, no kinetics is physical. */
static inline bool quench_has_jumps(const struct quench_system *system)
{
    return quench_number(&system->settings, "method.jump_moves") > 0;
}

#endif
