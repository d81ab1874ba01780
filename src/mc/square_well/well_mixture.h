/* What the square-well engine keeps for spheres of several sizes, or pairs with several wells. */
#ifndef QUENCH_MC_SQUARE_WELL_WELL_MIXTURE_H
#define QUENCH_MC_SQUARE_WELL_WELL_MIXTURE_H

#include <math.h>
#include <string.h>

#include "mc/rules.h"
#include "particles/pose.h"

/* The well between two spheres. A pair of a mixture that does not attract has a range of 0. */
struct pair_well {
    double core_squared, range_squared;
    double weight; /* its depth over the greatest depth, so that equal bonds add up exactly */
};

/* What a sphere is to the spheres of one species: all that a pair's lane needs, in one load. */
struct partner_view {
    float core, range; /* over the sum of the two diameters */
    float diameter;
    uint32_t threshold; /* see bond_threshold */
};

struct well_mixture {
    uint32_t species_count;     /* 1 if all pairs have the same well in units of their diameter */
    uint8_t *species;           /* of each sphere, below species_count */
    struct pair_well *wells;    /* [species][species], for a diameter of 1 */
    struct partner_view *views; /* [species][sphere] */
    quench_fixed_point *traits; /* of each sphere: its diameter as a float, and its first view */
    float *reach;               /* of each sphere: nobody further away interacts with it */
    bool has_one_depth;         /* apart from 0 */
    double temperature;         /* that the thresholds are for */
};

/* Whether all pairs have a hard core and a well, or a core alone, and the views would be few. */
bool quench_well_mixture_suits(const struct quench_system *system);

/* The mixture arrives zeroed, and stays so if all pairs of the frame are alike and of diameter 1.
 * False without memory. */
bool quench_well_mixture_create(struct well_mixture *mixture, const struct quench_system *system,
                                const struct quench_frame *frame);
void quench_well_mixture_free(struct well_mixture *mixture);

/* Brings the thresholds to the rules' temperature. `depth` is the greatest. */
void quench_well_mixture_tune(struct well_mixture *mixture, size_t count, double depth,
                              const struct quench_rules *rules);

/* Under virtual moves, a stretched bond links if its draw is below this. Under single moves these
 * are the bits of a float, and no bond breaks unpaid for on a uniform number above it. */
static inline uint32_t bond_threshold(double depth, const struct quench_rules *rules)
{
    if (rules->recruits)
        return (uint32_t)fmin(-expm1(-depth / rules->temperature) * 0x1p32 + 0.5, UINT32_MAX);
    const float factor = (float)(1.0001 * exp(-depth / rules->temperature));
    uint32_t bits;
    memcpy(&bits, &factor, sizeof bits);
    return bits;
}

#endif
