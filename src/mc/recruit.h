/* The growth of the moving group for the fast paths, each of which specialises it at compile time
 * by its own link test. It is grow_or_reject of virtual_move.isa.c, which explains it. */
#ifndef QUENCH_MC_RECRUIT_H
#define QUENCH_MC_RECRUIT_H

#include "mc/damping.h"
#include "mc/group.h"

/* Moves one member virtually, forward and in reverse, and for each particle that it interacts
 * with compares one uniform w with the two link probabilities (eqs. 8 to 10). It calls
 * quench_group_claim for those with w < p_forward, as linked if also w < p_reverse. Members may be
 * claimed again, and must be claimed in an order that the move leaves unchanged. */
typedef void quench_link_test(void *state, const struct quench_proposal *move,
                              struct quench_group *group, uint32_t member);

/* Tests the links of the members from `first` on, and of all whom they recruit. True if the group
 * may move, overlaps and new repulsions aside. */
QUENCH_INLINE bool quench_recruit(void *state, quench_link_test *test_links,
                                  const struct quench_rules *rules,
                                  const struct quench_proposal *move, struct quench_group *group,
                                  uint32_t first)
{
    double spread = 0;
    for (uint32_t member = first; member < group->size; member++) {
        test_links(state, move, group, member);
        spread = quench_group_spread(group, move);
        if (!quench_damping_may_allow(rules, move, group->claimed, spread))
            return false;
    }
    bool is_frustrated = group->claimed > group->size;
    return !is_frustrated && quench_damping_allows(rules, move, group->size, spread);
}

#endif
