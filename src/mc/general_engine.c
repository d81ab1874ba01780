/* The engine that runs the general kernel's moves for spmc and vmmc. */
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/barostat.h"
#include "mc/engine.h"
#include "mc/patchy_moves.h"
#include "mc/virtual_work.h"

#define ENTRY(kind, name) {&quench_move_##name, "method." #name "_moves"},
static const struct listed_move {
    const struct quench_move *move;
    const char *key;
} other_moves[] = {
#include "move.list"
    {0}};

static int check(const struct quench_system *system, const struct quench_rules *rules,
                 struct quench_error *error)
{
    bool is_oriented = quench_is_oriented(&system->potential);
    if (!is_oriented && rules->pivot == QUENCH_PIVOT_CENTRE)
        return quench_refuse(error, "method.pivot",
                             "turning a sphere about its own centre changes nothing; use "
                             "neighbour or offset");
    /* A seed that turns changes its contacts, and so the odds of picking that neighbour. */
    if (is_oriented && rules->recruits && rules->pivot == QUENCH_PIVOT_NEIGHBOUR)
        return quench_refuse(error, "method.pivot",
                             "oriented particles rotate about their own centres or points near "
                             "them; use pivot: centre or offset");
    return QUENCH_OK;
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **state, struct quench_error *error)
{
    const struct quench_rules rules = quench_rules_read(system);
    struct quench_kernel *kernel = *state = quench_allocate(1, sizeof *kernel);
    if (!kernel || (rules.recruits && !quench_virtual_work_create(&kernel->work, first->count)))
        return quench_out_of_memory(error);
    struct quench_state_plan plan = {.step = rules.step, .capacity = first->count};
    if (rules.pressure > 0) {
        plan.is_resizable = true;
        QUENCH_TRY(quench_barostat_create(&kernel->barostat, first->count, error));
    }
    return quench_kernel_create(kernel, system, first, plan, error);
}

static quench_attempt *choose_move(const double *shares, const struct quench_proposal *move,
                                   quench_attempt *own)
{
    double uniform = quench_proposal_draw(move, QUENCH_DRAW_KIND);
    for (const struct listed_move *each = other_moves; each->move; each++)
        if ((uniform -= shares[each - other_moves]) < 0)
            return each->move->attempt;
    return own;
}

QUENCH_INLINE void prefetch(const struct quench_kernel *kernel, uint32_t seed)
{
    const struct quench_state *state = &kernel->state;
    if (!kernel->remembers) {
        quench_state_prefetch(state, seed);
        return;
    }
    __builtin_prefetch(&state->cells.spheres[seed]);
    __builtin_prefetch(state->list.anchor[seed]);
    __builtin_prefetch(quench_row_of(&state->list.rows, seed));
    __builtin_prefetch(quench_row_of(&kernel->partners, seed));
    __builtin_prefetch(quench_row_of(&kernel->partner_energies, seed));
    if (state->particles.poses) {
        __builtin_prefetch(&state->particles.poses[seed]);
        __builtin_prefetch(state->frame.orientation[seed]);
    }
}

static int run_patchy(struct quench_kernel *kernel, struct quench_key key, uint64_t from,
                      uint64_t to, struct quench_score *score, struct quench_error *error)
{
    const struct quench_cell_list *cells = &kernel->state.cells;
    const enum quench_isa isa = kernel->state.plan.isa;
    struct quench_batch batch;
    for (uint64_t first = from - from % QUENCH_BATCH; first < to && !cells->is_out_of_memory;
         first += QUENCH_BATCH) {
        QUENCH_ISA_PICK(isa, quench_batch_draw)
        (&batch, &kernel->rules, key, cells->count, first / QUENCH_BATCH);
        score->accepted += QUENCH_ISA_PICK(isa, quench_patchy_moves)(
            kernel, &batch, first < from ? from - first : 0,
            to - first < QUENCH_BATCH ? to - first : QUENCH_BATCH);
    }
    quench_forget_all(kernel);
    return cells->is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

static int run(void *state, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    struct quench_kernel *kernel = state;
    const struct quench_cell_list *cells = &kernel->state.cells;
    const enum quench_isa isa = kernel->state.plan.isa;
    quench_attempt *own = rules->recruits ? QUENCH_ISA_PICK(isa, quench_virtual_move)
                                          : QUENCH_ISA_PICK(isa, quench_single_move);
    quench_batch_drawer *draw = QUENCH_ISA_PICK(isa, quench_batch_draw);
    kernel->rules = *rules;
    kernel->beta = 1 / rules->temperature;
    if (quench_patchy_moves_suit(kernel))
        return run_patchy(kernel, key, from, to, score, error);
    double shares[sizeof other_moves / sizeof *other_moves] = {0};
    for (size_t m = 0; rules->other_moves > 0 && other_moves[m].move; m++)
        shares[m] = quench_number(&kernel->system->settings, other_moves[m].key);
    struct quench_batch batch;
    while (from < to && !cells->is_out_of_memory) {
        draw(&batch, rules, key, cells->count, from / QUENCH_BATCH);
        for (unsigned at = from % QUENCH_BATCH; at < QUENCH_BATCH && from < to; at++, from++) {
            prefetch(kernel, batch.seed[(at + 1) % QUENCH_BATCH]);
            const struct quench_proposal move =
                quench_proposal_from(&batch, at, batch.rotations >> at & 1);
            bool is_other = rules->other_moves > 0 &&
                            quench_proposal_draw(&move, QUENCH_DRAW_KIND) < rules->other_moves;
            uint32_t moved = (is_other ? choose_move(shares, &move, own) : own)(kernel, &move);
            if (QUENCH_UNLIKELY(cells->is_out_of_memory))
                break;
            if (moved > 0)
                quench_score_accept(score, moved);
        }
    }
    return cells->is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

static int change_volume(void *state, const struct quench_rules *rules, struct quench_key key,
                         uint64_t number, struct quench_error *error)
{
    struct quench_kernel *kernel = state;
    kernel->beta = 1 / rules->temperature;
    return quench_barostat_move(kernel, rules->pressure, key, number, error);
}

static int snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct quench_kernel *kernel = state;
    struct quench_frame *frame = &snapshot->frame;
    QUENCH_TRY(quench_state_show(&kernel->state, frame, &snapshot->displacement, error));
    if (kernel->barostat)
        quench_barostat_add_travel(kernel, snapshot->displacement);
    return quench_frame_energy(&kernel->system->potential, frame, &snapshot->energy, error);
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct quench_kernel *kernel = state;
    if (archive->loading)
        quench_forget_all(kernel);
    if (kernel->barostat)
        QUENCH_TRY(quench_barostat_transfer(kernel, archive, error));
    return quench_state_transfer(&kernel->state, archive, error);
}

static void destroy(void *state)
{
    quench_barostat_free(((struct quench_kernel *)state)->barostat);
    quench_virtual_work_free(((struct quench_kernel *)state)->work);
    quench_kernel_free(state);
    free(state);
}

/* Against virtual moves of spheres with a spline, whose size limit rejects. */
static double cost_share(const struct quench_system *system, const struct quench_rules *rules)
{
    const double share = !rules->recruits ? 0.6 : rules->size_limit == QUENCH_LIMIT_FORCES ? 4 : 1;
    return share * (quench_is_oriented(&system->potential) || quench_spline_suits(system) ? 1 : 3);
}

QUENCH_ENGINE(general) = {
    .check = check,
    .cost = 100,
    .cost_share = cost_share,
    .create = create,
    .run = run,
    .change_volume = change_volume,
    .snapshot = snapshot,
    .transfer = transfer,
    .destroy = destroy,
};
