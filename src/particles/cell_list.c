#include "particles/cell_list.h"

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

bool quench_cell_list_reserve(struct quench_cell_list *cells, uint32_t population)
{
    uint32_t before = cells->blocks.count;
    if (!quench_planes_reserve(&cells->blocks, population))
        cells->is_out_of_memory = true;
    for (uint32_t p = before; p < cells->blocks.count; p++)
        for (uint32_t cell = 0; cell < cells->cell_count; cell++)
            for (int slot = 0; slot < BLOCK; slot++)
                ((struct cell_block *)cells->blocks.plane[p])[cell].z[slot] = VACANT;
    return !cells->is_out_of_memory;
}

static double period_of(const struct quench_cell_list *cells, int k)
{
    return ldexp(cells->box[k], (int)cells->spare_bits[k] - 32);
}

static double cells_along(const struct quench_cell_list *cells, double reach, int k)
{
    return fmax(1, floor(period_of(cells, k) / (2.0005 * reach)));
}

static bool has_few_cells(const struct quench_cell_list *cells, double reach)
{
    return cells_along(cells, reach, 0) * cells_along(cells, reach, 1) *
               cells_along(cells, reach, 2) <=
           fmax(cells->capacity, 4096);
}

/* Halves the longest period until the resolution is fine and the cells are few. */
static void fold(struct quench_cell_list *cells, double range)
{
    for (;;) {
        int longest = 0;
        for (int k = 1; k < 3; k++)
            longest = period_of(cells, k) > period_of(cells, longest) ? k : longest;
        if (has_few_cells(cells, range) && period_of(cells, longest) <= LONGEST_PERIOD)
            return;
        cells->spare_bits[longest]--;
    }
}

void quench_cell_list_set_box(struct quench_cell_list *cells, const double box[3])
{
    for (int k = 0; k < 3; k++) {
        cells->box[k] = box[k];
        cells->quantum[k] = period_of(cells, k) * 0x1p-32;
        cells->per_quantum[k] = 1 / cells->quantum[k];
    }
    cells->is_folded = cells->spare_bits[0] + cells->spare_bits[1] + cells->spare_bits[2] < 96;
    cells->shortest_side = quench_box_width(box, cells->dimensions);
    cells->clearance = 1e-14 * fmax(box[0], fmax(box[1], box[2]));
}

bool quench_cell_list_refold(struct quench_cell_list *cells)
{
    const double box[3] = {cells->box[0], cells->box[1], cells->box[2]};
    int before[3];
    for (int k = 0; k < 3; k++) {
        before[k] = (int)cells->spare_bits[k];
        cells->spare_bits[k] = 32;
    }
    fold(cells, INFINITY);
    quench_cell_list_set_box(cells, box);
    bool has_changed = false;
    for (int k = 0; k < 3; k++) {
        int folds = before[k] - (int)cells->spare_bits[k];
        has_changed |= folds != 0;
        for (uint32_t i = 0; folds != 0 && i < cells->count; i++) {
            int64_t *at = &cells->spheres[i].at[k];
            *at = folds > 0 ? (int64_t)((uint64_t)*at << folds) : *at >> -folds;
        }
    }
    return has_changed;
}

bool quench_cell_list_lay_out(struct quench_cell_list *cells, double reach)
{
    double served = reach, grain = 0;
    while (!has_few_cells(cells, served))
        served *= 1.1;
    cells->cell_count = 1;
    for (int k = 0; k < 3; k++) {
        cells->cell_count *= cells->cells_along[k] = (uint32_t)cells_along(cells, served, k);
        grain = fmax(grain, period_of(cells, k) / cells->cells_along[k] / GRAINS);
    }
    for (int k = 0; k < 3; k++)
        cells->cell_grains[k] =
            (uint32_t)round(period_of(cells, k) / cells->cells_along[k] / grain);
    cells->per_grain = 1 / grain;
    cells->near_grains = grains_within(cells, reach);

    free(cells->population);
    quench_planes_free(&cells->blocks);
    cells->blocks = (struct quench_planes){.bytes = cells->cell_count * sizeof(struct cell_block)};
    cells->population = quench_allocate(cells->cell_count, sizeof *cells->population);
    cells->is_out_of_memory |= !cells->population;
    return quench_cell_list_reserve(cells, 1);
}

/* One round of pushing apart, by two quanta each, the listed pairs that overlap. */
static bool push_apart(struct quench_cell_list *cells, const struct quench_graph *close,
                       const double *diameter, double core)
{
    bool pushed = false;
    for (uint32_t i = 0; i < cells->count; i++) {
        for (size_t n = close->first[i]; n < close->first[i + 1]; n++) {
            uint32_t j = close->neighbour[n];
            int64_t *own = cells->spheres[i].at, *other = cells->spheres[j].at, vector[3];
            for (int k = 0; k < 3; k++)
                vector[k] = fixed_difference(cells, own[k], other[k], k);
            double contact = core * (diameter[i] + diameter[j]) / 2;
            if (fixed_squared(cells, vector) >= contact * contact + 2 * cells->clearance)
                continue;
            for (int k = 0; k < 3; k++) {
                int64_t push = llround(2 * (double)vector[k] * cells->quantum[k] / contact);
                own[k] -= push;
                other[k] += push;
            }
            pushed = true;
        }
    }
    return pushed;
}

/* Spheres that touch in the given frame may overlap once they are rounded to the quantum. */
static int ease_contacts(struct quench_cell_list *cells, const struct quench_frame *frame,
                         double core, struct quench_error *error)
{
    enum { MOST_ROUNDS = 2000 };
    struct quench_graph close = {0};
    int status = quench_graph_build(&close, frame, core * (1 + 1e-4), error), round = 0;
    while (status == QUENCH_OK && push_apart(cells, &close, frame->diameter, core)) {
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

int quench_cell_list_create(struct quench_cell_list *cells, const struct quench_frame *frame,
                            size_t capacity, double core, double range, struct quench_error *error)
{
    cells->count = (uint32_t)frame->count;
    cells->capacity = (uint32_t)capacity;
    cells->dimensions = quench_frame_dimensions(frame);
    for (int k = 0; k < 3; k++) {
        cells->box[k] = frame->box[k];
        cells->spare_bits[k] = 32;
        if (cells->box[k] > LONGEST_PERIOD * (1 << MOST_FOLDS))
            return quench_refuse(error, "system.density", "the box is over 4e9 wide; shrink it");
    }
    fold(cells, range);
    quench_cell_list_set_box(cells, frame->box);
    QUENCH_TRY(quench_new(cells->spheres, capacity, error));
    QUENCH_TRY(quench_new(cells->origin, capacity, error));
    for (uint32_t i = 0; i < cells->count; i++)
        for (int k = 0; k < 3; k++)
            cells->spheres[i].at[k] = llround(frame->position[i][k] / cells->quantum[k]);
    if (core > 0)
        QUENCH_TRY(ease_contacts(cells, frame, core, error));
    for (uint32_t i = 0; i < cells->count; i++)
        memcpy(cells->origin[i], cells->spheres[i].at, sizeof *cells->origin);
    return QUENCH_OK;
}

void quench_cell_list_free(struct quench_cell_list *cells)
{
    free(cells->spheres);
    free(cells->origin);
    free(cells->population);
    quench_planes_free(&cells->blocks);
}

int quench_cell_list_show(const struct quench_cell_list *cells, struct quench_frame *frame,
                          double (**displacement)[3], struct quench_error *error)
{
    QUENCH_TRY(quench_frame_resize(frame, cells->count, error));
    if (displacement && !quench_reallocate(displacement, cells->count, sizeof **displacement))
        return quench_out_of_memory(error);
    memcpy(frame->box, cells->box, sizeof frame->box);
    for (uint32_t i = 0; i < cells->count; i++) {
        for (int k = 0; k < 3; k++) {
            int64_t at = cells->spheres[i].at[k];
            uint64_t wrapped = (uint64_t)at << cells->spare_bits[k] >> cells->spare_bits[k];
            frame->position[i][k] = quench_wrap((double)wrapped * cells->quantum[k], cells->box[k]);
            if (displacement)
                (*displacement)[i][k] = (double)(at - cells->origin[i][k]) * cells->quantum[k];
        }
    }
    return QUENCH_OK;
}

int quench_cell_list_transfer(struct quench_cell_list *cells, struct quench_archive *archive,
                              struct quench_error *error)
{
    int64_t(*at)[3];
    QUENCH_TRY(quench_new(at, cells->count, error));
    for (uint32_t i = 0; i < cells->count; i++)
        memcpy(at[i], cells->spheres[i].at, sizeof *at);
    /* Version 1 of the capsid saved "places", in a box that was never folded. */
    bool has_places = archive->loading && quench_archive_length(archive, "places") >= 0;
    double quantum[3];
    for (int k = 0; k < 3; k++)
        quantum[k] = has_places ? cells->box[k] * 0x1p-32 : cells->quantum[k];
    if (!has_places)
        quench_archive_field(archive, "quantum", QUENCH_F64, quantum, 3);
    quench_archive_field(archive, has_places ? "places" : "coordinates", QUENCH_U64, at,
                         3 * (size_t)cells->count);
    bool fits = true;
    for (int k = 0; k < 3; k++) {
        int folds = ilogb(quantum[k] / cells->quantum[k]);
        fits &= folds >= 0 && folds < 32 && ldexp(cells->quantum[k], folds) == quantum[k];
        for (uint32_t i = 0; fits && i < cells->count; i++)
            cells->spheres[i].at[k] = (int64_t)((uint64_t)at[i][k] << folds);
    }
    free(at);
    QUENCH_TRY(quench_archive_check(archive, error));
    return fits ? QUENCH_OK : quench_fail(error, "the saved coordinates belong to another box");
}
