/* A pass through one batch of proposals. The batch is screened against the state at its start,
 * so a verdict goes stale when an earlier move shifts its seed or changes its bonds. */
#ifndef QUENCH_MC_SQUARE_WELL_PASS_H
#define QUENCH_MC_SQUARE_WELL_PASS_H

#include "core/vector.h"
#include "mc/square_well/well.h"

enum { LOSSES = 8 };

/* The fields of struct site, for several points side by side. */
struct trial_cells {
    uint32_t at[3][QUENCH_BATCH];
    uint32_t cell[8][QUENCH_BATCH], xy[4][QUENCH_BATCH], z[2][QUENCH_BATCH];
    uint8_t place[QUENCH_BATCH]; /* of each proposal in those arrays */
};

struct pass {
    struct quench_batch batch;
    struct trial_cells trials;
    uint32_t stale; /* a bit a proposal */

    struct well *well;
    struct quench_rules rules;
    struct quench_score score;

    /* Links are decided in single precision. The last word on overlaps and bonds is exact. */
    float quantum[3], core_squared, range_squared;
    float well_middle, well_half; /* |r^2 - middle| < half is a bond whatever the rounding */
    uint32_t holds_below;         /* a stretched bond links if its draw is below this */
    float winding_uniform; /* a group that moves on a higher one is too small to reach round the box
                            */
    double boltzmann[LOSSES]; /* the Metropolis factor for losing that many bonds */
    bool stays_near;          /* no step leaves the range of its own starting point */
};

QUENCH_INLINE void touch(struct pass *pass, uint32_t particle)
{
#pragma GCC unroll 8
    for (unsigned at = 0; at < QUENCH_BATCH; at += LANES)
        pass->stale |= words_equal(load_words(pass->batch.seed + at), all_words(particle)) << at;
}

#endif
