/* Whether a move turns, how many partners it has and whether it is accepted are all chance, and a
 * wrongly predicted branch costs a fifth of a move. So the trials are prepared first, kind by kind,
 * energies before and after come from one pass, and a rejected move writes its old place back. */
#include "mc/patchy_moves.h"

#include "model/kern_frenkel_lanes.h"

/* A particle as it is, and as it would be. */
struct trial {
    struct quench_placement placement[2];
};

enum { HASHES = 1024 };

QUENCH_INLINE void prepare(const struct quench_state *state, const struct quench_batch *batch,
                           unsigned at, bool is_rotation, struct trial *trial)
{
    const struct quench_proposal move = quench_proposal_from(batch, at, is_rotation);
    __builtin_prefetch(quench_row_of(&state->list.rows, move.seed));
    __builtin_prefetch(state->list.anchor[move.seed]);
    quench_placement_of(state, move.seed, &trial->placement[0]);
    quench_placement_of(state, move.seed, &trial->placement[1]);
    if (is_rotation)
        quench_placement_turn(state, move.axis, move.cosine, move.sine, &trial->placement[1]);
    else
        quench_placement_shift(state, move.shift, &trial->placement[1]);
}

/* Over kT. `batches` are the same partners, seen before and after the move. */
QUENCH_INLINE double plain_rise(const struct quench_kernel *kernel,
                                const struct quench_neighbours batches[2])
{
    const struct quench_potential *potential = &kernel->system->potential;
    quench_sums rise = {0};
    uint32_t n = 0;
    do {
        const unsigned used = lanes_in_use(4 * (batches->count - n)) & FIRST_LANES;
        floats before = plain_energies(potential, &batches[0], batches->partner + n, 1);
        floats after = plain_energies(potential, &batches[1], batches->partner + n, 1);
        rise = quench_reduced_add(kernel, rise,
                                  keep_lanes(after, used) - keep_lanes(before, used << 1));
    } while ((n += PAIRS) < batches->count);
    return total_of(rise);
}

QUENCH_INLINE double any_rise(const struct quench_kernel *kernel,
                              const struct quench_neighbours batches[2])
{
    const struct quench_changes *pairs = &kernel->changes;
    kernel->energies(&kernel->system->potential, &batches[0], pairs->before);
    kernel->energies(&kernel->system->potential, &batches[1], pairs->after);
    quench_sums rise = {0};
    uint32_t n = 0;
    do {
        const unsigned used = lanes_in_use(batches->count - n);
        rise = quench_reduced_add(kernel, rise, keep_lanes(load_floats(pairs->after + n), used));
        rise = quench_reduced_add(kernel, rise, keep_lanes(-load_floats(pairs->before + n), used));
    } while ((n += LANES) < batches->count);
    return total_of(rise);
}

/* quench_metropolis, with a branch only where the exponential is needed. */
QUENCH_INLINE bool is_accepted(double rise, double uniform)
{
    const bool is_sure = uniform <= 1 - rise, may_be = uniform * (1 + rise + 0.5 * rise * rise) < 1;
    return QUENCH_UNLIKELY(may_be > is_sure) ? uniform < exp(-rise) : is_sure;
}

QUENCH_INLINE bool attempt(struct quench_kernel *kernel, uint32_t seed, const struct trial *trial,
                           double uniform, bool is_plain)
{
    struct quench_state *state = &kernel->state;
    struct quench_verlet_list *list = &state->list;
    const struct quench_placement *here = &trial->placement[0], *there = &trial->placement[1];
    const double strayed = quench_squared_from_anchor(list, seed, there->at);
    struct quench_neighbours near = {
        &state->particles,  &here->pose, quench_row_of(&list->rows, seed), seed,
        list->length[seed], &there->pose};
    if (QUENCH_UNLIKELY(strayed > list->cover)) {
        near.count = quench_state_near_either(state, seed, there->at);
        near.partner = list->found;
    }
    uint32_t *kept = kernel->changes.partner;
    const uint32_t count = kernel->screen(&kernel->system->potential, &near, kept);
    const struct quench_neighbours batches[2] = {{near.all, &here->pose, kept, seed, count, NULL},
                                                 {near.all, &there->pose, kept, seed, count, NULL}};
    const bool moves = is_accepted((is_plain ? plain_rise : any_rise)(kernel, batches), uniform);
    quench_state_write(state, seed, &trial->placement[moves]);
    if (QUENCH_UNLIKELY(strayed > list->skin * list->skin) && moves)
        list->functions->anchor(list, &state->cells, seed, false);
    return moves;
}

unsigned QUENCH_ISA_SYMBOL(quench_patchy_moves)(struct quench_kernel *kernel,
                                                const struct quench_batch *batch, unsigned first,
                                                unsigned end)
{
    const struct quench_state *state = &kernel->state;
    const struct quench_potential *potential = &kernel->system->potential;
    const bool is_plain = has_plain_patches(potential) && potential->patches->fours == 1;
    const unsigned wanted = low_bits(end) & ~low_bits(first);
    struct trial trials[QUENCH_BATCH];
    for (unsigned left = wanted & batch->rotations; left; left &= left - 1)
        prepare(state, batch, lowest_bit(left), true, &trials[lowest_bit(left)]);
    for (unsigned left = wanted & ~batch->rotations; left; left &= left - 1)
        prepare(state, batch, lowest_bit(left), false, &trials[lowest_bit(left)]);

    uint32_t was_tried[HASHES / 32] = {0}; /* and so may have left the place that was prepared */
    unsigned accepted = 0;
    for (unsigned at = first; at < end && !state->cells.is_out_of_memory; at++) {
        const uint32_t seed = batch->seed[at], bit = 1U << seed % 32;
        if (QUENCH_UNLIKELY(was_tried[seed % HASHES / 32] & bit))
            prepare(state, batch, at, batch->rotations >> at & 1, &trials[at]);
        was_tried[seed % HASHES / 32] |= bit;
        accepted += attempt(kernel, seed, &trials[at], batch->uniform[at], is_plain);
    }
    return accepted;
}
