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
