/* Asking for memory before it is needed. Successive events are far apart in the box, so a system
 * that outgrows the cache would otherwise spend most of its time waiting. An event's own spheres
 * are fetched when it enters `soon`, their neighbours when it nears the front, and their likely
 * partners as soon as the screen has named them. */
#ifndef QUENCH_EDMC_PREFETCH_H
#define QUENCH_EDMC_PREFETCH_H

#include "edmc/edmc_state.h"
#include "edmc/list_update.h"

enum {
    LOOKAHEAD = 6,         /* `soon` is kept longer than this */
    CACHED_SPHERES = 8000, /* up to here fetching neighbours costs more than it saves */
};

QUENCH_INLINE void prefetch_sphere(const struct quench_edmc_state *edmc, uint32_t sphere)
{
    __builtin_prefetch(&edmc->flights[sphere]);
    __builtin_prefetch(&edmc->float_flights[sphere]);
    __builtin_prefetch(&edmc->list.origins[sphere]);
    __builtin_prefetch(&edmc->list.neighbours.length[sphere]);
    __builtin_prefetch(row_of(&edmc->list.neighbours, sphere));
    __builtin_prefetch(&edmc->calendar.events[sphere]);
    __builtin_prefetch(&edmc->calendar.links[sphere]);
}

/* For the events in `soon` after the first `known`. */
QUENCH_INLINE void prefetch_spheres(const struct quench_edmc_state *edmc, uint32_t known)
{
    const struct quench_calendar *calendar = &edmc->calendar;
    for (uint32_t at = calendar->front + known; at < calendar->back; at++) {
        prefetch_sphere(edmc, calendar->soon[at].sphere);
        prefetch_sphere(edmc, calendar->soon[at].partner);
    }
}

QUENCH_INLINE void prefetch_neighbours(const struct quench_edmc_state *edmc, uint32_t sphere)
{
    const uint32_t *others = row_of(&edmc->list.neighbours, sphere);
    uint32_t count = edmc->list.neighbours.length[sphere];
#pragma GCC unroll 16
    for (int k = 0; k < QUENCH_BLOCK; k++)
        __builtin_prefetch(&edmc->float_flights[others[k]]);
    for (uint32_t k = QUENCH_BLOCK; k < count; k++)
        __builtin_prefetch(&edmc->float_flights[others[k]]);
}

/* For a sphere that will renew its list: the cells around it. */
QUENCH_INLINE void prefetch_cells(const struct quench_edmc_state *edmc, struct quench_entry event)
{
    const struct quench_edmc_list *list = &edmc->list;
    double centre[3];
    for (int k = 0; k < 3; k++)
        centre[k] = position_at(&edmc->flights[event.sphere], k, event.time);
    uint32_t cells[27], count = cells_around(list, centre, cells);
    for (uint32_t k = 0; k < count; k++) {
        __builtin_prefetch(row_of(&list->cells, cells[k]));
        __builtin_prefetch(&list->cells.length[cells[k]]);
    }
    __builtin_prefetch(&list->cell_of[event.sphere]);
    __builtin_prefetch(&list->spheres[event.sphere]);
}

/* The first and the last of those chosen from a list. */
QUENCH_INLINE void prefetch_partners(const struct quench_edmc_state *edmc, const uint32_t *others,
                                     uint64_t chosen)
{
    uint32_t last = others[63 - __builtin_clzll(chosen | 1)];
    uint32_t first = others[lowest_bit(chosen | (chosen == 0))];
    __builtin_prefetch(&edmc->flights[first]);
    __builtin_prefetch(&edmc->list.origins[first]);
    __builtin_prefetch(&edmc->flights[last]);
    __builtin_prefetch(&edmc->list.origins[last]);
}

QUENCH_INLINE void prefetch_surroundings(const struct quench_edmc_state *edmc)
{
    const struct quench_calendar *calendar = &edmc->calendar;
    if (edmc->count <= CACHED_SPHERES || calendar->back - calendar->front <= 2)
        return;
    struct quench_entry event = calendar->soon[calendar->front + 2];
    prefetch_neighbours(edmc, event.sphere);
    if (event.partner == event.sphere)
        prefetch_cells(edmc, event);
    else
        prefetch_neighbours(edmc, event.partner);
}

#endif
