/* The steps of a potential: places where u changes over too short a distance for pairs to be seen
 * there. Their share of the virial is estimated from the pairs beside them. */
#ifndef QUENCH_OBSERVE_STEPS_H
#define QUENCH_OBSERVE_STEPS_H

#include "model/model.h"

/* Distances are reduced, and f is the Boltzmann factor over its value at the foot. */
struct quench_step {
    double inner, outer; /* equal for a true jump */
    double foot, energy; /* the end at which u is lower, and u there */
    double window;       /* how far from the foot pairs are counted: negative inwards */
    double jump, moment; /* the integrals of df and of (r - foot) df, outwards across the step */
};

/* They ascend, and neither they nor their windows overlap. */
struct quench_steps {
    const struct quench_potential *potential;
    double temperature;
    struct quench_step *steps; /* the caller frees it, after a failure too */
    size_t count, capacity;
};

/* Give the potential and the temperature, and zero the rest. No window exceeds `widest`, or reaches
 * beyond `farthest`. */
int quench_steps_find(struct quench_steps *steps, double widest, double farthest,
                      struct quench_error *error);

/* What a pair at this distance adds to the sum of -r u'(r) / kT. */
double quench_steps_pair_virial(const struct quench_steps *steps, double distance);

#endif
