/* A potential of spheres as cubics in the squared distance, which the Monte Carlo kernel evaluates
 * in single precision, a vector at a time (spline_lanes.h). Any potential then costs the same.
 *
 * The squared distance is rounded by a few parts in 1e7, and beyond that an energy is right to 1e-6
 * of itself or of the well's depth. Where no cubic is that good, as at a step, and close to the
 * core and the range, the kernel takes the exact energy instead. */
#ifndef QUENCH_MODEL_SPLINE_H
#define QUENCH_MODEL_SPLINE_H

#include "model/interaction.h"

/* Distances here are squared, and in units of the pair's mean diameter. A bin holds the distances
 * whose floats are equal but for their lowest `shift` bits. */
struct quench_spline {
    const struct quench_potential *potential;
    quench_point *cubics; /* by bin, in powers of the distance past its start; NaN if none fits */
    uint32_t shift, first_bin;
    float least, most; /* that the bins hold */

    float core[2], range[2]; /* between the two of each, the energy is exact */
    float flat;              /* the energy of a square well, which has no cubics */
};

/* Whether a system's energies can come from a spline. */
bool quench_spline_suits(const struct quench_system *system);

/* The spline arrives zeroed, and the caller frees its cubics. */
int quench_spline_fit(struct quench_spline *spline, const struct quench_potential *potential,
                      struct quench_error *error);

/* Replaces each NaN among a batch's energies by the exact one. */
void quench_spline_settle(const struct quench_spline *spline, const struct quench_neighbours *batch,
                          float *energies);

/* A screen and the energies of what it keeps, in one. Returns their number. */
typedef uint32_t quench_surveyor(const struct quench_spline *spline,
                                 const struct quench_neighbours *batch, uint32_t *kept,
                                 float *energies);
QUENCH_ISA_DECLARE(quench_surveyor, quench_spline_survey);

#endif
