#include "edmc/edmc_neighbour_list.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"

/* A thin skin is crossed often, and a thick one makes long lists. These are the measured best. */
static const double BEST_LENGTH = 13.5, LEAST_HALF_SKIN = 0.18;
enum { LONG_LIST = 48 };

/* Two spheres that will meet before either gets a new list are at most range + 2 skins apart, and
 * that must be their nearest image. */
static double bounded_half_skin(const struct quench_edmc_list *list, double half_skin)
{
    double most = (0.5 * quench_box_width(list->box, list->dimensions) -
                   list->range * list->largest_diameter) /
                  4.2;
    return fmin(fmax(half_skin, LEAST_HALF_SKIN * list->mean_diameter), most);
}

static void free_rows(struct quench_index_rows *rows)
{
    free(rows->members);
    free(rows->length);
}

static bool clear_rows(struct quench_index_rows *rows, size_t count, size_t stride)
{
    free_rows(rows);
    *rows = (struct quench_index_rows){
        .members = quench_allocate(count * stride + QUENCH_BLOCK, sizeof *rows->members),
        .length = quench_allocate(count, sizeof *rows->length),
        .count = count,
        .stride = stride,
    };
    return rows->members && rows->length;
}

bool quench_index_rows_widen(struct quench_index_rows *rows, size_t length)
{
    size_t stride = (length + length / 8 + QUENCH_BLOCK - 1) / QUENCH_BLOCK * QUENCH_BLOCK;
    uint32_t *members = quench_allocate(rows->count * stride + QUENCH_BLOCK, sizeof *members);
    if (!members)
        return false;
    for (uint32_t row = 0; row < rows->count; row++)
        memcpy(members + row * stride, row_of(rows, row), rows->length[row] * sizeof *members);
    free(rows->members);
    rows->members = members;
    rows->stride = stride;
    return true;
}

int quench_edmc_list_create(struct quench_edmc_list *list, const struct quench_frame *frame,
                            double range, struct quench_error *error)
{
    size_t count = frame->count;
    *list = (struct quench_edmc_list){
        .count = count,
        .box = {frame->box[0], frame->box[1], frame->box[2]},
        .range = range,
        .dimensions = quench_frame_dimensions(frame),
        .margin = 0x1p-22 * fmax(frame->box[0], fmax(frame->box[1], frame->box[2])),
        .origins = quench_allocate(count, sizeof *list->origins),
        .spheres = quench_allocate(count, sizeof *list->spheres),
        .cell_of = quench_allocate(count, sizeof *list->cell_of),
        .nearby = quench_allocate(count + 2 * (size_t)QUENCH_BLOCK, sizeof *list->nearby),
        .is_listed = quench_allocate(count, sizeof *list->is_listed),
    };
    if (!list->origins || !list->spheres || !list->cell_of || !list->nearby || !list->is_listed)
        return quench_out_of_memory(error);
    for (size_t i = 0; i < count; i++) {
        list->origins[i].diameter = frame->diameter[i];
        list->largest_diameter = fmax(list->largest_diameter, frame->diameter[i]);
        list->mean_diameter += frame->diameter[i] / (double)count;
    }
    list->half_skin = bounded_half_skin(list, 0);
    return QUENCH_OK;
}

bool quench_edmc_list_clear(struct quench_edmc_list *list)
{
    double width = (list->range * list->largest_diameter + 2 * list->half_skin) * (1 + 1e-5),
           cells[3], slots[3];
    for (int k = 0; k < 3; k++)
        slots[k] = cells[k] = fmax(1, floor(list->box[k] / width));
    while (slots[0] * slots[1] * slots[2] > 2 * (double)list->count + 125) {
        int most = slots[0] > slots[1] ? 0 : 1;
        most = slots[most] > slots[2] ? most : 2;
        slots[most] = floor(slots[most] / 2);
    }
    for (int k = 0; k < 3; k++) {
        list->slots[k] = (uint32_t)slots[k];
        list->cells_per_length[k] = floor(cells[k] / slots[k]) * slots[k] / list->box[k];
    }
    return clear_rows(&list->cells, (size_t)(slots[0] * slots[1] * slots[2]), QUENCH_BLOCK) &&
           clear_rows(&list->neighbours, list->count, QUENCH_BLOCK);
}

bool quench_edmc_list_adapt(struct quench_edmc_list *list)
{
    double mean = 0;
    uint32_t longest = 0;
    for (size_t i = 0; i < list->count; i++) {
        uint32_t length = list->neighbours.length[i];
        mean += length / (double)list->count;
        longest = length > longest ? length : longest;
    }
    /* One drop in a gas must not get a skin that suits the gas. */
    double growth = fmin(cbrt(fmin(BEST_LENGTH / mean, (double)LONG_LIST / longest)), 1.3);
    double contact = list->range * list->mean_diameter, old = list->half_skin;
    list->half_skin = bounded_half_skin(list, 0.5 * (growth * (contact + 2 * old) - contact));
    return list->half_skin > 1.2 * old;
}

void quench_edmc_list_free(struct quench_edmc_list *list)
{
    free(list->origins);
    free(list->spheres);
    free_rows(&list->neighbours);
    free_rows(&list->cells);
    free(list->cell_of);
    free(list->nearby);
    free(list->is_listed);
}
