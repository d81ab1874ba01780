/* The loop of the bonded strategy: draw a batch, screen it, and attempt what is left, in order. */
#ifndef QUENCH_MC_SQUARE_WELL_BONDED_LOOP_H
#define QUENCH_MC_SQUARE_WELL_BONDED_LOOP_H

#include "mc/square_well/batch_screen.h"

static bool index_spheres(struct well *well)
{
    fill_cells(&well->cells);
    for (uint32_t i = 0; i < well->cells.count; i++) {
        uint32_t count = 0;
        if (!survey(well, i, well->cells.spheres[i].at, &count))
            return false;
        write_bonds(well, i, well->contacts, count);
    }
    return !well->cells.is_out_of_memory;
}

QUENCH_INLINE void run_batch(struct pass *pass, uint32_t due, bool recruits)
{
    struct verdicts verdicts = screen(pass, due, recruits);
    pass->stale = 0;
    uint32_t located = recruits ? verdicts.sliding & verdicts.alive : verdicts.alive;
    prepare_trial_cells(pass, located);
    for (uint32_t left = verdicts.alive; left;) {
        unsigned at = lowest_bit(left);
        if (verdicts.sliding >> at & 1)
            attempt_slide(pass, at);
        else if (!recruits && located >> at & 1)
            attempt_escape(pass, at);
        else if (!recruits || verdicts.single >> at & 1)
            attempt_single(pass, at);
        else if (pass->batch.rotations >> at & 1)
            attempt_rotation(pass, at);
        else
            attempt_translation(pass, at);
        left &= left - 1;
        uint32_t stale = pass->stale & due & ~low_bits(at + 1);
        if (QUENCH_UNLIKELY(stale | pass->well->cells.is_out_of_memory)) {
            if (pass->well->cells.is_out_of_memory)
                return;
            left |= stale;
            located &= ~stale;
            verdicts.single &= ~stale;
            verdicts.sliding &= ~stale;
            pass->stale = 0;
        }
    }
}

static void run(struct well *well, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score)
{
    struct pass pass;
    open_pass(&pass, well, rules, score);
    run_batches(run_batch, &pass, key, from, to);
    *score = pass.score;
}

static double energy(const struct well *well)
{
    double weight = 0;
    for (uint32_t i = 0; i < well->cells.count; i++)
        weight += weight_of_bonds(well, i);
    return energy_of_bond_ends(well, weight);
}

#endif
