/* The working memory of a virtual move, and its queue of links. */
#ifndef QUENCH_MC_VIRTUAL_WORK_H
#define QUENCH_MC_VIRTUAL_WORK_H

#include "mc/general.h"
#include "mc/group.h"

/* A pre-link: if it is tested, the partner joins the group or else frustrates the move. */
struct quench_link {
    double time;  /* of its test; not negative */
    uint64_t who; /* its verdict in the upper half, and its member in the lower */
};

struct quench_transit {
    struct quench_placement from;
    double joined;
    size_t end; /* of the member's entries in `found` */
};

struct quench_virtual_work {
    struct quench_roster roster;
    struct quench_transit *transits; /* by member */

    /* By pre-link of one member: the partner, its rank among them and its verdict; the energy
     * before the move and after its reverse, and the rise that links. */
    uint32_t *prelinked, *rank, *unsorted, *sorted;
    float *before, *reverse, *threshold;

    /* By pre-link of some members: twice the partner, plus one for a full link; and the member. */
    uint32_t *verdict, *source;

    struct quench_link *queue; /* a heap, with the earliest first */
    size_t waiting;

    /* Member by member: the rises of its pairs, or later its new contacts. */
    struct quench_contacts found;
    size_t found_capacity;
};

/* False without memory. The caller frees it even then. */
bool quench_virtual_work_create(struct quench_virtual_work **created, size_t particles);
void quench_virtual_work_free(struct quench_virtual_work *work);

/* Makes room for more than found_capacity entries in `found`, `verdict` and the queue. Failure
 * marks the cell list. */
bool quench_virtual_work_reserve(struct quench_kernel *kernel, size_t count);

/* The order of links: by time, then by partner and member. One comparison, without a branch. */
QUENCH_INLINE unsigned __int128 quench_link_order(const struct quench_link *link)
{
    uint64_t time;
    memcpy(&time, &link->time, sizeof time);
    return (unsigned __int128)time << 64 | link->who;
}

/* The caller has made room. */
QUENCH_INLINE void quench_queue_link(struct quench_virtual_work *work, struct quench_link link)
{
    struct quench_link *heap = work->queue;
    size_t at = work->waiting++;
    for (; at > 0 && quench_link_order(&link) < quench_link_order(&heap[(at - 1) / 2]);
         at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = link;
}

QUENCH_INLINE struct quench_link quench_next_link(struct quench_virtual_work *work)
{
    const size_t left = --work->waiting;
    struct quench_link *heap = work->queue, first = heap[0], last = heap[left];
    size_t at = 0;
    for (size_t child = 1; child < left; at = child, child = 2 * at + 1) {
        child += quench_link_order(&heap[child + 1]) < quench_link_order(&heap[child]);
        if (quench_link_order(&heap[child]) >= quench_link_order(&last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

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

#endif
