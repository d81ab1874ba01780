/* One event for each sphere, in order of time, at a constant cost an event (Brown, Commun. ACM 31,
 * 1220). Events wait unsorted in a ring of buckets, about one to a bucket. The next few are kept
 * sorted in `soon`, which also tells the kernel what memory it is about to need. */
#ifndef QUENCH_EDMC_CALENDAR_H
#define QUENCH_EDMC_CALENDAR_H

#include <stdint.h>
#include <string.h>

#include "core/isa.h"

enum { QUENCH_SOON_SLACK = 64 };

struct quench_event {
    double time;
    uint64_t partner_tag; /* the event is void once the partner is on another flight */
    uint32_t partner;     /* the sphere itself, when its list is to be renewed */
    uint32_t unused[3];
};

/* Links 0 to count - 1 are the spheres', then comes one that ends every list, then the buckets. */
struct quench_link {
    uint32_t next, previous;
};

struct quench_entry {
    double time;
    uint32_t sphere, partner;
};

struct quench_calendar {
    struct quench_event *events;
    struct quench_link *links;
    struct quench_entry *soon;
    uint32_t count, bucket_mask;
    uint32_t front, back; /* of soon */
    double end;           /* events from this time on are not filed */
    double rate;          /* buckets in a unit of time */
    int64_t opened;       /* the events of the buckets before this one are in soon */
    int64_t last;         /* the bucket of `end` */
    int64_t patience;     /* events and buckets to go until the rate is measured again */

    /* The two newest events, older first, are linked only once their buckets have been fetched.
     * An empty place has the sphere `count`. */
    struct quench_held {
        uint32_t sphere, head;
    } held[2];
};

int quench_calendar_create(struct quench_calendar *calendar, size_t count,
                           struct quench_error *error);

/* Files all events afresh, in buckets that suit their present rate. */
void quench_calendar_refile(struct quench_calendar *calendar, double now);

void quench_calendar_free(struct quench_calendar *calendar);

QUENCH_INLINE int64_t bucket_of(const struct quench_calendar *calendar, double time)
{
    return (int64_t)(time * calendar->rate);
}

QUENCH_INLINE uint32_t head_of(const struct quench_calendar *calendar, int64_t bucket)
{
    return calendar->count + 1 + ((uint32_t)bucket & calendar->bucket_mask);
}

/* Simultaneous collisions go by their pair, whichever of the two holds the event. */
QUENCH_INLINE uint64_t pair_number(struct quench_entry entry)
{
    uint64_t a = entry.sphere, b = entry.partner;
    return a < b ? a << 32 | b : b << 32 | a;
}

QUENCH_INLINE bool is_before(struct quench_entry a, struct quench_entry b)
{
    return QUENCH_UNLIKELY(a.time == b.time) ? pair_number(a) < pair_number(b) : a.time < b.time;
}

QUENCH_INLINE void sort_in(struct quench_calendar *calendar, uint32_t sphere)
{
    struct quench_entry *soon = calendar->soon;
    if (QUENCH_UNLIKELY(calendar->front >= QUENCH_SOON_SLACK &&
                        2 * calendar->front >= calendar->back)) {
        calendar->back -= calendar->front;
        memcpy(soon, soon + calendar->front, calendar->back * sizeof *soon);
        calendar->front = 0;
    }
    const struct quench_event *event = &calendar->events[sphere];
    struct quench_entry entry = {event->time, sphere, event->partner};
    uint32_t at = calendar->back++;
    for (; at > calendar->front && is_before(entry, soon[at - 1]); at--)
        soon[at] = soon[at - 1];
    soon[at] = entry;
}

QUENCH_INLINE void unlink_event(struct quench_calendar *calendar, uint32_t sphere)
{
    struct quench_link link = calendar->links[sphere];
    calendar->links[link.previous].next = link.next;
    calendar->links[link.next].previous = link.previous;
}

QUENCH_INLINE void link_held(struct quench_calendar *calendar, struct quench_held *held)
{
    if (QUENCH_UNLIKELY(held->sphere == calendar->count))
        return;
    struct quench_link *links = calendar->links;
    uint32_t sphere = held->sphere, head = held->head, next = links[head].next;
    links[sphere] = (struct quench_link){next, head};
    links[next].previous = links[head].next = sphere;
    held->sphere = calendar->count;
}

/* Files the event that has been written for a sphere. */
QUENCH_INLINE void calendar_add(struct quench_calendar *calendar, uint32_t sphere)
{
    double time = calendar->events[sphere].time;
    if (QUENCH_UNLIKELY(time >= calendar->end))
        return;
    int64_t bucket = bucket_of(calendar, time);
    if (QUENCH_UNLIKELY(bucket < calendar->opened)) {
        sort_in(calendar, sphere);
        return;
    }
    uint32_t head = head_of(calendar, bucket);
    __builtin_prefetch(&calendar->links[head]);
    link_held(calendar, &calendar->held[0]);
    calendar->held[0] = calendar->held[1];
    calendar->held[1] = (struct quench_held){sphere, head};
}

QUENCH_INLINE void calendar_remove(struct quench_calendar *calendar, uint32_t sphere)
{
    double time = calendar->events[sphere].time;
    if (QUENCH_UNLIKELY(time >= calendar->end))
        return;
    for (int k = 0; k < 2; k++)
        if (QUENCH_UNLIKELY(calendar->held[k].sphere == sphere))
            link_held(calendar, &calendar->held[k]);
    if (bucket_of(calendar, time) >= calendar->opened) {
        unlink_event(calendar, sphere);
        return;
    }
    struct quench_entry *soon = calendar->soon, moved = soon[calendar->front];
    for (uint32_t at = ++calendar->front; moved.sphere != sphere; at++) {
        struct quench_entry next = soon[at];
        soon[at] = moved;
        moved = next;
    }
}

/* Moves the next bucket's events to soon; those of later laps of the ring stay. */
QUENCH_INLINE void calendar_open(struct quench_calendar *calendar)
{
    int64_t bucket = calendar->opened++;
    calendar->patience--;
    for (int k = 0; k < 2; k++)
        if (QUENCH_UNLIKELY(calendar->held[k].head == head_of(calendar, bucket)))
            link_held(calendar, &calendar->held[k]);
    const struct quench_link *links = calendar->links;
    uint32_t first = links[head_of(calendar, bucket + 8)].next;
    uint32_t second = links[links[head_of(calendar, bucket + 4)].next].next;
    __builtin_prefetch(&calendar->events[first]);
    __builtin_prefetch(&links[first]);
    __builtin_prefetch(&calendar->events[second]);
    __builtin_prefetch(&links[second]);
    uint32_t sphere = calendar->links[head_of(calendar, bucket)].next;
    for (; sphere != calendar->count; sphere = calendar->links[sphere].next) {
        if (bucket_of(calendar, calendar->events[sphere].time) == bucket) {
            unlink_event(calendar, sphere);
            sort_in(calendar, sphere);
        }
    }
}

#endif
