#include "edmc/calendar.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "edmc/numerics.h"

int quench_calendar_create(struct quench_calendar *calendar, size_t count,
                           struct quench_error *error)
{
    size_t buckets = 4;
    while (buckets < 2 * count)
        buckets *= 2;
    *calendar = (struct quench_calendar){
        .events = quench_allocate(count + 1, sizeof *calendar->events),
        .links = quench_allocate(count + 1 + buckets, sizeof *calendar->links),
        .soon = quench_allocate(2 * count + QUENCH_SOON_SLACK + 2, sizeof *calendar->soon),
        .count = (uint32_t)count,
        .bucket_mask = (uint32_t)buckets - 1,
    };
    if (!calendar->events || !calendar->links || !calendar->soon)
        return quench_out_of_memory(error);
    return QUENCH_OK;
}

/* The rate of the first sixteenth of the events, from a histogram of their waits in powers of two.
 * A mean would follow the gas around a drop, and not the drop, where the events are. */
static double measure_rate(const struct quench_calendar *calendar, double now)
{
    enum { OCTAVES = 36 };
    uint32_t within[OCTAVES + 1] = {0}; /* by wait: up to end / 2^k */
    for (uint32_t i = 0; i < calendar->count; i++) {
        double share = (calendar->events[i].time - now) / calendar->end;
        within[1022 - (bits_of(smaller(larger(share, 0x1p-37), 0.75)) >> 52)]++;
    }
    int k = OCTAVES;
    uint32_t events = within[k];
    while (k > 0 && events <= calendar->count / 16)
        events += within[--k];
    return ldexp(events, k) / calendar->end;
}

void quench_calendar_refile(struct quench_calendar *calendar, double now)
{
    /* The bound keeps bucket numbers within 64 bits. */
    calendar->rate = fmin(measure_rate(calendar, now), 0x1p60 / calendar->end);
    calendar->opened = bucket_of(calendar, now);
    calendar->last = bucket_of(calendar, calendar->end);
    calendar->patience = 64 * (int64_t)calendar->count;
    calendar->front = calendar->back = 0;
    calendar->held[0].sphere = calendar->held[1].sphere = calendar->count;
    for (uint32_t k = 0; k <= calendar->bucket_mask; k++)
        calendar->links[head_of(calendar, k)].next = calendar->count;
    for (uint32_t i = 0; i < calendar->count; i++)
        calendar_add(calendar, i);
}

void quench_calendar_free(struct quench_calendar *calendar)
{
    free(calendar->events);
    free(calendar->links);
    free(calendar->soon);
}
