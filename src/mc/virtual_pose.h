/* The geometry of virtual_move.isa.c: where a move takes the members of its group. */
#ifndef QUENCH_MC_VIRTUAL_POSE_H
#define QUENCH_MC_VIRTUAL_POSE_H

#include "mc/virtual_work.h"

struct attempt {
    struct quench_kernel *kernel;
    struct quench_virtual_work *work;
    const struct quench_proposal *move;
    struct quench_group group;
};

enum { FORWARD = 1, REVERSE = -1 };

/* Where a member's partner is, as seen from the pivot along the links. */
QUENCH_INLINE quench_point offset_of(const struct attempt *a, uint32_t member, uint32_t partner)
{
    return a->group.roster.offset[member] +
           quench_state_line(&a->kernel->state, a->group.roster.member[member], partner);
}

/* The seed as seen from an offset pivot: a uniform length up to 1, in a random direction.
 * Only the length enters the odds, and a rotation keeps it. */
static inline quench_point seed_offset(const struct quench_proposal *move, int dimensions)
{
    for (uint32_t number = QUENCH_DRAW_FREE + 1;; number += 2) {
        double x = 2 * quench_proposal_draw(move, number) - 1;
        double y = 2 * quench_proposal_draw(move, number + 1) - 1;
        double squared = x * x + y * y, scale = 2 * sqrt(fabs(1 - squared));
        if (squared >= 1)
            continue;
        double z = dimensions == 2 ? 0 : 1 - 2 * squared;
        scale = dimensions == 2 ? 1 / sqrt(squared) : scale;
        return (quench_point){(float)(x * scale), (float)(y * scale), (float)z} *
               (float)quench_proposal_draw(move, QUENCH_DRAW_FREE);
    }
}

/* A member after the move or its reverse, in single precision. Returns the square of how
 * far it has gone. */
QUENCH_INLINE float move_virtually(const struct attempt *a, uint32_t member, int way,
                                   struct quench_placement *moved)
{
    const struct quench_state *state = &a->kernel->state;
    const struct quench_proposal *move = a->move;
    quench_point there = {0}, back;
    quench_placement_of(state, a->group.roster.member[member], moved);
    if (!move->is_rotation || member > 0 || a->kernel->rules.pivot == QUENCH_PIVOT_OFFSET) {
        quench_proposal_displace(move, a->group.roster.offset[member], &there, &back);
        quench_placement_shift(state, way == FORWARD ? there : back, moved);
    }
    if (move->is_rotation && state->particles.poses)
        quench_proposal_turn_axes(move, (float)way, moved->pose.axes);
    return quench_point_square(there);
}

/* A member's placement after the move, in full precision, so that groups keep their
 * shape. The seed must not have moved yet. */
QUENCH_INLINE void aim(const struct attempt *a, uint32_t member, struct quench_placement *to)
{
    const struct quench_state *state = &a->kernel->state;
    const struct quench_proposal *move = a->move;
    quench_placement_of(state, a->group.roster.member[member], to);
    if (!move->is_rotation) {
        quench_placement_shift(state, move->shift, to);
        return;
    }
    if (member > 0 || a->kernel->rules.pivot == QUENCH_PIVOT_OFFSET) {
        struct quench_placement pivot;
        double matrix[3][3];
        quench_placement_of(state, move->seed, &pivot);
        quench_placement_shift(state, -a->group.roster.offset[0], &pivot);
        quench_proposal_matrix(move, matrix);
        fixed_rotate(&state->cells, matrix, pivot.at, to->at, to->at);
        quench_placement_locate(to);
    }
    if (state->particles.poses)
        quench_placement_turn(state, move->axis, move->cosine, move->sine, to);
}

/* Whether all members of a rotating group are within a squared distance of the pivot. */
QUENCH_INLINE bool is_within(const struct attempt *a, double reach)
{
    for (uint32_t m = 0; m < a->group.size; m++)
        if (quench_point_square(a->group.roster.offset[m]) > reach)
            return false;
    return true;
}

#endif
