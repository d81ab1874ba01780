/* The listed strategy for spheres of one kind. */
#include "mc/square_well/listed_loop.h"

const struct quench_well_loop QUENCH_ISA_SYMBOL(quench_listed_plain) = {index_spheres, run, energy};
