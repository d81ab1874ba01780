/* How often a group may move. A group of n moves with probability D / n (2 D / n for rotations
 * that start from a pair), where 1 / n undoes its n chances to be picked and D is the drag. One
 * uniform number decides both. With S the group's spread and spheres of
 * diameter 1, (R_H / R_0)^2 = 1 + 10 S / n: Haxton et al., eq. 11, for a group of spheres. Discs
 * feel the drag of a layer of such spheres in a solvent. */
#ifndef QUENCH_MC_DAMPING_H
#define QUENCH_MC_DAMPING_H

#include <math.h>

#include "mc/group.h"

QUENCH_INLINE double quench_size_uniform(const struct quench_rules *rules,
                                         const struct quench_proposal *move)
{
    return move->is_rotation && rules->least_rotor == 2 ? 0.5 * move->uniform : move->uniform;
}

/* Whether a finished group moves. */
QUENCH_INLINE bool quench_damping_allows(const struct quench_rules *rules,
                                         const struct quench_proposal *move, uint32_t size,
                                         double spread)
{
    double n = size, u = quench_size_uniform(rules, move), inertia = n + 10 * spread;
    if (size > rules->max_cluster)
        return false;
    switch (rules->damping) {
    case QUENCH_STOKES: /* D = R_0 / R_H, or its cube; compared as squares */
        return move->is_rotation ? u * u * inertia * inertia * inertia <= n
                                 : u * u * n * inertia <= 1;
    case QUENCH_FREE_DRAINING: /* D = 1 / n, or I_1 / I */
        return u * n * (move->is_rotation ? inertia : n) <= 1;
    case QUENCH_POWER_LAW:
        return u * n <= 1 && u * pow(n, 1 + rules->damping_exponent) <= 1;
    default:
        return u * n <= 1;
    }
}

/* False only if no group of at least this size and spread can move. Every test above grows with
 * n and S, except that of a Stokes rotation: R_H can shrink as members join near the axis, and to
 * give up on a partial R_H would break detailed balance. There, n (1 + 10 S / n)^(3/2) is at
 * least n + 15 S, and its minimum over n is 15 sqrt(3) S. */
QUENCH_INLINE bool quench_damping_may_allow(const struct quench_rules *rules,
                                            const struct quench_proposal *move, uint32_t size,
                                            double spread)
{
    if (!move->is_rotation || rules->damping != QUENCH_STOKES)
        return quench_damping_allows(rules, move, size, spread);
    double u = quench_size_uniform(rules, move);
    return (size <= rules->max_cluster) & (u * (size + 15 * spread) <= 1) &
           (u * 25.98 * spread <= 1);
}

/* The drag alone, on a number of its own, for a group whose size limit forced links to fail. */
QUENCH_INLINE bool quench_drag_allows(const struct quench_rules *rules,
                                      const struct quench_proposal *move,
                                      struct quench_group *group)
{
    if (rules->damping == QUENCH_UNDAMPED)
        return group->size <= rules->max_cluster;
    struct quench_proposal unlimited = *move;
    unlimited.uniform = (float)(quench_proposal_draw(move, QUENCH_DRAW_DRAG) / group->size *
                                (move->is_rotation ? rules->least_rotor : 1));
    return quench_damping_allows(rules, &unlimited, group->size, quench_group_spread(group, move));
}

#endif
