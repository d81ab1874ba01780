#include "observe/virial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "observe/steps.h"
#include "particles/box.h"
#include "particles/neighbours.h"

struct tally {
    const struct quench_frame *frame;
    struct quench_steps steps;
    double *virial;
};

static bool add_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct tally *tally = context;
    const struct quench_frame *frame = tally->frame;
    double distance = sqrt(squared) * 2 / (frame->diameter[i] + frame->diameter[j]), r[3];
    double virial = quench_steps_pair_virial(&tally->steps, distance);
    if (virial == 0)
        return true;
    quench_separation(frame->box, frame->position[i], frame->position[j], r);
    const double dyad[QUENCH_TENSOR] = {r[0] * r[0], r[1] * r[1], r[2] * r[2],
                                        r[0] * r[1], r[0] * r[2], r[1] * r[2]};
    for (int c = 0; c < QUENCH_TENSOR; c++)
        tally->virial[c] += virial * dyad[c] / squared;
    return true;
}

/* The hard core, or a table's wall out to where pairs can get. */
static double hard_diameter(const struct quench_potential *potential, double temperature)
{
    const struct quench_knot *knot = potential->knots;
    double wall = 20 * temperature, diameter = potential->core;
    for (size_t k = 1; k < potential->knot_count && knot->energy > wall; k++, knot++) {
        double share =
            knot[1].energy > wall ? 0 : (wall - knot[1].energy) / (knot->energy - knot[1].energy);
        diameter = fmax(diameter, knot[1].distance - share * (knot[1].distance - knot->distance));
    }
    return diameter;
}

/* Short beside the gaps between cores, which close at close packing. */
static double widest_window(const struct quench_frame *frame, double diameter)
{
    double filled = 0;
    for (size_t i = 0; i < frame->count; i++) {
        double core = diameter * frame->diameter[i];
        filled += M_PI / 6 * core * core * core / quench_volume(frame->box);
    }
    return fmin(0.05, fmax(1e-5, (1 - filled / 0.7405) / 10));
}

int quench_frame_virial(const struct quench_frame *frame, const struct quench_potential *potential,
                        double temperature, double virial[QUENCH_TENSOR],
                        struct quench_error *error)
{
    struct tally tally = {frame, {.potential = potential, .temperature = temperature}, virial};
    memset(virial, 0, QUENCH_TENSOR * sizeof *virial);
    double widest = widest_window(frame, hard_diameter(potential, temperature));
    int status =
        quench_steps_find(&tally.steps, widest, quench_shortest_side(frame->box) / 2, error);
    double reach = potential->range;
    for (size_t k = 0; k < tally.steps.count; k++)
        reach = fmax(reach, tally.steps.steps[k].foot + tally.steps.steps[k].window);
    if (status == QUENCH_OK)
        status = quench_pairs_visit(frame, reach, add_pair, &tally, error);
    free(tally.steps.steps);
    return status;
}
