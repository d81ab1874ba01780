/* The general Monte Carlo kernel: a state, an interaction, and the few steps from which moves are
 * built. A particle's *contacts* are the partners that it interacts with, and their energies. Most
 * spheres have a spline, from which those come faster than they could be kept up to date. Otherwise
 * the kernel remembers them. They are a function of the state, so that never affects a result. */
#ifndef QUENCH_MC_GENERAL_H
#define QUENCH_MC_GENERAL_H

#include "mc/move.h"
#include "model/spline_lanes.h"
#include "particles/state.h"

/* In no particular order. Some energies may be zero, and such entries mean nothing. */
struct quench_contacts {
    uint32_t *partner;
    float *energy;
    uint32_t count;
};

/* A particle's pairs, with their energies before and after it moves alone. */
struct quench_changes {
    uint32_t *partner;
    float *before, *after;
    uint32_t count;
};

struct quench_kernel {
    struct quench_state state;
    const struct quench_system *system;
    quench_screen *screen;
    quench_energies *energies;
    quench_surveyor *surveyor;
    struct quench_spline spline;
    struct quench_rules rules;
    double beta;

    bool remembers;                                /* or else it has a spline */
    struct quench_rows partners, partner_energies; /* each particle's contacts */
    uint32_t *degree;
    bool *is_known; /* or else its contacts must be found anew */

    struct quench_contacts trial;     /* room for the contacts of one trial */
    struct quench_changes changes;    /* and for the changes of one */
    struct quench_virtual_work *work; /* lent by the engine, for virtual moves */
    struct quench_barostat *barostat; /* likewise, at constant pressure */
};

/* `plan` needs only its step, its capacity and is_resizable. The kernel arrives zeroed, and is
 * freed even after a failure. */
int quench_kernel_create(struct quench_kernel *kernel, const struct quench_system *system,
                         const struct quench_frame *first, struct quench_state_plan plan,
                         struct quench_error *error);
void quench_kernel_free(struct quench_kernel *kernel);

/* The contacts that a particle would have in a placement, with the others where they are. */
QUENCH_INLINE void quench_survey(struct quench_kernel *kernel, uint32_t particle,
                                 const struct quench_placement *placement,
                                 struct quench_contacts *found)
{
    const struct quench_potential *potential = &kernel->system->potential;
    struct quench_neighbours batch = {
        .all = &kernel->state.particles, .pose = &placement->pose, .particle = particle};
    batch.partner = quench_state_near(&kernel->state, particle, placement->at, &batch.count);
    if (!kernel->remembers) {
        found->count = kernel->surveyor(&kernel->spline, &batch, found->partner, found->energy);
        return;
    }
    found->count = batch.count = kernel->screen(potential, &batch, found->partner);
    batch.partner = found->partner;
    if (batch.count > 0)
        kernel->energies(potential, &batch, found->energy);
}

/* From several ranges away, a partner could be mistaken for a particle in another period
 * (cell_list.h). The partners are neighbours of a point at most sqrt(squared) from the placement.
 */
QUENCH_INLINE void quench_drop_aliases(const struct quench_state *state,
                                       const struct quench_placement *placement, float squared,
                                       const uint32_t *partner, uint32_t count, float *energies)
{
    if (QUENCH_UNLIKELY(squared > 4 * state->plan.range * state->plan.range))
        for (uint32_t n = 0; n < count; n++)
            if (!fixed_is_same_period(&state->cells, placement->at,
                                      state->cells.spheres[partner[n]].at))
                energies[n] = 0;
}

/* A particle's energies in a placement with some such partners. */
QUENCH_INLINE void quench_measure(const struct quench_kernel *kernel, uint32_t particle,
                                  const struct quench_placement *placement, float squared,
                                  const uint32_t *partner, uint32_t count, float *energies)
{
    const struct quench_particles *all = &kernel->state.particles;
    if (kernel->remembers)
        kernel->energies(
            &kernel->system->potential,
            &(struct quench_neighbours){all, &placement->pose, partner, particle, count, NULL},
            energies);
    else
        spline_energies(
            &kernel->spline,
            &(struct quench_neighbours){all, &placement->pose, partner, particle, count, NULL},
            energies);
    quench_drop_aliases(&kernel->state, placement, squared, partner, count, energies);
}

/* Whether a particle's own list holds all that it could interact with in a placement. */
QUENCH_INLINE bool quench_list_serves(const struct quench_state *state, uint32_t particle,
                                      const struct quench_placement *placement)
{
    return quench_squared_from_anchor(&state->list, particle, placement->at) <= state->list.cover;
}

/* Finds, in kernel->changes, a particle's pairs that interact before or after it has gone a
 * distance of sqrt(squared). With `is_thorough` false, only those in its own list. It may leave
 * out the ignored ones. */
QUENCH_INLINE struct quench_changes quench_find_changes(struct quench_kernel *kernel,
                                                        uint32_t particle,
                                                        const struct quench_placement *there,
                                                        float squared, bool is_thorough,
                                                        struct quench_ignored ignored)
{
    struct quench_state *state = &kernel->state;
    struct quench_changes found = kernel->changes;
    struct quench_placement here;
    quench_placement_of(state, particle, &here);
    const uint32_t *listed = quench_row_of(&state->list.rows, particle);
    uint32_t length = state->list.length[particle];
    if (is_thorough && QUENCH_UNLIKELY(!quench_list_serves(state, particle, there))) {
        length = quench_state_near_either(state, particle, there->at);
        listed = state->list.found;
    }
    if (kernel->remembers) {
        const struct quench_neighbours near = {&state->particles, &here.pose, listed,
                                               particle,          length,     &there->pose};
        found.count = kernel->screen(&kernel->system->potential, &near, found.partner);
        if (found.count > 0) {
            quench_measure(kernel, particle, &here, squared, found.partner, found.count,
                           found.before);
            quench_measure(kernel, particle, there, squared, found.partner, found.count,
                           found.after);
        }
        return found;
    }
    const struct quench_neighbours near = {&state->particles, &here.pose, listed,
                                           particle,          length,     &there->pose};
    found.count = spline_survey_both(&kernel->spline, &near, ignored, found.partner, found.before,
                                     found.after);
    quench_drop_aliases(state, &here, squared, found.partner, found.count, found.before);
    quench_drop_aliases(state, there, squared, found.partner, found.count, found.after);
    return found;
}

QUENCH_INLINE struct quench_contacts quench_remembered(const struct quench_kernel *kernel,
                                                       uint32_t particle)
{
    return (struct quench_contacts){quench_row_of(&kernel->partners, particle),
                                    (float *)quench_row_of(&kernel->partner_energies, particle),
                                    kernel->degree[particle]};
}

QUENCH_INLINE void quench_remember(struct quench_kernel *kernel, uint32_t particle,
                                   struct quench_contacts found)
{
    if (!kernel->remembers)
        return;
    if (QUENCH_UNLIKELY(found.count > kernel->partner_energies.stride) &&
        !(!kernel->state.cells.is_out_of_memory &&
          quench_rows_reserve(&kernel->partners, &kernel->state.cells, found.count) &&
          quench_rows_reserve(&kernel->partner_energies, &kernel->state.cells, found.count)))
        return;
    const struct quench_contacts row = quench_remembered(kernel, particle);
    uint32_t n = 0;
    do { /* rows are multiples of four long */
        memcpy(row.partner + n, found.partner + n, 4 * sizeof *row.partner);
        memcpy(row.energy + n, found.energy + n, 4 * sizeof *row.energy);
    } while ((n += 4) < found.count);
    kernel->degree[particle] = found.count;
    kernel->is_known[particle] = true;
}

/* A particle's contacts where it is. They hold until another's are asked for, or anything moves.
 * Finding them overwrites kernel->trial. */
QUENCH_INLINE struct quench_contacts quench_contacts_of(struct quench_kernel *kernel,
                                                        uint32_t particle)
{
    if (!kernel->is_known[particle]) {
        struct quench_placement placement;
        quench_placement_of(&kernel->state, particle, &placement);
        quench_survey(kernel, particle, &placement, &kernel->trial);
        if (!kernel->remembers)
            return kernel->trial;
        quench_remember(kernel, particle, kernel->trial);
    }
    return quench_remembered(kernel, particle);
}

/* Tells some partners of a particle their energies with it, or that it has left them. Those with
 * few contacts are corrected, and the others forget theirs. */
QUENCH_INLINE void quench_tell_partners(struct quench_kernel *kernel, uint32_t particle,
                                        struct quench_contacts contacts, bool has_left)
{
    const uint32_t few =
        kernel->partner_energies.stride < 16 ? kernel->partner_energies.stride : 16;
    for (uint32_t n = 0; kernel->remembers && n < contacts.count; n++) {
        uint32_t other = contacts.partner[n];
        const struct quench_contacts row = quench_remembered(kernel, other);
        if (row.count >= few) {
            kernel->is_known[other] = false;
            continue;
        }
        unsigned matches = 1U << row.count;
        for (unsigned lane = 0; lane < few; lane += LANES)
            matches |= words_equal(load_words(row.partner + lane), all_words(particle)) << lane;
        uint32_t slot = lowest_bit(matches);
        if (has_left) {
            uint32_t last = kernel->degree[other] -= slot < row.count;
            row.partner[slot] = row.partner[last];
            row.energy[slot] = row.energy[last];
        } else {
            kernel->degree[other] += slot == row.count;
            row.partner[slot] = particle;
            row.energy[slot] = contacts.energy[n];
        }
    }
}

/* Records the surveyed contacts of a particle that has moved. Its old ones must have been known. */
QUENCH_INLINE void quench_reconnect(struct quench_kernel *kernel, uint32_t particle,
                                    struct quench_contacts found)
{
    quench_tell_partners(kernel, particle, quench_remembered(kernel, particle), true);
    quench_tell_partners(kernel, particle, found, false);
    quench_remember(kernel, particle, found);
}

/* Before and after a change to one particle whose new contacts were not surveyed. */
QUENCH_INLINE void quench_forget_around(struct quench_kernel *kernel, uint32_t particle)
{
    if (!kernel->remembers)
        return;
    const uint32_t *listed = quench_row_of(&kernel->state.list.rows, particle);
    bool *is_known = kernel->is_known;
    for (uint32_t n = 0, count = kernel->state.list.length[particle]; n < count; n++)
        is_known[listed[n]] = false;
    is_known[particle] = false;
}

QUENCH_INLINE void quench_place_unsurveyed(struct quench_kernel *kernel, uint32_t particle,
                                           const struct quench_placement *placement)
{
    quench_forget_around(kernel, particle);
    if (quench_state_place(&kernel->state, particle, placement))
        quench_forget_around(kernel, particle);
}

/* After a change to the whole state, such as its box. */
QUENCH_INLINE void quench_forget_all(struct quench_kernel *kernel)
{
    memset(kernel->is_known, 0, kernel->state.cells.capacity * sizeof *kernel->is_known);
}

/* A bit for each of LANES contacts whose energy exceeds a bound. */
QUENCH_INLINE unsigned energies_above(struct quench_contacts contacts, uint32_t first, float bound)
{
    return floats_below(all_floats(bound), load_floats(contacts.energy + first)) &
           lanes_in_use(contacts.count - first);
}

QUENCH_INLINE bool quench_has_overlap(struct quench_contacts contacts)
{
    unsigned overlaps = 0;
    for (uint32_t n = 0; n < contacts.count; n += LANES)
        overlaps |= energies_above(contacts, n, 0.5F * (float)QUENCH_OVERLAP);
    return overlaps;
}

/* An energy over kT, rounded to a multiple of 2^-26. Sums of such numbers are exact up to 2^27, so
 * they do not depend on their order, and beyond that no Metropolis test is in doubt. */
QUENCH_INLINE double quench_reduced(const struct quench_kernel *kernel, float energy)
{
    return (kernel->beta * energy + 0x1.8p26) - 0x1.8p26;
}

QUENCH_INLINE double quench_reduced_sum(const struct quench_kernel *kernel,
                                        struct quench_contacts contacts)
{
    double sum = 0;
    for (uint32_t n = 0; n < contacts.count; n++)
        sum += quench_reduced(kernel, contacts.energy[n]);
    return sum;
}

/* Adds a vector of energies, each reduced as above, to a sum by lanes. */
QUENCH_INLINE quench_sums quench_reduced_add(const struct quench_kernel *kernel, quench_sums sums,
                                             floats energies)
{
    quench_sums low = widened(energies, 0) * kernel->beta;
    quench_sums high = widened(energies, 1) * kernel->beta;
    return sums + (((low + 0x1.8p26) - 0x1.8p26) + ((high + 0x1.8p26) - 0x1.8p26));
}

/* `rise` is over kT, and `uniform` on (0, 1]. As 1 - x < exp(-x) < 1 / (1 + x + x^2 / 2), the
 * exponential is seldom needed. */
QUENCH_INLINE bool quench_metropolis(double rise, double uniform)
{
    return uniform <= 1 - rise ||
           (uniform * (1 + rise + 0.5 * rise * rise) < 1 && uniform < exp(-rise));
}

/* Puts a particle into a placement if that passes the Metropolis test. */
QUENCH_INLINE bool quench_try_placement(struct quench_kernel *kernel, uint32_t particle,
                                        const struct quench_placement *placement, double uniform)
{
    double before = quench_reduced_sum(kernel, quench_contacts_of(kernel, particle));
    quench_survey(kernel, particle, placement, &kernel->trial);
    if (!quench_metropolis(quench_reduced_sum(kernel, kernel->trial) - before, uniform))
        return false;
    quench_state_place(&kernel->state, particle, placement);
    quench_reconnect(kernel, particle, kernel->trial);
    return true;
}

#endif
