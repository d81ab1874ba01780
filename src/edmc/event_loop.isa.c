/* The event loop. Every sphere holds one event, and looks at all its neighbours again when that
 * comes up. The invariant: of any two spheres that will collide, one has an event no later. */
#include "core/error.h"
#include "edmc/collision_screen.h"
#include "edmc/list_update.h"
#include "edmc/prefetch.h"

enum { BATCH = 64 }; /* neighbours screened before any is looked at exactly */

QUENCH_INLINE void round_flight(struct quench_edmc_state *edmc, uint32_t sphere)
{
    const struct quench_flight *flight = &edmc->flights[sphere];
    struct quench_float_flight *rounded = &edmc->float_flights[sphere];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        rounded->position[k] = (float)position_at(flight, k, 0);
        rounded->velocity[k] = (float)flight->velocity[k];
    }
    rounded->until = INFINITY;
}

QUENCH_INLINE double time_to_renew_list(const struct quench_edmc_state *edmc, uint32_t sphere)
{
    const struct quench_flight *flight = &edmc->flights[sphere];
    const double *v = flight->velocity;
    double r[3], reach = edmc->list.half_skin;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        r[k] = position_at(flight, k, edmc->now) - edmc->list.origins[sphere].centre[k];
    double rv = dot(r, v), vv = dot(v, v);
    double wait = (sqrt(larger(rv * rv + vv * (reach * reach - dot(r, r)), 0)) - rv) / vv;
    return edmc->now + larger(smaller(wait, edmc->calendar.end), 0);
}

/* Makes the earliest collision with the chosen neighbours `next`, if it is earlier. */
QUENCH_INLINE void try_pairs(const struct quench_edmc_state *edmc, enum quench_collision_rule rule,
                             struct quench_entry *next, const uint32_t *others, uint64_t chosen)
{
    const struct quench_list_origin *origins = edmc->list.origins;
    for (; chosen; chosen &= chosen - 1) {
        uint32_t sphere = next->sphere, other = others[lowest_bit(chosen)];
        double size = 0.5 * (origins[sphere].diameter + origins[other].diameter);
        const struct quench_pair_parameters *own = &edmc->pairs;
        if (rule == QUENCH_BY_SPECIES) {
            own = &edmc->kinds[quench_pair_kind(own->potential, edmc->species[sphere],
                                                edmc->species[other])];
            size *= own->scale;
        }
        double time = collision_time(own, rule == QUENCH_BY_SPECIES ? own->rule : rule,
                                     &edmc->flights[sphere], &edmc->flights[other], size, edmc->now,
                                     next->time);
        time = never_unless((float)time <= edmc->float_flights[other].until, time);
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

QUENCH_INLINE void screen_batch(const struct quench_edmc_state *edmc, const struct screen *screen,
                                enum quench_collision_rule rule, struct search *search)
{
    uint32_t sphere = search->next.sphere;
    search->count = search->left < BATCH ? search->left : BATCH;
    search->left -= search->count;
    float least = screen_list(screen, rule, &edmc->float_flights[sphere], (float)edmc->now,
                              search->others, search->count, search->waits);
    double wait = smaller(least + edmc->softness, search->next.time - edmc->now);
    search->likely = waits_up_to(search->waits, search->count, (float)wait);
}

QUENCH_INLINE void begin_search(const struct quench_edmc_state *edmc, const struct screen *screen,
                                enum quench_collision_rule rule, uint32_t sphere,
                                struct search *search)
{
    search->next = (struct quench_entry){time_to_renew_list(edmc, sphere), sphere, sphere};
    search->others = row_of(&edmc->list.neighbours, sphere);
    search->left = edmc->list.neighbours.length[sphere];
    screen_batch(edmc, screen, rule, search);
}

/* The likeliest pairs have been tried, and rule out nearly all others. Writes the event. */
QUENCH_INLINE void end_search(struct quench_edmc_state *edmc, const struct screen *screen,
                              enum quench_collision_rule rule, struct search *search)
{
    struct quench_entry *next = &search->next;
    for (;;) {
        uint64_t possible =
            waits_up_to(search->waits, search->count, (float)(next->time - edmc->now));
        try_pairs(edmc, rule, next, search->others, possible & ~search->likely);
        if (search->left == 0)
            break;
        search->others += BATCH;
        screen_batch(edmc, screen, rule, search);
        search->likely = 0;
    }
    struct quench_event *event = &edmc->calendar.events[next->sphere];
    event->time = next->time;
    event->partner = next->partner;
    event->partner_tag = edmc->flights[next->partner].tag;
    edmc->float_flights[next->sphere].until = (float)next->time;
}

/* For one sphere, or for two whose float flights do not claim an event. */
QUENCH_INLINE void predict(struct quench_edmc_state *edmc, const struct screen *screen,
                           enum quench_collision_rule rule, const uint32_t *spheres, int count)
{
    struct search searches[2];
    for (int k = 0; k < count; k++) {
        begin_search(edmc, screen, rule, spheres[k], &searches[k]);
        prefetch_partners(edmc, searches[k].others, searches[k].likely);
    }
    prefetch_surroundings(edmc); /* something to do until the partners arrive */
    for (int k = 0; k < count; k++)
        try_pairs(edmc, rule, &searches[k].next, searches[k].others, searches[k].likely);
    for (int k = 0; k < count; k++)
        end_search(edmc, screen, rule, &searches[k]);
}

static bool renew_list(struct quench_edmc_state *edmc, uint32_t sphere)
{
    double centre[3];
    for (int k = 0; k < 3; k++)
        centre[k] = position_at(&edmc->flights[sphere], k, edmc->now);
    return list_insert(&edmc->list, sphere, centre);
}

static bool renew_all_lists(struct quench_edmc_state *edmc)
{
    bool has_room = quench_edmc_list_clear(&edmc->list);
    for (uint32_t i = 0; i < edmc->count && has_room; i++)
        has_room = renew_list(edmc, i);
    return has_room;
}

static int prepare(struct quench_edmc_state *edmc, struct quench_error *error)
{
    /* The last epoch's lists say how thick the skin should be. The first has to try. */
    if (edmc->list.neighbours.count == 0 && !renew_all_lists(edmc))
        return quench_out_of_memory(error);
    for (bool is_growing = true; is_growing;) {
        is_growing = quench_edmc_list_adapt(&edmc->list);
        if (!renew_all_lists(edmc))
            return quench_out_of_memory(error);
    }
    for (uint32_t i = 0; i < edmc->count; i++) {
        round_flight(edmc, i);
        edmc->float_flights[i].radius = (float)(0.5 * edmc->list.origins[i].diameter);
    }
    const struct screen screen = screen_of(edmc);
    for (uint32_t i = 0; i < edmc->count; i++)
        predict(edmc, &screen, edmc->pairs.rule, &i, 1);
    quench_calendar_refile(&edmc->calendar, edmc->now);
    return QUENCH_OK;
}

/* False if the epoch has no more events. */
QUENCH_INLINE bool look_ahead(struct quench_edmc_state *edmc)
{
    struct quench_calendar *calendar = &edmc->calendar;
    if (QUENCH_UNLIKELY(--calendar->patience < 0))
        quench_calendar_refile(calendar, edmc->now);
    uint32_t known = calendar->back - calendar->front;
    while (calendar->back - calendar->front <= LOOKAHEAD && calendar->opened <= calendar->last) {
        /* After a burst of events, the buckets may be far too short for those that follow. */
        if (QUENCH_UNLIKELY(calendar->patience < 0)) {
            if (calendar->back > calendar->front)
                break;
            quench_calendar_refile(calendar, edmc->now);
        }
        calendar_open(calendar);
    }
    prefetch_spheres(edmc, known);
    return calendar->back > calendar->front;
}

/* Returns how many of the event's two spheres need a new one, or 0 if memory has run out. */
QUENCH_INLINE int handle(struct quench_edmc_state *edmc, struct quench_entry event)
{
    uint32_t a = event.sphere, b = event.partner;
    if (a == b) {
        list_remove(&edmc->list, a);
        return renew_list(edmc, a);
    }
    if (edmc->flights[b].tag != edmc->calendar.events[a].partner_tag)
        return 1;
    calendar_remove(&edmc->calendar, b);
    collide(&edmc->pairs, &edmc->flights[a < b ? a : b], &edmc->flights[a < b ? b : a], edmc->now,
            &edmc->stress);
    round_flight(edmc, a);
    round_flight(edmc, b);
    edmc->collisions++;
    return 2;
}

QUENCH_INLINE int run_as(struct quench_edmc_state *edmc, enum quench_collision_rule rule,
                         double goal, uint64_t *budget, struct quench_error *error)
{
    const struct screen screen = screen_of(edmc);
    struct quench_calendar *calendar = &edmc->calendar;
    for (; *budget > 0; --*budget) {
        if (!look_ahead(edmc) || calendar->soon[calendar->front].time >= goal) {
            edmc->now = goal;
            break;
        }
        struct quench_entry event = calendar->soon[calendar->front++];
        edmc->stalled = (edmc->stalled + 1) * (event.time == edmc->now);
        if (QUENCH_UNLIKELY(edmc->stalled > 100000 + 100 * (uint64_t)edmc->count))
            return quench_fail(
                error, "the spheres are jammed: they collide endlessly without time advancing; "
                       "lower the density, or start from a frame in which they do not touch");
        edmc->now = event.time;
        int count = handle(edmc, event);
        if (QUENCH_UNLIKELY(count == 0))
            return quench_out_of_memory(error);
        const uint32_t spheres[2] = {event.sphere, event.partner};
        predict(edmc, &screen, rule, spheres, count);
        for (int k = 0; k < count; k++)
            calendar_add(calendar, spheres[k]);
    }
    return QUENCH_OK;
}

static int run(struct quench_edmc_state *edmc, double goal, uint64_t *budget,
               struct quench_error *error)
{
    switch (edmc->pairs.rule) {
    case QUENCH_HARD_CORE:
        return run_as(edmc, QUENCH_HARD_CORE, goal, budget, error);
    case QUENCH_SQUARE_WELL:
        return run_as(edmc, QUENCH_SQUARE_WELL, goal, budget, error);
    case QUENCH_WCA:
        return run_as(edmc, QUENCH_WCA, goal, budget, error);
    case QUENCH_BY_SPECIES:
        return run_as(edmc, QUENCH_BY_SPECIES, goal, budget, error);
    default:
        return run_as(edmc, QUENCH_ANY_SMOOTH, goal, budget, error);
    }
}

const struct quench_event_loop QUENCH_ISA_SYMBOL(quench_event_loop) = {prepare, run};
