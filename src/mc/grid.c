#include "mc/grid.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"
#include "particles/neighbours.h"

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

void quench_planes_free(struct quench_planes *planes)
{
    for (uint32_t p = 0; p < planes->count; p++)
        free(planes->allocation[p]);
    free(planes->allocation);
    free(planes->plane);
}

static void vacate_planes(struct quench_grid *grid, uint32_t from)
{
    for (uint32_t p = from; p < grid->cells.count; p++)
        for (uint32_t cell = 0; cell < grid->cell_count; cell++)
            for (int slot = 0; slot < BLOCK; slot++)
                ((struct cell_block *)grid->cells.plane[p])[cell].z[slot] = VACANT;
}

bool quench_grid_reserve_cells(struct quench_grid *grid, uint32_t population)
{
    uint32_t before = grid->cells.count;
    if (!quench_planes_reserve(&grid->cells, population))
        grid->is_out_of_memory = true;
    vacate_planes(grid, before);
    return !grid->is_out_of_memory;
}

/* Halves the longest period until the resolution is fine and the cells are few. */
static void fold(struct quench_grid *grid, double range, double period[3])
{
    const double least_cell = 2.0005 * range, most_cells = fmax(grid->count, 4096);
    for (int k = 0; k < 3; k++) {
        period[k] = grid->box[k];
        grid->spare_bits[k] = 32;
    }
    for (;;) {
        int longest = 0;
        double cells = 1;
        for (int k = 0; k < 3; k++) {
            grid->cells_along[k] = (uint32_t)(period[k] / least_cell);
            cells *= grid->cells_along[k];
            longest = period[k] > period[longest] ? k : longest;
        }
        if (cells <= most_cells && period[longest] <= LONGEST_PERIOD) {
            grid->cell_count = (uint32_t)cells;
            return;
        }
        period[longest] /= 2;
        grid->spare_bits[longest]--;
    }
}

static void lay_out(struct quench_grid *grid, double range)
{
    double period[3], grain = 0, longest = 0;
    fold(grid, range, period);
    for (int k = 0; k < 3; k++) {
        grid->quantum[k] = period[k] * 0x1p-32;
        grid->per_quantum[k] = 1 / grid->quantum[k];
        grain = fmax(grain, period[k] / grid->cells_along[k] / GRAINS);
        longest = fmax(longest, grid->box[k]);
    }
    for (int k = 0; k < 3; k++)
        grid->cell_grains[k] = (uint32_t)round(period[k] / grid->cells_along[k] / grain);

    grid->per_grain = 1 / grain;
    grid->near_grains = grid_grains(grid, range);
    grid->clearance = 1e-14 * longest;
    double reach = (quench_shortest_side(grid->box) - range) / 2;
    grid->rotor_reach = reach * reach;
}

/* One round of pushing apart, by two quanta each, the listed pairs that overlap. */
static bool push_apart(struct quench_grid *grid, const struct quench_graph *close,
                       const double *diameter, double core)
{
    bool pushed = false;
    for (uint32_t i = 0; i < grid->count; i++) {
        for (size_t n = close->first[i]; n < close->first[i + 1]; n++) {
            uint32_t j = close->neighbour[n];
            int64_t *own = grid->spheres[i].at, *other = grid->spheres[j].at, vector[3];
            for (int k = 0; k < 3; k++)
                vector[k] = grid_difference(grid, own[k], other[k], k);
            double contact = core * (diameter[i] + diameter[j]) / 2;
            if (grid_squared(grid, vector) >= contact * contact + 2 * grid->clearance)
                continue;
            for (int k = 0; k < 3; k++) {
                int64_t push = llround(2 * (double)vector[k] * grid->quantum[k] / contact);
                own[k] -= push;
                other[k] += push;
            }
            pushed = true;
        }
    }
    return pushed;
}

/* Spheres that touch in the given frame may overlap once they are rounded to the quantum. */
static int ease_contacts(struct quench_grid *grid, const struct quench_frame *frame, double core,
                         struct quench_error *error)
{
    enum { MOST_ROUNDS = 2000 };
    struct quench_graph close = {0};
    int status = quench_graph_build(&close, frame, core * (1 + 1e-4), error), round = 0;
    while (status == QUENCH_OK && push_apart(grid, &close, frame->diameter, core)) {
        if (round++ == 0)
            status = quench_frame_check_overlaps(frame, core * (1 - 1e-9), error);
        else if (round == MOST_ROUNDS)
            status = quench_refuse(error, "system.start",
                                   "spheres in the frame touch and are jammed; scale the frame up "
                                   "by one part in a million");
    }
    quench_graph_free(&close);
    return status;
}

int quench_grid_create(struct quench_grid *grid, const struct quench_frame *frame, double core,
                       double range, struct quench_error *error)
{
    grid->count = (uint32_t)frame->count;
    for (int k = 0; k < 3; k++) {
        grid->box[k] = frame->box[k];
        if (grid->box[k] > LONGEST_PERIOD * (1 << MOST_FOLDS))
            return quench_refuse(error, "system.density", "the box is over 4e9 wide; shrink it");
    }
    lay_out(grid, range);
    grid->spheres = quench_allocate(grid->count, sizeof *grid->spheres);
    grid->origin = quench_allocate(grid->count, sizeof *grid->origin);
    grid->population = quench_allocate(grid->cell_count, sizeof *grid->population);
    grid->cells.bytes = grid->cell_count * sizeof(struct cell_block);
    if (!grid->spheres || !grid->origin || !grid->population || !quench_grid_reserve_cells(grid, 1))
        return quench_out_of_memory(error);
    for (uint32_t i = 0; i < grid->count; i++)
        for (int k = 0; k < 3; k++)
            grid->spheres[i].at[k] = llround(frame->position[i][k] / grid->quantum[k]);
    if (core > 0)
        QUENCH_TRY(ease_contacts(grid, frame, core, error));
    for (uint32_t i = 0; i < grid->count; i++)
        memcpy(grid->origin[i], grid->spheres[i].at, sizeof *grid->origin);
    return QUENCH_OK;
}

void quench_grid_free(struct quench_grid *grid)
{
    free(grid->spheres);
    free(grid->origin);
    free(grid->population);
    quench_planes_free(&grid->cells);
}

int quench_grid_snapshot(const struct quench_grid *grid, struct quench_snapshot *snapshot,
                         struct quench_error *error)
{
    struct quench_frame *frame = &snapshot->frame;
    QUENCH_TRY(quench_frame_resize(frame, grid->count, error));
    if (!quench_reallocate(&snapshot->displacement, grid->count, sizeof *snapshot->displacement))
        return quench_out_of_memory(error);
    memcpy(frame->box, grid->box, sizeof frame->box);
    for (uint32_t i = 0; i < grid->count; i++) {
        for (int k = 0; k < 3; k++) {
            int64_t at = grid->spheres[i].at[k];
            uint64_t wrapped = (uint64_t)at << grid->spare_bits[k] >> grid->spare_bits[k];
            frame->position[i][k] = quench_wrap((double)wrapped * grid->quantum[k], grid->box[k]);
            snapshot->displacement[i][k] = (double)(at - grid->origin[i][k]) * grid->quantum[k];
        }
    }
    return QUENCH_OK;
}

int quench_grid_transfer(struct quench_grid *grid, struct quench_archive *archive,
                         struct quench_error *error)
{
    int64_t(*at)[3] = quench_allocate(grid->count, sizeof *at);
    if (!at)
        return quench_out_of_memory(error);
    for (uint32_t i = 0; i < grid->count; i++)
        memcpy(at[i], grid->spheres[i].at, sizeof *at);
    double quantum[3] = {grid->quantum[0], grid->quantum[1], grid->quantum[2]};
    quench_archive_field(archive, "quantum", QUENCH_F64, quantum, 3);
    quench_archive_field(archive, "coordinates", QUENCH_U64, at, 3 * (size_t)grid->count);
    for (uint32_t i = 0; i < grid->count; i++)
        memcpy(grid->spheres[i].at, at[i], sizeof *at);
    free(at);
    QUENCH_TRY(quench_archive_check(archive, error));
    for (int k = 0; k < 3; k++)
        if (quantum[k] != grid->quantum[k])
            return quench_fail(error, "the saved coordinates belong to another box");
    if (archive->loading) {
        memset(grid->population, 0, grid->cell_count * sizeof *grid->population);
        vacate_planes(grid, 0);
    }
    return QUENCH_OK;
}
