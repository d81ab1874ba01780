/* A fast path within the general engine: a batch of single moves of Kern-Frenkel particles. */
#ifndef QUENCH_MC_PATCHY_MOVES_H
#define QUENCH_MC_PATCHY_MOVES_H

#include "mc/general.h"

/* Among fewer particles, most attempts of a batch would disturb each other. */
static inline bool quench_patchy_moves_suit(const struct quench_kernel *kernel)
{
    return kernel->system->potential.patches && !kernel->rules.recruits &&
           kernel->rules.other_moves == 0 && !kernel->state.cells.is_folded &&
           kernel->state.cells.count >= 48;
}

/* Carries out a batch's attempts from `first` up to `end` as quench_single_move would, and returns
 * how many were accepted. It keeps no contacts, so the caller must have them all forgotten. */
typedef unsigned quench_batch_mover(struct quench_kernel *kernel, const struct quench_batch *batch,
                                    unsigned first, unsigned end);
QUENCH_ISA_DECLARE(quench_batch_mover, quench_patchy_moves);

#endif
