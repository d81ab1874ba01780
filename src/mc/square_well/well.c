/* The fast path for square wells of one size, apart from its moves: set-up, snapshots and
 * checkpoints. */
#include "mc/square_well/well.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

static int index_spheres(struct well *well, struct quench_error *error)
{
    if (quench_cell_list_lay_out(&well->cells, well->range) &&
        QUENCH_ISA_PICK(well->isa, quench_well_loop)->index(well))
        return QUENCH_OK;
    if (well->cells.is_out_of_memory)
        return quench_out_of_memory(error);
    return quench_fail(error, "spheres overlap in the saved state");
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **state, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    struct well *well = *state = quench_allocate(1, sizeof *well);
    if (!well)
        return quench_out_of_memory(error);
    QUENCH_TRY(quench_cell_list_create(&well->cells, first, first->count, potential->core,
                                       potential->range, error));
    well->isa = system->isa;
    well->core_squared = potential->core * potential->core + well->cells.clearance;
    well->range_squared = potential->range * potential->range;
    well->range = potential->range;
    well->rotor_reach = rotor_reach(&well->cells, well->range);
    well->depth = potential->depth;
    well->degree = quench_allocate(first->count, sizeof *well->degree);
    well->bonds.bytes = first->count * sizeof(struct bond_block);
    if (!well->degree || !quench_planes_reserve(&well->bonds, 1))
        return quench_out_of_memory(error);
    QUENCH_TRY(quench_roster_create(&well->roster, first->count, error));
    return index_spheres(well, error);
}

static int run(void *state, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    struct well *well = state;
    QUENCH_ISA_PICK(well->isa, quench_well_loop)->run(well, rules, key, from, to, score);
    return well->cells.is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

static int snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct well *well = state;
    uint64_t bond_ends = 0;
    for (uint32_t i = 0; i < well->cells.count; i++)
        bond_ends += well->degree[i];
    snapshot->energy = 0 - well->depth * (double)bond_ends / 2;
    return quench_cell_list_show(&well->cells, &snapshot->frame, &snapshot->displacement, error);
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct well *well = state;
    QUENCH_TRY(quench_cell_list_transfer(&well->cells, archive, error));
    return archive->loading ? index_spheres(well, error) : QUENCH_OK;
}

static void destroy(void *state)
{
    struct well *well = state;
    quench_cell_list_free(&well->cells);
    quench_planes_free(&well->bonds);
    quench_roster_free(&well->roster);
    free(well->degree);
    free(well->transits);
    free(well->contacts);
    free(well);
}

static bool suits(const struct quench_system *system, const struct quench_rules *rules)
{
    const struct quench_potential *potential = &system->potential;
    return quench_is_square_well(potential) &&
           (potential->size_ratio == 1 || potential->large_fraction == 1) &&
           rules->pivot == QUENCH_PIVOT_NEIGHBOUR && rules->size_limit == QUENCH_LIMIT_REJECTS &&
           rules->other_moves == 0;
}

QUENCH_ENGINE(well) = {
    .suits = suits,
    .cost = 50,
    .create = create,
    .run = run,
    .snapshot = snapshot,
    .transfer = transfer,
    .destroy = destroy,
};
