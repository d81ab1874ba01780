/* The square-well engine apart from its moves: set-up, snapshots and checkpoints. */
#include "method/well/space.h"

#include <math.h>
#include <stdlib.h>

#include "core/box.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/neighbours.h"

/* Keeps the quantum at or below 6e-8. */
static const double LONGEST_PERIOD = 256;
enum { MOST_FOLDS = 24 };

bool quench_planes_reserve(struct quench_planes *planes, uint32_t length)
{
    while (planes->count * BLOCK < length) {
        /* calloc, so that the blocks that nobody needs take no memory. */
        char *memory = calloc(planes->bytes + 64, 1);
        if (!memory || !quench_reallocate(&planes->plane, planes->count + 1, sizeof(char *)) ||
            !quench_reallocate(&planes->allocation, planes->count + 1, sizeof(void *))) {
            free(memory);
            return false;
        }
        planes->allocation[planes->count] = memory;
        planes->plane[planes->count++] = memory + (-(uintptr_t)memory & 63);
        planes->first = planes->plane[0];
    }
    return true;
}

static void free_planes(struct quench_planes *planes)
{
    for (uint32_t p = 0; p < planes->count; p++)
        free(planes->allocation[p]);
    free(planes->allocation);
    free(planes->plane);
}

static void vacate_planes(struct well *well, uint32_t from)
{
    for (uint32_t p = from; p < well->cells.count; p++)
        for (uint32_t cell = 0; cell < well->cell_count; cell++)
            for (int slot = 0; slot < BLOCK; slot++)
                ((struct cell_block *)well->cells.plane[p])[cell].z[slot] = VACANT;
}

bool quench_well_reserve_cells(struct well *well, uint32_t population)
{
    uint32_t before = well->cells.count;
    if (!quench_planes_reserve(&well->cells, population))
        well->is_out_of_memory = true;
    vacate_planes(well, before);
    return !well->is_out_of_memory;
}

/* Halves the longest period until the resolution is fine and the cells are few. */
static void fold(struct well *well, double range, double period[3])
{
    const double least_cell = 2.0005 * range, most_cells = fmax(well->count, 4096);
    for (int k = 0; k < 3; k++) {
        period[k] = well->box[k];
        well->spare_bits[k] = 32;
    }
    for (;;) {
        int longest = 0;
        double cells = 1;
        for (int k = 0; k < 3; k++) {
            well->cells_along[k] = (uint32_t)(period[k] / least_cell);
            cells *= well->cells_along[k];
            longest = period[k] > period[longest] ? k : longest;
        }
        if (cells <= most_cells && period[longest] <= LONGEST_PERIOD) {
            well->cell_count = (uint32_t)cells;
            return;
        }
        period[longest] /= 2;
        well->spare_bits[longest]--;
        well->is_folded = true;
    }
}

static void lay_out(struct well *well, const struct quench_potential *potential)
{
    double period[3], grain = 0, longest = 0;
    fold(well, potential->range, period);
    for (int k = 0; k < 3; k++) {
        well->quantum[k] = period[k] * 0x1p-32;
        well->per_quantum[k] = 1 / well->quantum[k];
        grain = fmax(grain, period[k] / well->cells_along[k] / GRAINS);
        longest = fmax(longest, well->box[k]);
    }
    for (int k = 0; k < 3; k++)
        well->cell_grains[k] = (uint32_t)round(period[k] / well->cells_along[k] / grain);

    /* A difference in grains is off by less than two along each axis. */
    double near = potential->range / grain + 4, core = potential->core / grain - 4;
    well->near_grains = (uint32_t)(near * near);
    well->core_grains = (uint32_t)(core * core);

    /* The core gains what rounding to double precision could take from a saved frame. */
    well->core_squared = potential->core * potential->core + 1e-14 * longest;
    well->range_squared = potential->range * potential->range;
    well->depth = potential->depth;
    double reach = (quench_shortest_side(well->box) - potential->range) / 2;
    well->rotor_reach = reach * reach;
}

static int index_spheres(struct well *well, struct quench_error *error)
{
    memset(well->population, 0, well->cell_count * sizeof *well->population);
    vacate_planes(well, 0);
    if (QUENCH_ISA_PICK(well->isa, quench_well_kernel)->index(well))
        return QUENCH_OK;
    if (well->is_out_of_memory)
        return quench_out_of_memory(error);
    return quench_refuse(error, "system.start",
                         "spheres in the frame overlap, or touch and are jammed; scale the frame "
                         "up by one part in a million");
}

/* One round of pushing apart, by two quanta each, the listed pairs that overlap. */
static bool push_apart(struct well *well, const struct quench_graph *close)
{
    bool pushed = false;
    for (uint32_t i = 0; i < well->count; i++) {
        for (size_t n = close->first[i]; n < close->first[i + 1]; n++) {
            int64_t *own = well->spheres[i].at, *other = well->spheres[close->neighbour[n]].at;
            int64_t vector[3];
            for (int k = 0; k < 3; k++)
                vector[k] = well_difference(well, own[k], other[k], k);
            if (well_squared(well, vector) >= well->core_squared)
                continue;
            for (int k = 0; k < 3; k++) {
                int64_t push = llround(2 * (double)vector[k] * well->quantum[k]);
                own[k] -= push;
                other[k] += push;
            }
            pushed = true;
        }
    }
    return pushed;
}

/* Spheres that touch in the given frame may overlap once they are rounded to the quantum. */
static int ease_contacts(struct well *well, const struct quench_frame *first,
                         struct quench_error *error)
{
    QUENCH_TRY(quench_frame_check_overlaps(first, 1 - 1e-9, error));
    struct quench_graph close = {0};
    int status = quench_graph_build(&close, first, 1 + 1e-4, error);
    for (int round = 0; status == QUENCH_OK && round < 2000 && push_apart(well, &close); round++)
        continue;
    quench_graph_free(&close);
    return status;
}

static int allocate(struct well *well, struct quench_error *error)
{
    well->spheres = quench_allocate(well->count, sizeof *well->spheres);
    well->origin = quench_allocate(well->count, sizeof *well->origin);
    well->degree = quench_allocate(well->count, sizeof *well->degree);
    well->population = quench_allocate(well->cell_count, sizeof *well->population);
    well->bonds.bytes = well->count * sizeof(struct bond_block);
    well->cells.bytes = well->cell_count * sizeof(struct cell_block);
    if (!well->spheres || !well->origin || !well->degree || !well->population ||
        !quench_planes_reserve(&well->bonds, 1) || !quench_well_reserve_cells(well, 1))
        return quench_out_of_memory(error);
    return quench_roster_create(&well->roster, well->count, error);
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **space, struct quench_error *error)
{
    struct well *well = *space = quench_allocate(1, sizeof *well);
    if (!well)
        return quench_out_of_memory(error);
    well->count = (uint32_t)first->count;
    well->isa = system->isa;
    for (int k = 0; k < 3; k++) {
        well->box[k] = first->box[k];
        if (well->box[k] > LONGEST_PERIOD * (1 << MOST_FOLDS))
            return quench_refuse(error, "system.density", "the box is over 4e9 wide; shrink it");
    }
    lay_out(well, &system->potential);
    QUENCH_TRY(allocate(well, error));
    for (uint32_t i = 0; i < well->count; i++)
        for (int k = 0; k < 3; k++)
            well->spheres[i].at[k] = llround(first->position[i][k] / well->quantum[k]);
    if (index_spheres(well, error) != QUENCH_OK) {
        QUENCH_TRY(ease_contacts(well, first, error));
        QUENCH_TRY(index_spheres(well, error));
    }
    for (uint32_t i = 0; i < well->count; i++)
        memcpy(well->origin[i], well->spheres[i].at, sizeof *well->origin);
    return QUENCH_OK;
}

static int run(void *space, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    struct well *well = space;
    QUENCH_ISA_PICK(well->isa, quench_well_kernel)->run(well, rules, key, from, to, score);
    return well->is_out_of_memory ? quench_out_of_memory(error) : QUENCH_OK;
}

static int snapshot(void *space, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct well *well = space;
    struct quench_frame *frame = &snapshot->frame;
    QUENCH_TRY(quench_frame_resize(frame, well->count, error));
    if (!quench_reallocate(&snapshot->displacement, well->count, sizeof *snapshot->displacement))
        return quench_out_of_memory(error);
    memcpy(frame->box, well->box, sizeof frame->box);
    uint64_t bond_ends = 0;
    for (uint32_t i = 0; i < well->count; i++) {
        for (int k = 0; k < 3; k++) {
            int64_t at = well->spheres[i].at[k];
            uint64_t wrapped = (uint64_t)at << well->spare_bits[k] >> well->spare_bits[k];
            frame->position[i][k] = quench_wrap((double)wrapped * well->quantum[k], well->box[k]);
            snapshot->displacement[i][k] = (double)(at - well->origin[i][k]) * well->quantum[k];
        }
        bond_ends += well->degree[i];
    }
    snapshot->energy = 0 - well->depth * (double)bond_ends / 2;
    return QUENCH_OK;
}

static int transfer(void *space, struct quench_archive *archive, struct quench_error *error)
{
    struct well *well = space;
    int64_t(*at)[3] = quench_allocate(well->count, sizeof *at);
    if (!at)
        return quench_out_of_memory(error);
    for (uint32_t i = 0; i < well->count; i++)
        memcpy(at[i], well->spheres[i].at, sizeof *at);
    double quantum[3] = {well->quantum[0], well->quantum[1], well->quantum[2]};
    quench_archive_field(archive, "quantum", QUENCH_F64, quantum, 3);
    quench_archive_field(archive, "coordinates", QUENCH_U64, at, 3 * (size_t)well->count);
    for (uint32_t i = 0; i < well->count; i++)
        memcpy(well->spheres[i].at, at[i], sizeof *at);
    free(at);
    QUENCH_TRY(quench_archive_check(archive, error));
    for (int k = 0; k < 3; k++)
        if (quantum[k] != well->quantum[k])
            return quench_fail(error, "the saved coordinates belong to another box");
    return archive->loading ? index_spheres(well, error) : QUENCH_OK;
}

static void destroy(void *space)
{
    struct well *well = space;
    free(well->spheres);
    free(well->origin);
    free(well->degree);
    free(well->population);
    free(well->transits);
    free(well->contacts);
    free_planes(&well->bonds);
    free_planes(&well->cells);
    quench_roster_free(&well->roster);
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
