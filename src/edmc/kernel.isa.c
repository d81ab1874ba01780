/* The event loop. Every sphere holds one event, and looks at all its neighbours again when that
 * comes up. The invariant: of any two spheres that will collide, one has an event no later. */
#include "core/error.h"
#include "edmc/fetch.h"
#include "edmc/moving.h"
#include "edmc/screen.h"

enum { BATCH = 64 }; /* neighbours screened before any is looked at exactly */

QUENCH_INLINE void cast_shadow(struct quench_space *space, uint32_t sphere)
{
    const struct quench_flight *flight = &space->flights[sphere];
    struct quench_shadow *shadow = &space->shadows[sphere];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        shadow->position[k] = (float)position_at(flight, k, 0);
        shadow->velocity[k] = (float)flight->velocity[k];
    }
    shadow->until = INFINITY;
}

QUENCH_INLINE double time_to_leave_home(const struct quench_space *space, uint32_t sphere)
{
    const struct quench_flight *flight = &space->flights[sphere];
    const double *v = flight->velocity;
    double r[3], radius = space->homes.radius;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        r[k] = position_at(flight, k, space->now) - space->homes.homes[sphere].centre[k];
    double rv = dot(r, v), vv = dot(v, v);
    double wait = (sqrt(larger(rv * rv + vv * (radius * radius - dot(r, r)), 0)) - rv) / vv;
    return space->now + larger(smaller(wait, space->calendar.end), 0);
}

/* Makes the earliest collision with the chosen neighbours `next`, if it is earlier. */
QUENCH_INLINE void try_pairs(const struct quench_space *space, enum quench_encounter encounter,
                             struct quench_entry *next, const uint32_t *others, uint64_t chosen)
{
    const struct quench_home *homes = space->homes.homes;
    for (; chosen; chosen &= chosen - 1) {
        uint32_t sphere = next->sphere, other = others[lowest_bit(chosen)];
        double size = 0.5 * (homes[sphere].diameter + homes[other].diameter);
        double time = collision_time(&space->law, encounter, &space->flights[sphere],
                                     &space->flights[other], size, space->now, next->time);
        time = never_unless((float)time <= space->shadows[other].until, time);
        uint32_t is_first = is_before((struct quench_entry){time, sphere, other}, *next);
        next->partner ^= (next->partner ^ other) & -is_first;
        next->time = smaller(time, next->time);
    }
}

/* The search for a sphere's next event, a batch of neighbours at a time. It comes in steps, each a
 * long chain of dependent operations, so that the processor can overlap those of two spheres. */
struct search {
    struct quench_entry next;
    const uint32_t *others; /* this batch, and then the rest */
    uint32_t count, left;   /* of this batch, and after it */
    uint64_t likely;
    floats waits[BATCH / LANES];
};

QUENCH_INLINE void screen_batch(const struct quench_space *space, const struct screen *screen,
                                enum quench_encounter encounter, struct search *search)
{
    uint32_t sphere = search->next.sphere;
    search->count = search->left < BATCH ? search->left : BATCH;
    search->left -= search->count;
    float least = screen_list(screen, encounter, &space->shadows[sphere], (float)space->now,
                              search->others, search->count, search->waits);
    double wait = smaller(least + space->softness, search->next.time - space->now);
    search->likely = waits_up_to(search->waits, search->count, (float)wait);
}

QUENCH_INLINE void begin_search(const struct quench_space *space, const struct screen *screen,
                                enum quench_encounter encounter, uint32_t sphere,
                                struct search *search)
{
    search->next = (struct quench_entry){time_to_leave_home(space, sphere), sphere, sphere};
    search->others = row_of(&space->homes.neighbours, sphere);
    search->left = space->homes.neighbours.length[sphere];
    screen_batch(space, screen, encounter, search);
}

/* The likeliest pairs have been tried, and rule out nearly all others. Writes the event. */
QUENCH_INLINE void end_search(struct quench_space *space, const struct screen *screen,
                              enum quench_encounter encounter, struct search *search)
{
    struct quench_entry *next = &search->next;
    for (;;) {
        uint64_t possible =
            waits_up_to(search->waits, search->count, (float)(next->time - space->now));
        try_pairs(space, encounter, next, search->others, possible & ~search->likely);
        if (search->left == 0)
            break;
        search->others += BATCH;
        screen_batch(space, screen, encounter, search);
        search->likely = 0;
    }
    struct quench_event *event = &space->calendar.events[next->sphere];
    event->time = next->time;
    event->partner = next->partner;
    event->partner_tag = space->flights[next->partner].tag;
    space->shadows[next->sphere].until = (float)next->time;
}

/* For one sphere, or for two whose shadows do not claim an event. */
QUENCH_INLINE void predict(struct quench_space *space, const struct screen *screen,
                           enum quench_encounter encounter, const uint32_t *spheres, int count)
{
    struct search searches[2];
    for (int k = 0; k < count; k++) {
        begin_search(space, screen, encounter, spheres[k], &searches[k]);
        fetch_partners(space, searches[k].others, searches[k].likely);
    }
    fetch_surroundings(space); /* something to do until the partners arrive */
    for (int k = 0; k < count; k++)
        try_pairs(space, encounter, &searches[k].next, searches[k].others, searches[k].likely);
    for (int k = 0; k < count; k++)
        end_search(space, screen, encounter, &searches[k]);
}

static bool take_home(struct quench_space *space, uint32_t sphere)
{
    double centre[3];
    for (int k = 0; k < 3; k++)
        centre[k] = position_at(&space->flights[sphere], k, space->now);
    return move_in(&space->homes, sphere, centre);
}

static bool take_all_homes(struct quench_space *space)
{
    bool has_room = quench_homes_clear(&space->homes);
    for (uint32_t i = 0; i < space->count && has_room; i++)
        has_room = take_home(space, i);
    return has_room;
}

static int prepare(struct quench_space *space, struct quench_error *error)
{
    /* The last epoch's lists say how large homes should be. The first has to try. */
    if (space->homes.neighbours.count == 0 && !take_all_homes(space))
        return quench_out_of_memory(error);
    for (bool is_growing = true; is_growing;) {
        is_growing = quench_homes_adapt(&space->homes);
        if (!take_all_homes(space))
            return quench_out_of_memory(error);
    }
    for (uint32_t i = 0; i < space->count; i++) {
        cast_shadow(space, i);
        space->shadows[i].radius = (float)(0.5 * space->homes.homes[i].diameter);
    }
    const struct screen screen = screen_of(space);
    for (uint32_t i = 0; i < space->count; i++)
        predict(space, &screen, space->law.encounter, &i, 1);
    quench_calendar_refile(&space->calendar, space->now);
    return QUENCH_OK;
}

/* False if the epoch has no more events. */
QUENCH_INLINE bool look_ahead(struct quench_space *space)
{
    struct quench_calendar *calendar = &space->calendar;
    if (QUENCH_UNLIKELY(--calendar->patience < 0))
        quench_calendar_refile(calendar, space->now);
    uint32_t known = calendar->back - calendar->front;
    while (calendar->back - calendar->front <= LOOKAHEAD && calendar->opened <= calendar->last) {
        /* After a burst of events, the buckets may be far too short for those that follow. */
        if (QUENCH_UNLIKELY(calendar->patience < 0)) {
            if (calendar->back > calendar->front)
                break;
            quench_calendar_refile(calendar, space->now);
        }
        calendar_open(calendar);
    }
    fetch_spheres(space, known);
    return calendar->back > calendar->front;
}

/* Returns how many of the event's two spheres need a new one, or 0 if memory has run out. */
QUENCH_INLINE int handle(struct quench_space *space, struct quench_entry event)
{
    uint32_t a = event.sphere, b = event.partner;
    if (a == b) {
        move_out(&space->homes, a);
        return take_home(space, a);
    }
    if (space->flights[b].tag != space->calendar.events[a].partner_tag)
        return 1;
    calendar_remove(&space->calendar, b);
    collide(&space->law, &space->flights[a < b ? a : b], &space->flights[a < b ? b : a], space->now,
            &space->stress);
    cast_shadow(space, a);
    cast_shadow(space, b);
    space->collisions++;
    return 2;
}

QUENCH_INLINE int run_as(struct quench_space *space, enum quench_encounter encounter, double goal,
                         uint64_t *budget, struct quench_error *error)
{
    const struct screen screen = screen_of(space);
    struct quench_calendar *calendar = &space->calendar;
    for (; *budget > 0; --*budget) {
        if (!look_ahead(space) || calendar->soon[calendar->front].time >= goal) {
            space->now = goal;
            break;
        }
        struct quench_entry event = calendar->soon[calendar->front++];
        space->stalled = (space->stalled + 1) * (event.time == space->now);
        if (QUENCH_UNLIKELY(space->stalled > 100000 + 100 * (uint64_t)space->count))
            return quench_fail(error, "the spheres are jammed: they collide without end and no "
                                      "time passes; lower the density, or start from a frame in "
                                      "which they do not touch");
        space->now = event.time;
        int count = handle(space, event);
        if (QUENCH_UNLIKELY(count == 0))
            return quench_out_of_memory(error);
        const uint32_t spheres[2] = {event.sphere, event.partner};
        predict(space, &screen, encounter, spheres, count);
        for (int k = 0; k < count; k++)
            calendar_add(calendar, spheres[k]);
    }
    return QUENCH_OK;
}

static int run(struct quench_space *space, double goal, uint64_t *budget,
               struct quench_error *error)
{
    switch (space->law.encounter) {
    case QUENCH_HARD_CORE:
        return run_as(space, QUENCH_HARD_CORE, goal, budget, error);
    case QUENCH_SQUARE_WELL:
        return run_as(space, QUENCH_SQUARE_WELL, goal, budget, error);
    case QUENCH_WCA:
        return run_as(space, QUENCH_WCA, goal, budget, error);
    default:
        return run_as(space, QUENCH_ANY_SMOOTH, goal, budget, error);
    }
}

const struct quench_flight_kernel QUENCH_ISA_SYMBOL(quench_flight_kernel) = {prepare, run};
