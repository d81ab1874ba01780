/* The bonded strategy for mixtures. */
#define IS_MIXED true
#include "mc/square_well/bonded_loop.h"

const struct quench_well_loop QUENCH_ISA_SYMBOL(quench_bonded_mixed) = {index_spheres, run, energy};
