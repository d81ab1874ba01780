/* How often a group may move. A group of n moves with probability D / n (2 D / n for rotations
 * that start from a pair), where 1 / n undoes its n chances to be picked and D is the drag. One
 * uniform number, the move's luck, decides both. With S the group's spread and spheres of
 * diameter 1, (R_H / R_0)^2 = 1 + 10 S / n: Haxton et al., eq. 11, for a group of spheres. */
#ifndef QUENCH_MC_DAMPING_H
#define QUENCH_MC_DAMPING_H

#include <math.h>

#include "mc/move.h"

QUENCH_INLINE double quench_damping_luck(const struct quench_rules *rules,
                                         const struct quench_move *move)
{
    return move->is_rotation && rules->least_rotor == 2 ? 0.5 * move->luck : move->luck;
}

/* Whether a finished group moves. */
QUENCH_INLINE bool quench_damping_allows(const struct quench_rules *rules,
                                         const struct quench_move *move, uint32_t size,
                                         double spread)
{
    double n = size, u = quench_damping_luck(rules, move), inertia = n + 10 * spread;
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
                                            const struct quench_move *move, uint32_t size,
                                            double spread)
{
    if (!move->is_rotation || rules->damping != QUENCH_STOKES)
        return quench_damping_allows(rules, move, size, spread);
    double u = quench_damping_luck(rules, move);
    return (size <= rules->max_cluster) & (u * (size + 15 * spread) <= 1) &
           (u * 25.98 * spread <= 1);
}

#endif
