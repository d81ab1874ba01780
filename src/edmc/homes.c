#include "edmc/homes.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"

/* Small homes are left often, and large ones make long lists. These are the measured best. */
static const double BEST_LENGTH = 13.5, LEAST_RADIUS = 0.18;
enum { LONG_LIST = 48 };

/* Two spheres that will meet before either leaves home are at most range + 4 radius apart, and
 * that must be their nearest image. */
static double bounded_radius(const struct quench_homes *homes, double radius)
{
    double most = (0.5 * quench_shortest_side(homes->box) - homes->range) / 4.2;
    return fmin(fmax(radius, LEAST_RADIUS * homes->mean_diameter), most);
}

static void free_rows(struct quench_rows *rows)
{
    free(rows->members);
    free(rows->length);
}

static bool clear_rows(struct quench_rows *rows, size_t count, size_t stride)
{
    free_rows(rows);
    *rows = (struct quench_rows){
        .members = quench_allocate(count * stride + QUENCH_BLOCK, sizeof *rows->members),
        .length = quench_allocate(count, sizeof *rows->length),
        .count = count,
        .stride = stride,
    };
    return rows->members && rows->length;
}

bool quench_rows_widen(struct quench_rows *rows, size_t length)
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

int quench_homes_create(struct quench_homes *homes, const struct quench_frame *frame, double range,
                        struct quench_error *error)
{
    size_t count = frame->count;
    *homes = (struct quench_homes){
        .count = count,
        .box = {frame->box[0], frame->box[1], frame->box[2]},
        .range = range,
        .margin = 0x1p-22 * fmax(frame->box[0], fmax(frame->box[1], frame->box[2])),
        .homes = quench_allocate(count, sizeof *homes->homes),
        .anchors = quench_allocate(count, sizeof *homes->anchors),
        .cell_of = quench_allocate(count, sizeof *homes->cell_of),
        .nearby = quench_allocate(count + 2 * (size_t)QUENCH_BLOCK, sizeof *homes->nearby),
        .is_listed = quench_allocate(count, sizeof *homes->is_listed),
    };
    if (!homes->homes || !homes->anchors || !homes->cell_of || !homes->nearby || !homes->is_listed)
        return quench_out_of_memory(error);
    for (size_t i = 0; i < count; i++) {
        homes->homes[i].diameter = frame->diameter[i];
        homes->mean_diameter += frame->diameter[i] / (double)count;
    }
    homes->radius = bounded_radius(homes, 0);
    return QUENCH_OK;
}

bool quench_homes_clear(struct quench_homes *homes)
{
    /* A frame's largest diameter may be a rounding above 1. */
    double width = (homes->range + 2 * homes->radius) * (1 + 1e-5), cells[3], slots[3];
    for (int k = 0; k < 3; k++)
        slots[k] = cells[k] = fmax(1, floor(homes->box[k] / width));
    while (slots[0] * slots[1] * slots[2] > 2 * (double)homes->count + 125) {
        int most = slots[0] > slots[1] ? 0 : 1;
        most = slots[most] > slots[2] ? most : 2;
        slots[most] = floor(slots[most] / 2);
    }
    for (int k = 0; k < 3; k++) {
        homes->slots[k] = (uint32_t)slots[k];
        homes->cells_per_length[k] = floor(cells[k] / slots[k]) * slots[k] / homes->box[k];
    }
    return clear_rows(&homes->cells, (size_t)(slots[0] * slots[1] * slots[2]), QUENCH_BLOCK) &&
           clear_rows(&homes->neighbours, homes->count, QUENCH_BLOCK);
}

bool quench_homes_adapt(struct quench_homes *homes)
{
    double mean = 0;
    uint32_t longest = 0;
    for (size_t i = 0; i < homes->count; i++) {
        uint32_t length = homes->neighbours.length[i];
        mean += length / (double)homes->count;
        longest = length > longest ? length : longest;
    }
    /* One drop in a gas must not get homes that suit the gas. */
    double growth = fmin(cbrt(fmin(BEST_LENGTH / mean, (double)LONG_LIST / longest)), 1.3);
    double contact = homes->range * homes->mean_diameter, old = homes->radius;
    homes->radius = bounded_radius(homes, 0.5 * (growth * (contact + 2 * old) - contact));
    return homes->radius > 1.2 * old;
}

void quench_homes_free(struct quench_homes *homes)
{
    free(homes->homes);
    free(homes->anchors);
    free_rows(&homes->neighbours);
    free_rows(&homes->cells);
    free(homes->cell_of);
    free(homes->nearby);
    free(homes->is_listed);
}
