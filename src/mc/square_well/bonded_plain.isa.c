/* The bonded strategy for spheres of one kind. */
#include "mc/square_well/bonded_loop.h"

const struct quench_well_loop QUENCH_ISA_SYMBOL(quench_bonded_plain) = {index_spheres, run, energy};
