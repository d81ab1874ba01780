/* Which pairs are bonded, for clusters and all else that is measured by bonds. Spheres are bonded
 * within their pair's `bond`. Oriented particles must also pass its `is_bonded`, or without
 * that, attract each other. */
#ifndef QUENCH_MODEL_BOND_RULE_H
#define QUENCH_MODEL_BOND_RULE_H

#include "model/model.h"
#include "particles/neighbours.h"

int quench_bonds_find(struct quench_graph *bonds, const struct quench_potential *potential,
                      const struct quench_frame *frame, double temperature,
                      struct quench_error *error);

#endif
