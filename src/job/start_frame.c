#include "job/start_frame.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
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
    double energy = check->limit > 0 ? check->potential->energy(check->potential, reduced) : 0;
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
    struct energy_check check = {potential, frame, 0, QUENCH_OK, error};
    if (potential->energy)
        check.limit = ABSURD_ENERGY * fmax(1, temperature);
    /* No pair beyond a diameter is squeezed, and a long range would make this slow. */
    double reach = fmin(potential->range, fmax(1, potential->contact));
    QUENCH_TRY(quench_pairs_visit(frame, reach, is_plausible, &check, error));
    return check.status;
}

static int check_names(const char *names, size_t species, struct quench_error *error)
{
    const char *key = "system.species_names";
    size_t count = 0;
    for (const char *at = names; *at; count++) {
        size_t length = strcspn(at, " ");
        if (length >= QUENCH_SPECIES_NAME_SIZE || memchr(at, '#', length))
            return quench_refuse(error, key, "%s: a name has at most %d bytes, and no #", key,
                                 QUENCH_SPECIES_NAME_SIZE - 1);
        at += length + (at[length] == ' ');
    }
    if (count == species)
        return QUENCH_OK;
    return quench_refuse(error, key, "%s has %zu names, but the start has %zu species; name each",
                         key, count, species);
}

int quench_start_name_species(struct quench_system *system, const struct quench_frame *frame,
                              char **names, struct quench_error *error)
{
    const char *key = "system.species_names";
    if (quench_is_given(&system->settings, key)) {
        size_t built_in = system->potential.large_fraction < 1 ? 2 : 1;
        return check_names(quench_text(&system->settings, key),
                           frame ? quench_frame_species_count(frame) : built_in, error);
    }
    if (!frame || frame->named_species == 0)
        return QUENCH_OK;
    size_t size = frame->named_species * QUENCH_SPECIES_NAME_SIZE;
    if (!(*names = calloc(size, 1)))
        return quench_out_of_memory(error);
    for (size_t s = 0; s < frame->named_species; s++)
        quench_append(*names, size, "%s%s", s ? " " : "", frame->species_name[s]);
    quench_set_text(&system->settings, key, *names);
    return QUENCH_OK;
}
