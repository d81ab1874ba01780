/* The q6.q6 analysis of Ruzicka and Allen (2015), eqs. 5 and 6. */
#ifndef QUENCH_OBSERVE_BOND_ORDER_H
#define QUENCH_OBSERVE_BOND_ORDER_H

#include "particles/neighbours.h"

/* The bonds whose ends have q6 . q6 above the threshold. A particle's degree in `aligned` is n_b.
 */
int quench_orientational_bonds(struct quench_graph *aligned, const struct quench_frame *frame,
                               const struct quench_graph *bonds, double threshold,
                               struct quench_error *error);

#endif
