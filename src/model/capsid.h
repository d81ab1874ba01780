/* The B3 capsid's subunits, in double precision: for analysis, and as the definition that the
 * engine's single-precision version follows. docs/capsid.md has the formulas. */
#ifndef QUENCH_MODEL_CAPSID_H
#define QUENCH_MODEL_CAPSID_H

#include "model/model.h"
#include "particles/neighbours.h"

#define QUENCH_CAPSID_CONTACT 1.122462048309373 /* 2^(1/6): two bond vectors, end to end */
#define QUENCH_CAPSID_RANGE 2.5

enum { QUENCH_CAPSID_SUBUNITS = 60 };

struct quench_capsid {
    double binding, theta_max;
};

struct quench_capsid quench_capsid_of(const struct quench_system *system);

/* The directions of a subunit's bond vectors 1, 2 and 3, from its unit quaternion. */
void quench_capsid_arms(const double orientation[4], double arms[3][3]);

/* The attractions of i's vectors 1, 2 and 3 to j's 2, 1 and 3, then the centres' repulsion. */
void quench_capsid_terms(const struct quench_capsid *capsid, const struct quench_frame *frame,
                         size_t i, size_t j, double terms[4]);

/* Makes `bonds` the pairs of `near` with an attraction below -2 kT. `near` must hold all pairs
 * within QUENCH_CAPSID_RANGE. */
int quench_capsid_bonds(struct quench_graph *bonds, const struct quench_graph *near,
                        const struct quench_frame *frame, struct quench_capsid capsid,
                        double temperature, struct quench_error *error);

/* Refuses a frame without an orientation for each subunit. */
int quench_capsid_check_frame(const struct quench_frame *frame, struct quench_error *error);

#endif
