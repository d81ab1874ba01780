/* Common neighbour analysis, as in Haxton, Hedges and Whitelam (2015), section 1.1. */
#ifndef QUENCH_OBSERVE_COMMON_NEIGHBOURS_H
#define QUENCH_OBSERVE_COMMON_NEIGHBOURS_H

#include "particles/neighbours.h"

/* The abc of a bonded pair. Unlike in Honeycutt and Andersen's scheme, c counts particles. */
struct quench_signature {
    uint32_t neighbours; /* a: common neighbours of the pair */
    uint32_t bonds;      /* b: bonds among those */
    uint32_t bonded;     /* c: common neighbours that take part in those bonds */
};

/* A particle has the highest class of any bond that it is an end of. Exported frames hold these
 * numbers. The colours are the paper's. */
enum quench_class {
    QUENCH_CLASS_GAS,             /* grey: no bond with two common neighbours */
    QUENCH_CLASS_OTHER,           /* magenta */
    QUENCH_CLASS_LIQUID,          /* blue: 200 */
    QUENCH_CLASS_POLYTETRAHEDRAL, /* red: 323, 434, 545, 555 */
    QUENCH_CLASS_CRYSTAL,         /* green: 423, 424 */
    QUENCH_CLASS_COUNT,
};

/* Sets counts[k] to the number of bonds with the signature wanted[k], and classes[i] to particle
 * i's enum quench_class. With wanted_count = 0, it finds the classes alone. */
int quench_common_neighbours(const struct quench_graph *bonds,
                             const struct quench_signature *wanted, size_t wanted_count,
                             size_t *counts, uint8_t *classes, struct quench_error *error);

/* The classes of particles that are known to be in no crystal: 423 and 424 count as "other". */
int quench_disordered_classes(const struct quench_graph *bonds, uint8_t *classes,
                              struct quench_error *error);

/* f_c: the share of particles in the crystal class; 0 if there are none at all. */
double quench_crystal_yield(const uint8_t *classes, size_t count);

#endif
