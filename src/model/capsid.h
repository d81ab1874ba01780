/* What the capsid's observer and tests need of its model. */
#ifndef QUENCH_MODEL_CAPSID_H
#define QUENCH_MODEL_CAPSID_H

#include "model/model.h"

enum { QUENCH_CAPSID_SUBUNITS = 60 };

struct quench_capsid {
    double binding, theta_max;
};

/* The directions of a subunit's bond vectors 1, 2 and 3 in its own frame. */
extern const double quench_capsid_arms[3][3];

struct quench_capsid quench_capsid_of(const struct quench_system *system);

/* The attractions of i's vectors 1, 2 and 3 to j's 2, 1 and 3, then the centres' repulsion. */
void quench_capsid_terms(const struct quench_capsid *capsid, const struct quench_frame *frame,
                         size_t i, size_t j, double terms[4]);

#endif
