/* The virial of one frame, for methods that have no collisions to count. */
#ifndef QUENCH_OBSERVE_VIRIAL_H
#define QUENCH_OBSERVE_VIRIAL_H

#include "model/model.h"

/* Tensors are xx, yy, zz, xy, xz, yz. */
enum { QUENCH_TENSOR = 6 };

/* The sum over pairs of r (x) force / kT. Its mean in equilibrium is V (beta P - rho). */
int quench_frame_virial(const struct quench_frame *frame, const struct quench_potential *potential,
                        double temperature, double virial[QUENCH_TENSOR],
                        struct quench_error *error);

#endif
