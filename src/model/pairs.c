#include "model/pairs.h"

double quench_pairs_single(const struct quench_potential *potential, double distance)
{
    if (distance < potential->core)
        return INFINITY;
    double squared[QUENCH_PAIRS], energies[QUENCH_PAIRS];
    quench_pairs_store(squared, (quench_pairs){0} + distance * distance);
    potential->energies(potential, squared, energies, QUENCH_PAIRS);
    return energies[0];
}

QUENCH_INLINE quench_pairs well_energy(const struct quench_potential *potential,
                                       quench_pairs squared)
{
    (void)squared;
    return (quench_pairs){0} - potential->depth;
}

QUENCH_PAIR_LOOPS(well_energy)

void quench_pairs_use_well(struct quench_potential *potential, enum quench_isa isa)
{
    potential->energies = QUENCH_ISA_PICK(isa, well_energy);
    potential->repulsion_ends = potential->core;
}
