/* The working memory of a virtual move, and its queue of links. */
#ifndef QUENCH_MC_VIRTUAL_WORK_H
#define QUENCH_MC_VIRTUAL_WORK_H

#include "mc/general.h"
#include "mc/group.h"

/* A pre-link: if it is tested, the partner joins the group or else frustrates the move. */
struct quench_link {
    quench_point offset; /* of the partner from the pivot */
    double time;         /* of its test, where the order matters */
    uint32_t partner;
    bool joins;
};

struct quench_transit {
    struct quench_placement from;
    double joined;
    size_t end; /* of the member's entries in `found` */
};

struct quench_virtual_work {
    struct quench_roster roster;
    struct quench_transit *transits; /* by member */

    /* By pair of one member: the energy before and after it moves, and the rise that links. */
    float *before, *after, *threshold;

    /* By pre-link of one member: the pair, the partner, and the energy after the reverse move. */
    uint32_t *chosen, *prelinked;
    float *reverse;

    struct quench_link *queue; /* a heap, with the earliest first */
    size_t waiting;

    /* Member by member: the rises of its pairs, or later its new contacts. */
    struct quench_contacts found;
    size_t found_capacity;
};

/* False without memory. The caller frees it even then. */
bool quench_virtual_work_create(struct quench_virtual_work **created, size_t particles);
void quench_virtual_work_free(struct quench_virtual_work *work);

/* Makes room for more than found_capacity entries in `found` and in the queue. Failure marks the
 * cell list. */
bool quench_virtual_work_reserve(struct quench_kernel *kernel, size_t count);

/* The caller has made room. */
void quench_queue_link(struct quench_virtual_work *work, struct quench_link link);
struct quench_link quench_next_link(struct quench_virtual_work *work);

QUENCH_INLINE struct quench_contacts quench_found_for(const struct quench_virtual_work *work,
                                                      uint32_t member)
{
    size_t first = member > 0 ? work->transits[member - 1].end : 0;
    return (struct quench_contacts){work->found.partner + first, work->found.energy + first,
                                    (uint32_t)(work->transits[member].end - first)};
}

/* Empties a member's part of `found`, and makes room there. The caller then moves its end on. */
QUENCH_INLINE bool quench_open_found(struct quench_kernel *kernel, uint32_t member, uint32_t room)
{
    struct quench_transit *transits = kernel->work->transits;
    size_t count =
        (transits[member].end = member > 0 ? transits[member - 1].end : 0) + room + QUENCH_PADDING;
    return count <= kernel->work->found_capacity || quench_virtual_work_reserve(kernel, count);
}

/* Sorts some indices of a list by partner: the one order that history cannot change. */
QUENCH_INLINE void quench_sort_by_partner(uint32_t *chosen, uint32_t count, const uint32_t *partner)
{
    for (uint32_t c = 1; c < count; c++) {
        uint32_t moved = chosen[c], at = c;
        for (; at > 0 && partner[chosen[at - 1]] > partner[moved]; at--)
            chosen[at] = chosen[at - 1];
        chosen[at] = moved;
    }
}

#endif
