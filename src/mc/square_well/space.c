/* The square-well engine apart from its moves: set-up, snapshots and checkpoints. */
#include "mc/square_well/space.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

static int index_spheres(struct well *well, struct quench_error *error)
{
    if (QUENCH_ISA_PICK(well->isa, quench_well_kernel)->index(well))
        return QUENCH_OK;
    if (well->grid.is_out_of_memory)
        return quench_out_of_memory(error);
    return quench_fail(error, "spheres overlap in the saved state");
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **space, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    struct well *well = *space = quench_allocate(1, sizeof *well);
    if (!well)
        return quench_out_of_memory(error);
    QUENCH_TRY(quench_grid_create(&well->grid, first, potential->core, potential->range, error));
    well->isa = system->isa;
    well->core_squared = potential->core * potential->core + well->grid.clearance;
    well->range_squared = potential->range * potential->range;
    well->depth = potential->depth;
    well->degree = quench_allocate(first->count, sizeof *well->degree);
    well->bonds.bytes = first->count * sizeof(struct bond_block);
    if (!well->degree || !quench_planes_reserve(&well->bonds, 1))
        return quench_out_of_memory(error);
    QUENCH_TRY(quench_roster_create(&well->roster, first->count, error));
    return index_spheres(well, error);
}

static int run(void *space, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    struct well *well = space;
    QUENCH_ISA_PICK(well->isa, quench_well_kernel)->run(well, rules, key, from, to, score);
    return well->grid.is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

static int snapshot(void *space, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct well *well = space;
    uint64_t bond_ends = 0;
    for (uint32_t i = 0; i < well->grid.count; i++)
        bond_ends += well->degree[i];
    snapshot->energy = 0 - well->depth * (double)bond_ends / 2;
    return quench_grid_snapshot(&well->grid, snapshot, error);
}

static int transfer(void *space, struct quench_archive *archive, struct quench_error *error)
{
    struct well *well = space;
    QUENCH_TRY(quench_grid_transfer(&well->grid, archive, error));
    return archive->loading ? index_spheres(well, error) : QUENCH_OK;
}

static void destroy(void *space)
{
    struct well *well = space;
    quench_grid_free(&well->grid);
    quench_planes_free(&well->bonds);
    quench_roster_free(&well->roster);
    free(well->degree);
    free(well->transits);
    free(well->contacts);
    free(well);
}

static bool suits(const struct quench_system *system, const struct quench_rules *rules)
{
    return quench_is_plain_well(&system->potential, rules);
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
