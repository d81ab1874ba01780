/* Which particles are solid-like, by the bond-order test of ten Wolde, Ruiz-Montero and Frenkel
 * (J. Chem. Phys. 104, 9932). It needs the frame alone: no bond length and no unit of length. */
#ifndef QUENCH_OBSERVE_SOLID_H
#define QUENCH_OBSERVE_SOLID_H

#include "particles/neighbours.h"

/* Zero it once and reuse it. */
struct quench_solid {
    size_t count;      /* of solid-like particles */
    size_t largest;    /* particles in the largest crystal, a connected set of those */
    bool *is_solid;    /* of each particle */
    uint32_t *crystal; /* of each solid-like particle: the first particle of its crystal */
};

int quench_solid_find(struct quench_solid *solid, const struct quench_frame *frame,
                      struct quench_error *error);

/* Adds particles that another test finds solid-like, and joins crystals along its bonds. */
int quench_solid_extend(struct quench_solid *solid, const uint8_t *is_added,
                        const struct quench_graph *bonds, struct quench_error *error);

void quench_solid_free(struct quench_solid *solid);

#endif
