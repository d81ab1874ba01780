/* Recruiting under a size limit that forces links to fail: Ruzicka and Allen (2015), section 2.2.
 *
 * The order of the tests matters here. Each pair gets a random time at which it is tested: an
 * exponential wait after its member joined, which is the same as always picking an untested pair
 * at random; or, for isotropic order, a uniform time within the member's generation. */
#ifndef QUENCH_MC_ORDERED_H
#define QUENCH_MC_ORDERED_H

#include "mc/damping.h"
#include "mc/group.h"

/* A member and a particle that it interacts with before or after the move. */
struct quench_trial {
    quench_point offset; /* of the partner, from the seed or the pivot */
    double rise;         /* in the pair's energy over kT if the member alone moves */
    float joined;        /* when the member did */
    uint32_t draw;       /* uniform bits for the time */
    uint32_t partner;
    bool is_prelinked, is_linked; /* if it is tested */
    bool is_barred;               /* never tested */
};

struct quench_appointment {
    double time;
    uint32_t trial;
};

/* The pre-linked trials wait in a heap, which has room for all trials. */
struct quench_agenda {
    struct quench_trial *trials;
    struct quench_appointment *heap;
    size_t count, waiting, trial_capacity, heap_capacity;
};

/* Appends the trials of a member with those outside the group, in any order. */
typedef void quench_trial_lister(void *space, const struct quench_move *move,
                                 const struct quench_group *group, uint32_t member,
                                 struct quench_agenda *agenda);

QUENCH_INLINE double quench_trial_time(const struct quench_rules *rules,
                                       const struct quench_trial *trial)
{
    double uniform = (trial->draw + 0.5) * 0x1p-32;
    if (rules->link_order == QUENCH_ORDER_ISOTROPIC)
        return trial->joined + uniform;
    return trial->joined - log(uniform);
}

QUENCH_INLINE bool quench_is_sooner(const struct quench_agenda *agenda, struct quench_appointment a,
                                    struct quench_appointment b)
{
    if (a.time != b.time)
        return a.time < b.time;
    return agenda->trials[a.trial].partner < agenda->trials[b.trial].partner;
}

QUENCH_INLINE void quench_agenda_push(struct quench_agenda *agenda, struct quench_appointment added)
{
    size_t at = agenda->waiting++;
    for (; at > 0 && quench_is_sooner(agenda, added, agenda->heap[(at - 1) / 2]); at = (at - 1) / 2)
        agenda->heap[at] = agenda->heap[(at - 1) / 2];
    agenda->heap[at] = added;
}

QUENCH_INLINE struct quench_appointment quench_agenda_pop(struct quench_agenda *agenda)
{
    struct quench_appointment *heap = agenda->heap, first = heap[0], last = heap[--agenda->waiting];
    size_t at = 0;
    for (size_t child = 1; child < agenda->waiting; at = child, child = 2 * at + 1) {
        child +=
            child + 1 < agenda->waiting && quench_is_sooner(agenda, heap[child + 1], heap[child]);
        if (!quench_is_sooner(agenda, heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

QUENCH_INLINE void quench_agenda_extend(void *space, quench_trial_lister *list,
                                        const struct quench_rules *rules,
                                        const struct quench_move *move,
                                        const struct quench_group *group, double now,
                                        struct quench_agenda *agenda)
{
    size_t first = agenda->count;
    list(space, move, group, group->size - 1, agenda);
    for (size_t t = first; t < agenda->count; t++) {
        struct quench_trial *trial = &agenda->trials[t];
        trial->joined = (float)(rules->link_order == QUENCH_ORDER_ISOTROPIC ? ceil(now) : now);
        if (trial->is_prelinked && !trial->is_barred)
            quench_agenda_push(
                agenda, (struct quench_appointment){quench_trial_time(rules, trial), (uint32_t)t});
    }
}

/* The drag alone, since the size limit has spent the move's luck. */
QUENCH_INLINE bool quench_drag_allows(const struct quench_rules *rules,
                                      const struct quench_move *move, struct quench_group *group)
{
    if (rules->damping == QUENCH_UNDAMPED)
        return group->size <= rules->max_cluster;
    struct quench_move luckier = *move;
    luckier.luck = (float)(quench_move_uniform(move, 1) / group->size *
                           (move->is_rotation ? rules->least_rotor : 1));
    return quench_damping_allows(rules, &luckier, group->size, quench_group_spread(group, move));
}

/* Grows a group whose last member has yet to test its links (steps 3 to 5), and applies the
 * Metropolis test to the pairs that were forced to fail (eq. 2). True if the group moves. */
QUENCH_INLINE bool quench_recruit_in_order(void *space, quench_trial_lister *list,
                                           const struct quench_rules *rules,
                                           const struct quench_move *move,
                                           struct quench_group *group, struct quench_agenda *agenda)
{
    const double limit = fmin(1 / quench_damping_luck(rules, move), rules->max_cluster - 0.5);
    double now = 0;
    agenda->count = agenda->waiting = 0;
    quench_agenda_extend(space, list, rules, move, group, now, agenda);
    while (agenda->waiting > 0 && group->size <= limit) {
        struct quench_appointment next = quench_agenda_pop(agenda);
        const struct quench_trial *trial = &agenda->trials[next.trial];
        uint32_t size = group->size;
        now = next.time;
        quench_group_claim(group, trial->partner, trial->offset, trial->is_linked);
        if (group->size > size)
            quench_agenda_extend(space, list, rules, move, group, now, agenda);
    }
    if (group->claimed > group->size || !quench_drag_allows(rules, move, group))
        return false;
    double rise = 0;
    for (size_t t = 0; t < agenda->count; t++) {
        const struct quench_trial *trial = &agenda->trials[t];
        bool is_forced =
            trial->is_barred ||
            (group->size > limit && (trial->is_prelinked || quench_trial_time(rules, trial) > now));
        if (is_forced && !quench_group_holds(group, trial->partner))
            rise += trial->rise;
    }
    return rise <= 0 || quench_move_uniform(move, 0) < exp(-rise);
}

#endif
