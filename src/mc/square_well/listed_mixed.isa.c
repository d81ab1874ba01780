/* The listed strategy for mixtures. */
#define IS_MIXED true
#include "mc/square_well/listed_loop.h"

const struct quench_well_loop QUENCH_ISA_SYMBOL(quench_listed_mixed) = {index_spheres, run, energy};
