#include "job/start_frame.h"

#include <float.h>
#include <math.h>

#include "core/error.h"
#include "particles/neighbours.h"

/* In units of the larger of epsilon and kT. A Lennard-Jones pair has it at 0.52 diameters. */
#define ABSURD_ENERGY 1e4
#define SAME_SITE 1e-4 /* diameters */

void quench_start_frame_rescale(struct quench_frame *frame, double unit)
{
    bool has_sizes = false;
    double longest = 0;
    for (size_t i = 0; i < frame->count; i++)
        has_sizes |= frame->diameter[i] != 1;
    for (int k = 0; k < (frame->is_two_dimensional ? 2 : 3); k++) {
        longest = fmax(longest, frame->box[k] /= unit);
        for (size_t i = 0; i < frame->count; i++)
            frame->position[i][k] /= unit;
    }
    for (size_t i = 0; i < frame->count && has_sizes; i++)
        frame->diameter[i] /= unit;
    frame->rounding = fmax(frame->rounding / unit, 256 * DBL_EPSILON * longest);
    quench_frame_wrap(frame);
}

int quench_start_adopt(struct quench_settings *settings, const char *key, double actual,
                       double tolerance, struct quench_error *error)
{
    double given = quench_number(settings, key);
    if (quench_is_given(settings, key) && !(fabs(given - actual) <= tolerance * actual))
        return quench_refuse(error, key,
                             "%s is %g, but the frame file %s has %.7g; remove the key, because "
                             "the file sets the box, the number of particles and their sizes",
                             key, given, quench_text(settings, "system.start"), actual);
    quench_set_number(settings, key, actual);
    return QUENCH_OK;
}

struct energy_check {
    const struct quench_potential *potential;
    const struct quench_frame *frame;
    double limit;
    int status;
    struct quench_error *error;
};

static bool is_plausible(void *context, uint32_t i, uint32_t j, double squared)
{
    struct energy_check *check = context;
    double distance = sqrt(squared);
    double reduced = 2 * distance / (check->frame->diameter[i] + check->frame->diameter[j]);
    if (reduced < SAME_SITE) {
        check->status = quench_refuse(check->error, "",
                                      "particles %u and %u (counting from 1) overlap: they are on "
                                      "the same site, %.3g apart; remove one. A site on a face of "
                                      "the box is also on the opposite face",
                                      i + 1, j + 1, distance);
        return false;
    }
    const struct quench_potential *own =
        quench_pair_potential(check->potential, check->frame->species[i], check->frame->species[j]);
    double energy = reduced < own->core * (1 - 1e-15) ? INFINITY
                    : own->energy                     ? own->energy(own, fmax(reduced, own->core))
                                                      : 0;
    if (fabs(energy) <= check->limit)
        return true;
    check->status = quench_refuse(check->error, "",
                                  "particles %u and %u (counting from 1) overlap: their centres "
                                  "are %.6g apart, where their energy is %.3g and the limit is %g; "
                                  "check the density, the sizes and the unit of length",
                                  i + 1, j + 1, distance, energy, check->limit);
    return false;
}

int quench_start_check_energy(const struct quench_system *system, const struct quench_frame *frame,
                              struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    if (quench_is_on_lattice(potential) || quench_is_square_well(potential))
        return QUENCH_OK; /* their cores have been checked, and the rest is bounded */
    double temperature = quench_number(&system->settings, "system.temperature");
    struct energy_check check = {potential, frame, ABSURD_ENERGY * fmax(1, temperature), QUENCH_OK,
                                 error};
    /* No pair beyond a diameter is squeezed, and a long range would make this slow. */
    double reach =
        fmin(potential->range, fmax(fmax(1, potential->contact), quench_widest_core(potential)));
    QUENCH_TRY(quench_pairs_visit(frame, reach, is_plausible, &check, error));
    return check.status;
}
