/* One move is a long chain of steps that each wait for the last, with branches that no processor
 * can predict. But the attempts of a batch seldom touch each other. So they are all measured first,
 * step by step, against the state as it is. Then they are decided in their order, and the few that
 * an earlier one has disturbed are made afresh by the general move. */
#include "mc/patchy_moves.h"

#include "model/kern_frenkel_lanes.h"

enum { MOST_PAIRS = 768, ROOM = MOST_PAIRS + QUENCH_PADDING };

/* Sets of attempts have a bit for each. */
struct survey {
    struct quench_placement trial[QUENCH_BATCH];
    double rise[QUENCH_BATCH]; /* over kT */
    unsigned unmeasured, strays;

    /* Two attempts are independent if the balls of these radii round their seeds do not meet. */
    uint32_t centre[3][QUENCH_BATCH];
    float radius[QUENCH_BATCH];

    /* The pairs of all the attempts. */
    uint32_t count, attempt[ROOM], seed[ROOM], partner[ROOM];
    float before[ROOM], after[ROOM];
};

/* Each step is a function of its own, which keeps its loop's constants in registers. */
#define STEP static __attribute__((noinline))

/* The trials of rotations are yet to be turned. */
STEP void prepare(const struct quench_state *state, const struct quench_batch *batch,
                  unsigned attempts, bool is_rotation, struct survey *survey)
{
    for (; attempts; attempts &= attempts - 1) {
        const unsigned at = lowest_bit(attempts);
        const struct quench_proposal move = quench_proposal_from(batch, at, is_rotation);
        __builtin_prefetch(quench_row_of(&state->list.rows, move.seed));
        __builtin_prefetch(state->list.anchor[move.seed]);
        quench_placement_of(state, move.seed, &survey->trial[at]);
        if (!is_rotation)
            quench_placement_shift(state, move.shift, &survey->trial[at]);
    }
}

/* quench_placement_turn for many attempts at once, in the same steps and so with the same values.
 * The body axes of patchy particles are their own x, y and z. */
STEP void turn_trials(const struct quench_state *state, const struct quench_batch *batch,
                      unsigned attempts, struct survey *restrict survey)
{
    enum { WIDTH = LANES / 2 };
    uint32_t chosen[QUENCH_BATCH + LANES], count = 0;
    for (unsigned at = 0; at < QUENCH_BATCH; at += LANES)
        count +=
            store_chosen(chosen + count, lane_numbers() + at, attempts >> at & low_bits(LANES));
    if (count > 0)
        store_words(chosen + count, all_words(chosen[0]));
    for (const uint32_t *at = chosen; at < chosen + count; at += WIDTH) {
        double old[4][WIDTH];
        floats parts[5] = {{0}};
#pragma GCC unroll 8
        for (int lane = 0; lane < WIDTH; lane++) {
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++) {
                old[k][lane] = state->frame.orientation[batch->seed[at[lane]]][k];
                parts[k][lane] = k < 3 ? batch->axis[k][at[lane]] : batch->sine[at[lane]];
            }
            parts[4][lane] = batch->cosine[at[lane]];
        }
        quench_sums q[4];
        memcpy(q, old, sizeof q);
        const quench_sums c = widened(parts[4], 0), s = widened(parts[3], 0);
        const quench_sums i = s * widened(parts[0], 0), j = s * widened(parts[1], 0),
                          k = s * widened(parts[2], 0);
        quench_sums w = (q[0] * c - q[1] * i) + (-q[2] * j - q[3] * k);
        quench_sums x = (q[1] * c + q[0] * i) + (q[3] * j - q[2] * k);
        quench_sums y = (q[2] * c - q[3] * i) + (q[0] * j + q[1] * k);
        quench_sums z = (q[3] * c + q[2] * i) + (q[0] * k - q[1] * j);
        const quench_sums scale = 1.5 - 0.5 * ((w * w + x * x) + (y * y + z * z));
        w *= scale, x *= scale, y *= scale, z *= scale;
        const quench_sums axes[3][3] = {
            {1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)},
            {2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)},
            {2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)}};
        float rounded[9][WIDTH];
        double turned[4][WIDTH];
        memcpy(turned, (quench_sums[4]){w, x, y, z}, sizeof turned);
        for (int n = 0; n < 9; n++)
            for (int lane = 0; lane < WIDTH; lane++)
                rounded[n][lane] = (float)axes[n / 3][n % 3][lane];
        for (int lane = 0; lane < WIDTH; lane++) {
            struct quench_placement *trial = &survey->trial[at[lane]];
#pragma GCC unroll 4
            for (int n = 0; n < 4; n++)
                trial->orientation[n] = turned[n][lane];
#pragma GCC unroll 9
            for (int n = 0; n < 9; n++)
                trial->pose.axes[n % 3][n / 3] = rounded[n][lane];
        }
    }
}

STEP void find_balls(const struct quench_state *state, const struct quench_batch *batch,
                     struct survey *survey)
{
    for (unsigned at = 0; at < QUENCH_BATCH; at += LANES) {
        words centre[3];
        floats shift[3];
        gather_separations(state->particles.points, batch->seed + at, (quench_fixed_point){0},
                           centre);
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            store_words(survey->centre[k] + at, centre[k]);
            shift[k] = load_floats(batch->shift[k] + at);
        }
        floats length = keep_lanes(square_root(lane_dot(shift, shift)),
                                   ~batch->rotations >> at & low_bits(LANES));
        store_floats(survey->radius + at, (length + (float)(state->plan.range / 2)) * 1.0001F);
    }
}

/* The attempts that one could disturb, whose seed is at `from`. Only later ones matter. */
QUENCH_INLINE unsigned disturbed_by(const struct quench_state *state, const struct survey *survey,
                                    unsigned attempt, quench_fixed_point from)
{
    unsigned near = 0;
    for (unsigned at = attempt & -LANES; at < QUENCH_BATCH; at += LANES) {
        floats line[3], reach = load_floats(survey->radius + at) + survey->radius[attempt];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            line[k] = to_floats(load_words(survey->centre[k] + at) - from[k]) *
                      state->particles.quantum_float[k];
        near |= floats_below(lane_dot(line, line), reach * reach) << at;
    }
    return near;
}

STEP void list_pairs(const struct quench_kernel *kernel, const struct quench_batch *batch,
                     unsigned first, unsigned end, struct survey *restrict survey)
{
    const struct quench_state *state = &kernel->state;
    const struct quench_verlet_list *list = &state->list;
    const quench_fixed_point *points = state->particles.points;
    const quench_point quantum = state->particles.quantum_float;
    const floats reach = all_floats((float)(state->plan.range * state->plan.range * (1 + 1e-5)));
    uint32_t count = 0;
    survey->unmeasured = survey->strays = 0;
    for (unsigned at = first; at < end; at++) {
        const uint32_t seed = batch->seed[at], length = list->length[seed];
        const double squared = quench_squared_from_anchor(list, seed, survey->trial[at].at);
        survey->rise[at] = 0;
        survey->strays |= (unsigned)(squared > list->skin * list->skin) << at;
        if (QUENCH_UNLIKELY(squared > list->cover || count + length > MOST_PAIRS)) {
            survey->unmeasured |= 1U << at;
            continue;
        }
        const uint32_t *listed = quench_row_of(&list->rows, seed);
        const quench_fixed_point here = points[seed], there = survey->trial[at].pose.at;
        uint32_t last = count, n = 0;
        do {
            words apart[3];
            floats before[3], after[3];
            gather_separations(points, listed + n, here, apart);
#pragma GCC unroll 3
            for (int k = 0; k < 3; k++) {
                before[k] = to_floats(apart[k]) * quantum[k];
                after[k] = to_floats(apart[k] + (here - there)[k]) * quantum[k];
            }
            unsigned near =
                floats_below(lesser(lane_dot(before, before), lane_dot(after, after)), reach);
            last += store_chosen(survey->partner + last, load_words(listed + n),
                                 near & lanes_in_use(length - n));
        } while ((n += LANES) < length);
        do {
            store_words(survey->attempt + count, all_words(at));
            store_words(survey->seed + count, all_words(seed));
        } while ((count += LANES) < last);
        count = last;
    }
    survey->count = count;
    store_words(survey->attempt + count, all_words(first));
    store_words(survey->seed + count, all_words(0));
    store_words(survey->partner + count, all_words(0));
}

/* As part_of, for the trials of PAIRS attempts. */
QUENCH_INLINE floats trial_part(const struct survey *survey, const uint32_t *attempt, int k)
{
    quench_point parts[PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++) {
        const struct quench_pose *pose = &survey->trial[attempt[p]].pose;
        parts[p] = k < 0 ? (quench_point)pose->at : pose->axes[k];
    }
    return joined(parts);
}

QUENCH_INLINE void measure_pairs(const struct quench_kernel *kernel, enum patch_case which,
                                 struct survey *restrict survey)
{
    const struct quench_potential *potential = &kernel->system->potential;
    const struct quench_particles *all = &kernel->state.particles;
    for (uint32_t n = 0, count = survey->count; n < count; n += PAIRS) {
        struct pair_lanes here = {all,
                                  survey->seed + n,
                                  survey->partner + n,
                                  part_of(all->poses, survey->seed + n, -1),
                                  {{0}}};
        struct pair_lanes there = {
            all, here.particle, here.partner, trial_part(survey, survey->attempt + n, -1), {{0}}};
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            here.axes[k] = part_of(all->poses, here.particle, k);
            there.axes[k] = trial_part(survey, survey->attempt + n, k);
        }
        patchy_energies(potential, which, &here, survey->before + n);
        patchy_energies(potential, which, &there, survey->after + n);
    }
}

/* Few pairs change their energy. */
STEP void sum_rises(const struct quench_kernel *kernel, struct survey *survey)
{
    uint32_t changed[ROOM], count = 0;
    for (uint32_t n = 0; n < survey->count; n += LANES)
        count += store_chosen(
            changed + count, lane_numbers() + n,
            ~words_equal(load_words(survey->before + n), load_words(survey->after + n)) &
                lanes_in_use(survey->count - n));
    for (const uint32_t *n = changed; n < changed + count; n++)
        survey->rise[survey->attempt[*n]] +=
            quench_reduced(kernel, survey->after[*n]) - quench_reduced(kernel, survey->before[*n]);
}

/* quench_metropolis, with a branch only where the exponential is needed. */
QUENCH_INLINE bool is_accepted(double rise, double uniform)
{
    const bool is_sure = uniform <= 1 - rise, may_be = uniform * (1 + rise + 0.5 * rise * rise) < 1;
    return QUENCH_UNLIKELY(may_be > is_sure) ? uniform < exp(-rise) : is_sure;
}

QUENCH_INLINE void carry_out(struct quench_state *state, const struct quench_batch *batch,
                             const struct survey *survey, unsigned attempts)
{
    for (unsigned left = attempts; left; left &= left - 1)
        quench_state_write(state, batch->seed[lowest_bit(left)], &survey->trial[lowest_bit(left)]);
    for (unsigned left = attempts & survey->strays; left; left &= left - 1)
        state->list.functions->anchor(&state->list, &state->cells, batch->seed[lowest_bit(left)],
                                      false);
}

STEP unsigned decide(struct quench_kernel *kernel, const struct quench_batch *batch, unsigned first,
                     unsigned end, const struct survey *survey)
{
    struct quench_state *state = &kernel->state;
    unsigned afresh = survey->unmeasured, waiting = 0, accepted = 0;
    for (unsigned at = first; at < end; at++) {
        const uint32_t seed = batch->seed[at];
        if (QUENCH_UNLIKELY(afresh >> at & 1)) {
            const struct quench_proposal move =
                quench_proposal_from(batch, at, batch->rotations >> at & 1);
            carry_out(state, batch, survey, waiting);
            waiting = 0;
            if (state->cells.is_out_of_memory)
                break;
            const unsigned near = disturbed_by(state, survey, at, state->particles.points[seed]);
            kernel->is_known[seed] = false;
            const unsigned moves = QUENCH_ISA_SYMBOL(quench_single_move)(kernel, &move);
            afresh |= near & -moves;
            accepted += moves;
            continue;
        }
        const unsigned moves = is_accepted(survey->rise[at], batch->uniform[at]);
        afresh |= disturbed_by(state, survey, at, state->particles.points[seed]) & -moves;
        waiting |= moves << at;
        accepted += moves;
    }
    carry_out(state, batch, survey, waiting);
    return accepted;
}

unsigned QUENCH_ISA_SYMBOL(quench_patchy_moves)(struct quench_kernel *kernel,
                                                const struct quench_batch *batch, unsigned first,
                                                unsigned end)
{
    const unsigned wanted = low_bits(end) & ~low_bits(first);
    struct survey survey;
    prepare(&kernel->state, batch, wanted & batch->rotations, true, &survey);
    prepare(&kernel->state, batch, wanted & ~batch->rotations, false, &survey);
    turn_trials(&kernel->state, batch, wanted & batch->rotations, &survey);
    find_balls(&kernel->state, batch, &survey);
    list_pairs(kernel, batch, first, end, &survey);
    const enum patch_case which = patch_case_of(&kernel->system->potential);
    if (which == FEW_PLAIN)
        measure_pairs(kernel, FEW_PLAIN, &survey);
    else if (which == FEW_COLOURED)
        measure_pairs(kernel, FEW_COLOURED, &survey);
    else
        measure_pairs(kernel, MANY_PATCHES, &survey);
    sum_rises(kernel, &survey);
    return decide(kernel, batch, first, end, &survey);
}
