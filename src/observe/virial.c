/* Where the potential is smooth the virial is -r u'(r) / kT. A step at r adds r times the jump in
 * the density of pairs there. That density is measured on the step's lower side, and the
 * Boltzmann factor gives the other. */
#include "observe/virial.h"

#include <math.h>
#include <string.h>

#include "particles/box.h"
#include "particles/neighbours.h"

struct step {
    double at;     /* reduced distance */
    double window; /* how far the measured side extends: negative inwards */
    double jump;   /* (outer - inner density) / measured density */
};

struct tally {
    const struct quench_frame *frame;
    const struct quench_potential *potential;
    double temperature;
    struct step steps[2];
    double *virial;
};

/* Extrapolates the density to the step by a least-squares parabola over the window. */
static double step_virial(const struct step *step, double distance)
{
    double x = (distance - step->at) / step->window;
    if (step->jump == 0 || x < 0 || x >= 1)
        return 0;
    return step->at * step->jump * (9 - 36 * x + 30 * x * x) / fabs(step->window);
}

static double smooth_virial(const struct tally *tally, double distance)
{
    const struct quench_potential *potential = tally->potential;
    double room = fmin(distance - potential->core, potential->range - distance);
    if (potential->form != QUENCH_SMOOTH || room < 1e-12)
        return 0;
    double half = fmin(1e-6, room / 2);
    double rise = potential->energy(potential, distance + half) -
                  potential->energy(potential, distance - half);
    return -distance * rise / (2 * half * tally->temperature);
}

static bool add_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct tally *tally = context;
    const struct quench_frame *frame = tally->frame;
    double distance = sqrt(squared) * 2 / (frame->diameter[i] + frame->diameter[j]), r[3];
    double virial = smooth_virial(tally, distance) + step_virial(&tally->steps[0], distance) +
                    step_virial(&tally->steps[1], distance);
    if (virial == 0)
        return true;
    quench_separation(frame->box, frame->position[i], frame->position[j], r);
    const double dyad[QUENCH_TENSOR] = {r[0] * r[0], r[1] * r[1], r[2] * r[2],
                                        r[0] * r[1], r[0] * r[2], r[1] * r[2]};
    for (int c = 0; c < QUENCH_TENSOR; c++)
        tally->virial[c] += virial * dyad[c] / squared;
    return true;
}

/* Short beside the distances over which the density of pairs changes: the width of a well, and
 * the gaps between cores, which close at close packing. */
static double window_for(const struct quench_frame *frame, const struct quench_potential *potential)
{
    double filled = 0;
    for (size_t i = 0; i < frame->count; i++) {
        double core = potential->core * frame->diameter[i];
        filled += M_PI / 6 * core * core * core / quench_volume(frame->box);
    }
    double window = fmin(0.05, fmax(1e-5, (1 - filled / 0.7405) / 10));
    double width = potential->range - potential->core;
    return width > 0 ? fmin(window, width / 2) : window;
}

int quench_frame_virial(const struct quench_frame *frame, const struct quench_potential *potential,
                        double temperature, double virial[QUENCH_TENSOR],
                        struct quench_error *error)
{
    double window = window_for(frame, potential), range = potential->range;
    double edge = range > potential->core ? potential->energy(potential, range * (1 - 1e-14)) : 0;
    double contrast = -expm1(-fabs(edge) / temperature);
    struct tally tally = {
        frame,
        potential,
        temperature,
        {{potential->core, window, potential->core > 0},
         {range, copysign(window, edge), contrast > 1e-6 ? copysign(contrast, edge) : 0}},
        virial};
    memset(virial, 0, QUENCH_TENSOR * sizeof *virial);
    return quench_pairs_visit(frame, edge < 0 ? range : range + window, add_pair, &tally, error);
}
