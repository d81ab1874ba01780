/* The pair engine apart from its moves: checks, set-up, snapshots and checkpoints. */
#include "mc/pairs/space.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/pairs.h"
#include "particles/box.h"
#include "particles/neighbours.h"

bool quench_pairs_reserve(struct pairs *pairs, size_t count)
{
    struct surroundings *near = &pairs->near;
    size_t capacity = (2 * count / BLOCK + 1) * BLOCK;
    double *memory = quench_allocate(capacity, 10 * sizeof(double) + 3 * sizeof(uint32_t));
    if (!memory) {
        pairs->grid.is_out_of_memory = true;
        return false;
    }
    for (int k = 0; k < 3; k++) {
        if (near->count > 0)
            memcpy(memory + k * capacity, near->vector[k], near->count * sizeof(double));
        near->vector[k] = memory + k * capacity;
    }
    near->scale = memory + 3 * capacity;
    near->squared = memory + 4 * capacity;
    near->energy = memory + 7 * capacity;
    uint32_t *partner = (uint32_t *)(memory + 10 * capacity);
    if (near->count > 0)
        memcpy(partner, near->partner, near->count * sizeof *partner);
    near->partner = partner;
    near->chosen = partner + capacity;
    near->threshold = (float *)(partner + 2 * capacity);
    free(near->memory);
    near->memory = memory;
    near->capacity = capacity;
    return true;
}

static bool suits(const struct quench_system *system, const struct quench_rules *rules)
{
    const struct quench_potential *potential = &system->potential;
    return (potential->form == QUENCH_WELL && !quench_is_plain_well(potential, rules)) ||
           (potential->form == QUENCH_SMOOTH && potential->energies);
}

static int check(const struct quench_system *system, const struct quench_rules *rules,
                 struct quench_error *error)
{
    (void)system;
    if (rules->pivot == QUENCH_PIVOT_CENTRE)
        return quench_refuse(error, "method.pivot",
                             "turning a sphere about its own centre changes nothing; use "
                             "neighbour or offset");
    return QUENCH_OK;
}

/* Forced failure looks round both ends of every member's move. With a margin, one search from
 * halfway finds both. */
static double margin_for(const struct quench_system *system)
{
    const struct quench_rules rules = quench_rules_read(system);
    double range = system->potential.range,
           room = quench_shortest_side(system->box) / 2.001 - range;
    return rules.size_limit == QUENCH_LIMIT_FORCES ? fmin(fmin(rules.step, range / 6), room) : 0;
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **space, struct quench_error *error)
{
    struct pairs *pairs = *space = quench_allocate(1, sizeof *pairs);
    if (!pairs)
        return quench_out_of_memory(error);
    struct quench_potential *potential = &pairs->potential;
    *potential = system->potential;
    pairs->isa = system->isa;
    if (potential->form == QUENCH_WELL)
        quench_pairs_use_well(potential, pairs->isa);
    double smallest = 1;
    for (size_t i = 0; i < first->count; i++)
        smallest = fmin(smallest, first->diameter[i]);
    pairs->is_mixture = smallest < 1;
    double gap = potential->repulsion_ends > 0 ? potential->range - potential->repulsion_ends : 0;
    pairs->quiet_reach = pow(fmax(0, smallest * gap - 1e-4), 2);

    QUENCH_TRY(quench_frame_copy(&pairs->sizes, first, error));
    pairs->margin = margin_for(system);
    QUENCH_TRY(quench_grid_create(&pairs->grid, first, potential->core,
                                  potential->range + pairs->margin, error));
    QUENCH_TRY(quench_roster_create(&pairs->roster, first->count, error));
    QUENCH_ISA_PICK(pairs->isa, quench_pairs_kernel)->index(pairs);
    return quench_pairs_reserve(pairs, 64) && !pairs->grid.is_out_of_memory
               ? QUENCH_OK
               : quench_out_of_memory(error);
}

static int run(void *space, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    struct pairs *pairs = space;
    QUENCH_ISA_PICK(pairs->isa, quench_pairs_kernel)->run(pairs, rules, key, from, to, score);
    return pairs->grid.is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

struct energy_sum {
    const struct quench_potential *potential;
    const double *diameter;
    double energy;
};

static bool add_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    struct energy_sum *sum = context;
    double distance = 2 * sqrt(squared) / (sum->diameter[i] + sum->diameter[j]);
    sum->energy += sum->potential->energy(sum->potential, distance);
    return true;
}

static int snapshot(void *space, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct pairs *pairs = space;
    QUENCH_TRY(quench_snapshot_prepare(snapshot, &pairs->sizes, error));
    QUENCH_TRY(quench_grid_snapshot(&pairs->grid, snapshot, error));
    struct energy_sum sum = {&pairs->potential, pairs->sizes.diameter, 0};
    QUENCH_TRY(quench_pairs_visit(&snapshot->frame, pairs->potential.range, add_pair, &sum, error));
    snapshot->energy = sum.energy;
    return QUENCH_OK;
}

static int transfer(void *space, struct quench_archive *archive, struct quench_error *error)
{
    struct pairs *pairs = space;
    QUENCH_TRY(quench_grid_transfer(&pairs->grid, archive, error));
    if (archive->loading)
        QUENCH_ISA_PICK(pairs->isa, quench_pairs_kernel)->index(pairs);
    return pairs->grid.is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

static void destroy(void *space)
{
    struct pairs *pairs = space;
    quench_grid_free(&pairs->grid);
    quench_frame_free(&pairs->sizes);
    quench_roster_free(&pairs->roster);
    free(pairs->near.memory);
    free(pairs->agenda.trials);
    free(pairs->agenda.heap);
    free(pairs->targets);
    free(pairs);
}

QUENCH_ENGINE(pairs) = {
    .suits = suits,
    .check = check,
    .cost = 250,
    .create = create,
    .run = run,
    .snapshot = snapshot,
    .transfer = transfer,
    .destroy = destroy,
};
