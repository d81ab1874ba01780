/* Bond order in a plane: psi_n of a particle is the mean of exp(i n theta) over the directions of
 * its n nearest neighbours, or of as many as its shell holds (particles/shells.h). */
#ifndef QUENCH_OBSERVE_PSI_H
#define QUENCH_OBSERVE_PSI_H

#include "particles/neighbours.h"

/* Sets the real and imaginary part for each particle; 0 for one without neighbours. */
void quench_psi_find(const struct quench_frame *frame, const struct quench_graph *shells,
                     size_t fold, double (*psi)[2]);

#endif
