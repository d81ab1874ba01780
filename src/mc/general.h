/* The general Monte Carlo kernel: a state, an interaction, and the few steps from which moves are
 * built. It remembers each particle's *contacts*, the partners that it interacts with and their
 * energies. Those are a function of the state, so what is remembered never affects a result. */
#ifndef QUENCH_MC_GENERAL_H
#define QUENCH_MC_GENERAL_H

#include "mc/move.h"
#include "model/interaction.h"
#include "particles/state.h"

/* In no particular order. Some energies may be zero, and such entries mean nothing. */
struct quench_contacts {
    uint32_t *partner;
    float *energy;
    uint32_t count;
};

struct quench_kernel {
    struct quench_state state;
    const struct quench_system *system;
    quench_screen *screen;
    quench_energies *energies;
    struct quench_rules rules;
    double beta;

    struct quench_rows partners, partner_energies; /* each particle's contacts */
    uint32_t *degree;
    bool *is_known; /* or else its contacts must be found anew */

    struct quench_contacts trial;     /* room for the contacts of one trial */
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
    found->count = batch.count = kernel->screen(potential, &batch, found->partner);
    batch.partner = found->partner;
    if (batch.count > 0)
        kernel->energies(potential, &batch, found->energy);
}

/* A batch for a screen, of those that could interact with a particle where it is or after a move.
 */
QUENCH_INLINE struct quench_neighbours quench_near_either(struct quench_kernel *kernel,
                                                          uint32_t particle,
                                                          const struct quench_placement *here,
                                                          const struct quench_placement *there)
{
    struct quench_state *state = &kernel->state;
    const struct quench_verlet_list *list = &state->list;
    bool is_far = quench_squared_from_anchor(list, particle, there->at) > list->cover;
    return (struct quench_neighbours){&state->particles,
                                      &here->pose,
                                      is_far ? list->found : quench_row_of(&list->rows, particle),
                                      particle,
                                      is_far ? quench_state_near_either(state, particle, there->at)
                                             : list->length[particle],
                                      &there->pose};
}

/* A particle's energies in a placement with some partners, which are neighbours of a point whose
 * squared distance from it is at most `squared`. From several ranges away, a partner could be
 * mistaken for a particle in another period (cell_list.h). */
QUENCH_INLINE void quench_measure(const struct quench_kernel *kernel, uint32_t particle,
                                  const struct quench_placement *placement, float squared,
                                  const uint32_t *partner, uint32_t count, float *energies)
{
    const struct quench_state *state = &kernel->state;
    const struct quench_neighbours batch = {
        &state->particles, &placement->pose, partner, particle, count, NULL};
    kernel->energies(&kernel->system->potential, &batch, energies);
    if (QUENCH_UNLIKELY(squared > 4 * state->plan.range * state->plan.range))
        for (uint32_t n = 0; n < count; n++)
            if (!fixed_is_same_period(&state->cells, placement->at,
                                      state->cells.spheres[partner[n]].at))
                energies[n] = 0;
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
    for (uint32_t n = 0; n < contacts.count; n++) {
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
