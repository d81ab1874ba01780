/* Asking for memory before it is needed. Successive events are far apart in the box, so a system
 * that outgrows the cache would otherwise spend most of its time waiting. An event passes three
 * stages on its way to the front: its own spheres, their neighbours, and their likely partners. */
#ifndef QUENCH_METHOD_EDMC_FETCH_H
#define QUENCH_METHOD_EDMC_FETCH_H

#include "method/edmc/moving.h"
#include "method/edmc/screen.h"

enum {
    LOOKAHEAD = 6,
    CACHED_SPHERES = 8000, /* up to here the later stages cost more than they save */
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

/* Screens a sphere as if its mate had kicked it, and fetches the two likeliest partners. */
QUENCH_INLINE void fetch_partners(const struct quench_space *space, const struct screen *screen,
                                  enum quench_encounter encounter, uint32_t sphere, uint32_t mate,
                                  float now, const float r[3], float kick)
{
    struct quench_shadow own = space->shadows[sphere];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        own.velocity[k] += kick * r[k];
        own.position[k] -= kick * r[k] * now;
    }
    const uint32_t *others = row_of(&space->homes.neighbours, sphere);
    uint32_t count = space->homes.neighbours.length[sphere];
    count = count < QUENCH_BLOCK ? count : QUENCH_BLOCK;
    floats waits[QUENCH_BLOCK / LANES];
    float least = screen_list(screen, encounter, &own, now, others, count, mate, waits);
    uint64_t likely = waits_up_to(waits, count, (float)smaller(least + space->softness, 1e30));
#pragma GCC unroll 2
    for (int k = 0; k < 2; k++, likely &= likely - 1) {
        uint32_t other = likely ? others[lowest_bit(likely)] : sphere;
        __builtin_prefetch(&space->flights[other]);
        __builtin_prefetch(&space->homes.homes[other]);
    }
}

/* `soon` must hold more than LOOKAHEAD events. */
QUENCH_INLINE void fetch_surroundings(const struct quench_space *space, const struct screen *screen,
                                      enum quench_encounter encounter)
{
    const struct quench_entry *soon = space->calendar.soon + space->calendar.front;
    fetch_neighbours(space, soon[3].sphere);
    if (soon[3].partner == soon[3].sphere)
        fetch_cells(space, soon[3]);
    else
        fetch_neighbours(space, soon[3].partner);

    uint32_t a = soon[1].sphere, b = soon[1].partner;
    const struct quench_shadow *one = &space->shadows[a], *other = &space->shadows[b];
    float now = (float)soon[1].time, r[3], rv = 0, rr = 1e-30F;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        float v = other->velocity[k] - one->velocity[k];
        r[k] = other->position[k] - one->position[k] + v * now;
        r[k] -= screen->side[k] * (float)nearest_whole(r[k] * screen->per_side[k]);
        rv += r[k] * v;
        rr += r[k] * r[k];
    }
    bool collides = a != b && space->flights[b].tag == space->calendar.events[a].partner_tag;
    fetch_partners(space, screen, encounter, a, b, now, r, (float)collides * rv / rr);
    if (collides)
        fetch_partners(space, screen, encounter, b, a, now, r, -rv / rr);
}

#endif
