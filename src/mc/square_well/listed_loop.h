/* The loop of the listed strategy: draw a batch, screen it, and go through it in order. */
#ifndef QUENCH_MC_SQUARE_WELL_LISTED_LOOP_H
#define QUENCH_MC_SQUARE_WELL_LISTED_LOOP_H

#include "mc/square_well/listed_attempt.h"
#include "mc/square_well/pair_screen.h"

/* NaN if two spheres overlap. */
static double energy(const struct well *well)
{
    double weight = 0;
    for (uint32_t i = 0; i < well->cells.count; i++)
        weight += weight_at(well, i, well->lists.points[i]);
    return energy_of_bond_ends(well, weight);
}

static bool index_spheres(struct well *well)
{
    struct near_lists *lists = &well->lists;
    fill_cells(&well->cells);
    for (uint32_t i = 0; i < well->cells.count; i++) {
        const int64_t *at = well->cells.spheres[i].at;
        lists->anchors[i] = lists->points[i] =
            (quench_fixed_point){(uint32_t)at[0], (uint32_t)at[1], (uint32_t)at[2], 0};
    }
    lists->stride = 0;
    if (!widen_rows(well, BLOCK))
        return false;
    for (uint32_t i = 0; i < well->cells.count; i++)
        relist(well, i);
    return !well->cells.is_out_of_memory && !isnan(energy(well));
}

QUENCH_INLINE void attempt(struct pass *pass, unsigned at, bool recruits)
{
    if (!recruits)
        attempt_single(pass, at);
    else if (pass->batch.rotations >> at & 1)
        attempt_rotation(pass, at);
    else
        attempt_translation(pass, at);
}

/* What each proposal adds to its seed's point: the shift if it is accepted, and in any case minus
 * its own bit. */
QUENCH_INLINE void prepare_steps(const struct listed_verdicts *verdicts, uint32_t accepted,
                                 quench_fixed_point steps[QUENCH_BATCH])
{
#pragma GCC unroll 8
    for (unsigned first = 0; first < QUENCH_BATCH; first += LANES) {
        words step[4] = {[SEEDED] = -(all_words(1U << first) << lane_numbers())};
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            step[k] = (words)keep_lanes((floats)load_words(verdicts->shift[k] + first),
                                        accepted >> first);
        store_records(steps + first, step);
    }
}

QUENCH_INLINE void run_batch(struct pass *pass, uint32_t due, bool recruits)
{
    const uint32_t *seed = pass->batch.seed;
    quench_fixed_point *points = pass->well->lists.points, steps[QUENCH_BATCH];
    struct listed_verdicts verdicts;
    screen(pass, recruits, &verdicts);
    const uint32_t accepted = verdicts.accepted & due;
    prepare_steps(&verdicts, accepted, steps);

    uint32_t unsettled = verdicts.unsettled & due;
    uint64_t stops = unsettled | (verdicts.straying & accepted) | (uint64_t)1 << QUENCH_BATCH;
    for (size_t at = 0;; at++) {
        for (size_t stop = lowest_bit(stops); at < stop; at++)
            points[seed[at]] += steps[at];
        if (at == QUENCH_BATCH || QUENCH_UNLIKELY(pass->well->cells.is_out_of_memory))
            break;
        if (unsettled >> at & 1) {
            points[seed[at]] -= seed_bit(at);
            pass->stale = 0;
            attempt(pass, (unsigned)at, recruits);
        } else {
            points[seed[at]] += steps[at];
            pass->stale = relist(pass->well, seed[at]);
        }
        unsettled |= pass->stale & due;
        stops = (stops & (stops - 1)) | (pass->stale & due);
    }
    pass->score.accepted += count_bits(accepted & ~unsettled);
}

static void run(struct well *well, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score)
{
    struct pass pass;
    open_pass(&pass, well, rules, score);
    run_batches(run_batch, &pass, key, from, to);
    *score = pass.score;
}

#endif
