#include "observe/virial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/steps.h"
#include "particles/box.h"
#include "particles/neighbours.h"

struct tally {
    const struct quench_frame *frame;
    const struct quench_potential *potential;
    struct quench_steps *steps; /* of each kind of pair */
    double *virial;
};

static bool add_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct tally *tally = context;
    const struct quench_frame *frame = tally->frame;
    double distance = sqrt(squared) * 2 / (frame->diameter[i] + frame->diameter[j]), r[3];
    size_t kind = quench_pair_kind(tally->potential, frame->species[i], frame->species[j]);
    double virial = quench_steps_pair_virial(&tally->steps[kind], distance);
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
    double filled = 0, closest = frame->is_two_dimensional ? 0.9069 : 0.7405;
    for (size_t i = 0; i < frame->count; i++)
        filled +=
            quench_ball_volume(diameter * frame->diameter[i] / 2, quench_frame_dimensions(frame));
    return fmin(0.05, fmax(1e-5, (1 - filled / quench_volume(frame->box) / closest) / 10));
}

/* `reach` becomes the furthest distance at which a pair counts. */
static int find_steps(struct tally *tally, double temperature, double *reach,
                      struct quench_error *error)
{
    const struct quench_frame *frame = tally->frame;
    const size_t kinds = quench_pair_kind_count(tally->potential);
    double hard = 0, largest = quench_frame_sizes(frame).largest;
    for (size_t k = 0; k < kinds; k++)
        hard +=
            hard_diameter(quench_kind_potential(tally->potential, k), temperature) / (double)kinds;
    double widest = widest_window(frame, hard);
    double farthest = quench_box_width(frame->box, quench_frame_dimensions(frame)) / 2 / largest;
    for (size_t k = 0; k < kinds; k++) {
        struct quench_steps *own = &tally->steps[k];
        own->potential = quench_kind_potential(tally->potential, k);
        own->temperature = temperature;
        QUENCH_TRY(quench_steps_find(own, widest, farthest, error));
        for (const struct quench_step *step = own->steps; step && step < own->steps + own->count;
             step++)
            *reach = fmax(*reach, step->foot + step->window);
    }
    return QUENCH_OK;
}

int quench_frame_virial(const struct quench_frame *frame, const struct quench_potential *potential,
                        double temperature, double virial[QUENCH_TENSOR],
                        struct quench_error *error)
{
    const size_t kinds = quench_pair_kind_count(potential);
    struct tally tally = {frame, potential, quench_allocate(kinds, sizeof *tally.steps), virial};
    if (!tally.steps)
        return quench_out_of_memory(error);
    memset(virial, 0, QUENCH_TENSOR * sizeof *virial);
    double reach = potential->range;
    int status = find_steps(&tally, temperature, &reach, error);
    if (status == QUENCH_OK)
        status = quench_pairs_visit(frame, reach, add_pair, &tally, error);
    for (size_t k = 0; k < kinds; k++)
        free(tally.steps[k].steps);
    free(tally.steps);
    return status;
}
