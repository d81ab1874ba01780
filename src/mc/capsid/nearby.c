/* Lists of nearby subunits, each renewed alone when its owner strays. */
#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "mc/capsid/space.h"

#define NOBODY UINT32_MAX

/* With a margin for rounding. */
static const float LISTED_WITHIN = (float)QUENCH_CAPSID_RANGE + 2 * LEASH + 0.001F;

static size_t cell_count(const struct nearby *nearby)
{
    return (size_t)nearby->cells[0] * nearby->cells[1] * nearby->cells[2];
}

bool quench_nearby_create(struct capsids *space)
{
    struct nearby *nearby = &space->nearby;
    for (int k = 0; k < 3; k++) {
        /* A dilute box gets wider cells, so that memory goes with the subunits. */
        double cells = fmin(space->pattern.box[k] / LISTED_WITHIN, 2 * cbrt(space->count));
        nearby->cells[k] = cells < 4 ? 1 : (uint32_t)cells;
    }
    nearby->stride = 4 * (size_t)LIST_PADDING;
    nearby->anchor = quench_allocate(space->count, sizeof *nearby->anchor);
    nearby->list = quench_allocate(space->count * nearby->stride, sizeof *nearby->list);
    nearby->length = quench_allocate(space->count, sizeof *nearby->length);
    nearby->first = quench_allocate(cell_count(nearby), sizeof *nearby->first);
    nearby->next = quench_allocate(space->count, sizeof *nearby->next);
    nearby->scratch = quench_allocate(space->count + LIST_PADDING, sizeof *nearby->scratch);
    nearby->is_listed = quench_allocate(space->count, sizeof *nearby->is_listed);
    return nearby->anchor && nearby->list && nearby->length && nearby->first && nearby->next &&
           nearby->scratch && nearby->is_listed;
}

void quench_nearby_free(struct nearby *nearby)
{
    free(nearby->anchor);
    free(nearby->list);
    free(nearby->length);
    free(nearby->first);
    free(nearby->next);
    free(nearby->scratch);
    free(nearby->is_listed);
}

static uint32_t slab_of(const struct nearby *nearby, fixed_point at, int k)
{
    return (uint32_t)((uint64_t)at[k] * nearby->cells[k] >> 32);
}

static uint32_t *chain_at(const struct nearby *nearby, uint32_t x, uint32_t y, uint32_t z)
{
    return &nearby->first[((size_t)x * nearby->cells[1] + y) * nearby->cells[2] + z];
}

static uint32_t *chain_of(const struct nearby *nearby, fixed_point at)
{
    return chain_at(nearby, slab_of(nearby, at, 0), slab_of(nearby, at, 1), slab_of(nearby, at, 2));
}

static void enter(struct nearby *nearby, uint32_t subunit, fixed_point anchor)
{
    uint32_t *chain = chain_of(nearby, anchor);
    nearby->anchor[subunit] = anchor;
    nearby->next[subunit] = *chain;
    *chain = subunit;
}

static void leave(struct nearby *nearby, uint32_t subunit)
{
    uint32_t *link = chain_of(nearby, nearby->anchor[subunit]);
    while (*link != subunit)
        link = &nearby->next[*link];
    *link = nearby->next[subunit];
}

uint32_t quench_nearby_search(struct capsids *space, uint32_t subunit, fixed_point anchor)
{
    const struct nearby *nearby = &space->nearby;
    uint32_t slabs[3][3], widths[3], count = 0;
    for (int k = 0; k < 3; k++) {
        uint32_t cells = nearby->cells[k], own = slab_of(nearby, anchor, k);
        widths[k] = cells == 1 ? 1 : 3;
        slabs[k][0] = own;
        slabs[k][1] = own + 1 == cells ? 0 : own + 1;
        slabs[k][2] = (own == 0 ? cells : own) - 1;
    }
    for (uint32_t x = 0; x < widths[0]; x++)
        for (uint32_t y = 0; y < widths[1]; y++)
            for (uint32_t z = 0; z < widths[2]; z++)
                for (uint32_t j = *chain_at(nearby, slabs[0][x], slabs[1][y], slabs[2][z]);
                     j != NOBODY; j = nearby->next[j]) {
                    quench_point line = separation(&space->law, anchor, nearby->anchor[j]);
                    nearby->scratch[count] = j;
                    count += (quench_point_square(line) < LISTED_WITHIN * LISTED_WITHIN) &
                             (j != subunit);
                }
    return count;
}

static void add(struct capsids *space, uint32_t owner, uint32_t other)
{
    struct nearby *nearby = &space->nearby;
    if (nearby->length[owner] < nearby->stride ||
        quench_capsid_widen(space, &nearby->list, &nearby->stride, sizeof *nearby->list))
        nearby->list[owner * nearby->stride + nearby->length[owner]++] = other;
}

static void drop(struct nearby *nearby, uint32_t owner, uint32_t other)
{
    uint32_t *list = nearby->list + owner * nearby->stride;
    for (uint32_t slot = 0; slot < nearby->length[owner]; slot++)
        if (list[slot] == other) {
            list[slot] = list[--nearby->length[owner]];
            return;
        }
}

void quench_nearby_anchor(struct capsids *space, uint32_t subunit, fixed_point anchor)
{
    struct nearby *nearby = &space->nearby;
    leave(nearby, subunit);
    enter(nearby, subunit, anchor);
    uint32_t count = quench_nearby_search(space, subunit, anchor), kept = 0;
    for (uint32_t k = 0; k < count; k++)
        nearby->is_listed[nearby->scratch[k]] = 1;
    uint32_t *list = nearby->list + subunit * nearby->stride;
    for (uint32_t slot = 0; slot < nearby->length[subunit]; slot++) {
        uint32_t other = list[slot];
        if (nearby->is_listed[other])
            list[kept++] = other;
        else
            drop(nearby, other, subunit);
        nearby->is_listed[other] = 0;
    }
    nearby->length[subunit] = kept;
    for (uint32_t k = 0; k < count; k++) {
        uint32_t other = nearby->scratch[k];
        if (nearby->is_listed[other]) {
            add(space, subunit, other);
            add(space, other, subunit);
        }
        nearby->is_listed[other] = 0;
    }
}

void quench_nearby_reset(struct capsids *space)
{
    struct nearby *nearby = &space->nearby;
    memset(nearby->first, 0xFF, cell_count(nearby) * sizeof *nearby->first);
    memset(nearby->length, 0, space->count * sizeof *nearby->length);
    for (uint32_t i = 0; i < space->count && !space->is_out_of_memory; i++) {
        enter(nearby, i, space->poses[i].at);
        quench_nearby_anchor(space, i, space->poses[i].at);
    }
}
