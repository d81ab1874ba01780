/* Asking for memory before it is needed. Successive events are far apart in the box, so a system
 * that outgrows the cache would otherwise spend most of its time waiting. An event's own spheres
 * are fetched when it enters `soon`, their neighbours when it nears the front, and their likely
 * partners as soon as the screen has named them. */
#ifndef QUENCH_EDMC_FETCH_H
#define QUENCH_EDMC_FETCH_H

#include "edmc/moving.h"
#include "edmc/space.h"

enum {
    LOOKAHEAD = 6,         /* `soon` is kept longer than this */
    CACHED_SPHERES = 8000, /* up to here fetching neighbours costs more than it saves */
};

QUENCH_INLINE void fetch_sphere(const struct quench_space *space, uint32_t sphere)
{
    __builtin_prefetch(&space->flights[sphere]);
    __builtin_prefetch(&space->shadows[sphere]);
    __builtin_prefetch(&space->homes.homes[sphere]);
    __builtin_prefetch(&space->homes.neighbours.length[sphere]);
    __builtin_prefetch(row_of(&space->homes.neighbours, sphere));
    __builtin_prefetch(&space->calendar.events[sphere]);
    __builtin_prefetch(&space->calendar.links[sphere]);
}

/* For the events in `soon` after the first `known`. */
QUENCH_INLINE void fetch_spheres(const struct quench_space *space, uint32_t known)
{
    const struct quench_calendar *calendar = &space->calendar;
    for (uint32_t at = calendar->front + known; at < calendar->back; at++) {
        fetch_sphere(space, calendar->soon[at].sphere);
        fetch_sphere(space, calendar->soon[at].partner);
    }
}

QUENCH_INLINE void fetch_neighbours(const struct quench_space *space, uint32_t sphere)
{
    const uint32_t *others = row_of(&space->homes.neighbours, sphere);
    uint32_t count = space->homes.neighbours.length[sphere];
#pragma GCC unroll 16
    for (int k = 0; k < QUENCH_BLOCK; k++)
        __builtin_prefetch(&space->shadows[others[k]]);
    for (uint32_t k = QUENCH_BLOCK; k < count; k++)
        __builtin_prefetch(&space->shadows[others[k]]);
}

/* For a sphere that will leave its home: the cells around it. */
QUENCH_INLINE void fetch_cells(const struct quench_space *space, struct quench_entry event)
{
    const struct quench_homes *homes = &space->homes;
    double centre[3];
    for (int k = 0; k < 3; k++)
        centre[k] = position_at(&space->flights[event.sphere], k, event.time);
    uint32_t cells[27], count = cells_around(homes, centre, cells);
    for (uint32_t k = 0; k < count; k++) {
        __builtin_prefetch(row_of(&homes->cells, cells[k]));
        __builtin_prefetch(&homes->cells.length[cells[k]]);
    }
    __builtin_prefetch(&homes->cell_of[event.sphere]);
    __builtin_prefetch(&homes->anchors[event.sphere]);
}

/* The first and the last of those chosen from a list. */
QUENCH_INLINE void fetch_partners(const struct quench_space *space, const uint32_t *others,
                                  uint64_t chosen)
{
    uint32_t last = others[63 - __builtin_clzll(chosen | 1)];
    uint32_t first = others[lowest_bit(chosen | (chosen == 0))];
    __builtin_prefetch(&space->flights[first]);
    __builtin_prefetch(&space->homes.homes[first]);
    __builtin_prefetch(&space->flights[last]);
    __builtin_prefetch(&space->homes.homes[last]);
}

QUENCH_INLINE void fetch_surroundings(const struct quench_space *space)
{
    const struct quench_calendar *calendar = &space->calendar;
    if (space->count <= CACHED_SPHERES || calendar->back - calendar->front <= 2)
        return;
    struct quench_entry event = calendar->soon[calendar->front + 2];
    fetch_neighbours(space, event.sphere);
    if (event.partner == event.sphere)
        fetch_cells(space, event);
    else
        fetch_neighbours(space, event.partner);
}

#endif
