/* The curves against which a yield map is read: Haxton et al. (2015), sections 1.2 and 2.1. */
#ifndef QUENCH_ANALYSIS_BOUNDARIES_H
#define QUENCH_ANALYSIS_BOUNDARIES_H

#include "analysis/study.h"
#include "store/derived_datasets.h"

enum {
    QUENCH_LIQUID_ORDER,
    QUENCH_GAS_LIQUID,
    QUENCH_GAS_CRYSTAL,
    QUENCH_FINITE_CRYSTAL,
    QUENCH_DISTANCE,
    QUENCH_CURVES
};

struct quench_boundaries {
    const struct quench_study *map;
    const struct quench_axis *lambda;
    struct quench_derived curves[QUENCH_CURVES];
    double *shortfalls[2]; /* the two terms of eq. 2, from the fcc and the bcc start */
};

/* Checks the map, and finds the onset of liquid order in it. Close it after a failure too. */
int quench_boundaries_open(struct quench_boundaries *boundaries, const struct quench_study *map,
                           struct quench_error *error);

/* Whether a point of another result lies at one of the map's ranges. */
bool quench_boundaries_use(const struct quench_boundaries *boundaries,
                           const struct quench_study *study, size_t point);

/* Adds what a result of gibbs, of slabs or of compact crystals tells. */
int quench_boundaries_add(struct quench_boundaries *boundaries, const struct quench_study *study,
                          struct quench_error *error);

void quench_boundaries_close(struct quench_boundaries *boundaries);

#endif
