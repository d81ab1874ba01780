/* The two boxes of the Gibbs ensemble. */
#ifndef QUENCH_MC_GIBBS_H
#define QUENCH_MC_GIBBS_H

#include <stdint.h>

#include "core/isa.h"

/* Coordinates are 32-bit fractions of the side, so a change of volume leaves them as they are. */
struct quench_gibbs_box {
    uint32_t *at[3]; /* with room for a vector beyond all the particles */
    uint32_t count;
    double volume;
    uint64_t bonds;
};

struct quench_gibbs_scale {
    float core, range; /* squared, in units of a coordinate */
};

/* The bonds of a point with the first `count` particles but `skipped`, or -1 if it overlaps one.
 * Boxes of a few hundred are searched fastest whole. */
typedef int quench_gibbs_counter(const struct quench_gibbs_box *box,
                                 struct quench_gibbs_scale scale, const uint32_t point[3],
                                 uint32_t count, uint32_t skipped);
QUENCH_ISA_DECLARE(quench_gibbs_counter, quench_gibbs_count);

#endif
