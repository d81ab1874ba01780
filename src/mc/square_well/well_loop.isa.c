/* The square-well engine's loop: draw a batch, screen it, and attempt what is left, in order. */
#include "mc/square_well/batch_screen.h"
#include "particles/box.h"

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

static void open_pass(struct pass *pass, struct well *well, const struct quench_rules *rules)
{
    pass->well = well;
    pass->rules = *rules;
    for (int k = 0; k < 3; k++)
        pass->quantum[k] = (float)well->cells.quantum[k];
    pass->core_squared = (float)well->core_squared;
    pass->range_squared = (float)well->range_squared;
    /* The margin is ten times what single precision and the quantum can add up to. */
    pass->well_middle = (float)((well->range_squared + well->core_squared) / 2);
    pass->well_half =
        (float)((well->range_squared - well->core_squared) / 2 - 1e-5 * well->range_squared);
    double holds = well->depth > 0 ? -expm1(-well->depth / rules->temperature) : 0;
    pass->holds_below = (uint32_t)fmin(holds * 0x1p32 + 0.5, UINT32_MAX);
    pass->winding_uniform =
        (float)(1.001 * sqrt(well->range_squared) / quench_shortest_side(well->cells.box));
    for (int loss = 0; loss < LOSSES; loss++)
        pass->boltzmann[loss] = boltzmann_factor(pass, loss);
    pass->stays_near = rules->step * rules->step < 0.999 * well->range_squared;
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
    struct pass pass = {.score = *score};
    open_pass(&pass, well, rules);
    while (from < to && !well->cells.is_out_of_memory) {
        uint64_t number = from / QUENCH_BATCH, start = number * QUENCH_BATCH;
        uint64_t end = to - start < QUENCH_BATCH ? to : start + QUENCH_BATCH;
        uint32_t due = low_bits((unsigned)(end - start)) & ~low_bits((unsigned)(from - start));
        QUENCH_ISA_SYMBOL(quench_batch_draw)(&pass.batch, rules, key, well->cells.count, number);
        if (rules->recruits)
            run_batch(&pass, due, true);
        else
            run_batch(&pass, due, false);
        from = end;
    }
    *score = pass.score;
}

const struct quench_well_loop QUENCH_ISA_SYMBOL(quench_well_loop) = {index_spheres, run};
