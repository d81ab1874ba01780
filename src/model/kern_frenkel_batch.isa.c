/* The batch energies of Kern-Frenkel particles. */
#include "model/kern_frenkel_lanes.h"

QUENCH_ISA_DECLARE(quench_energies, quench_kern_frenkel_energies);

QUENCH_INLINE void measure_batch(const struct quench_potential *potential, enum patch_case which,
                                 const struct quench_neighbours *batch, float *restrict energies)
{
    const struct quench_pose *pose = batch->pose;
    const uint32_t particle[4] = {batch->particle, batch->particle, batch->particle,
                                  batch->particle};
    for (uint32_t n = 0; n < batch->count; n += PAIRS) {
        const struct pair_lanes pairs = {
            batch->all,
            particle,
            batch->partner + n,
            repeated((quench_point)pose->at),
            {repeated(pose->axes[0]), repeated(pose->axes[1]), repeated(pose->axes[2])}};
        patchy_energies(potential, which, &pairs, energies + n);
    }
}

/* Apart, so that the plain case need not save the registers that these use. */
static __attribute__((noinline)) void measure_others(const struct quench_potential *potential,
                                                     const struct quench_neighbours *batch,
                                                     float *restrict energies)
{
    if (patch_case_of(potential) == FEW_COLOURED)
        measure_batch(potential, FEW_COLOURED, batch, energies);
    else
        measure_batch(potential, MANY_PATCHES, batch, energies);
}

void QUENCH_ISA_SYMBOL(quench_kern_frenkel_energies)(const struct quench_potential *potential,
                                                     const struct quench_neighbours *batch,
                                                     float *restrict energies)
{
    if (patch_case_of(potential) == FEW_PLAIN)
        measure_batch(potential, FEW_PLAIN, batch, energies);
    else
        measure_others(potential, batch, energies);
}
