/* The moving group of a virtual move, as it grows. */
#ifndef QUENCH_MC_GROUP_H
#define QUENCH_MC_GROUP_H

#include <string.h>

#include "mc/proposal.h"

/* The arrays, which last from move to move. */
struct quench_roster {
    uint32_t *member;     /* in the order of joining */
    quench_point *offset; /* of each member from the seed or the pivot, not wrapped */
    uint32_t *mark;       /* of each particle: stamp if claimed, stamp + 1 if a member */
    uint32_t stamp;
    size_t particles;
};

/* A particle is *claimed* once it is pre-linked: from then on it joins or the move dies. */
struct quench_group {
    struct quench_roster roster;
    uint32_t size, claimed; /* members count as claimed */
    /* Sums over the first `weighed` members of offset x axis, and of its square. */
    uint32_t weighed;
    double first_moment[3], second_moment;
};

int quench_roster_create(struct quench_roster *roster, size_t particles,
                         struct quench_error *error);
void quench_roster_free(struct quench_roster *roster);

QUENCH_INLINE struct quench_group quench_group_open(struct quench_roster *roster)
{
    if (QUENCH_UNLIKELY(roster->stamp > UINT32_MAX - 4)) {
        memset(roster->mark, 0, roster->particles * sizeof *roster->mark);
        roster->stamp = 0;
    }
    /* Field by field: a wide copy would wait for the stamp to be stored. */
    uint32_t stamp = roster->stamp += 2;
    return (struct quench_group){
        .roster = {roster->member, roster->offset, roster->mark, stamp, 0}};
}

QUENCH_INLINE bool quench_group_holds(const struct quench_group *group, uint32_t particle)
{
    return group->roster.mark[particle] > group->roster.stamp;
}

/* Records a pre-link, which is either a full link or frustrated. Harmless for a particle that is
 * a member already, and free of branches, whose outcome no processor could predict. */
QUENCH_INLINE void quench_group_claim(struct quench_group *group, uint32_t particle,
                                      quench_point offset, bool is_linked)
{
    struct quench_roster *roster = &group->roster;
    uint32_t before = roster->mark[particle], wanted = roster->stamp + is_linked;
    roster->mark[particle] = before > wanted ? before : wanted;
    roster->member[group->size] = particle;
    roster->offset[group->size] = offset;
    group->claimed += before < roster->stamp;
    group->size += is_linked & (before <= roster->stamp);
}

/* S, the sum of the members' squared distances from the axis, which runs through the centre of
 * mass for a translation and through the pivot for a rotation. It only grows as members join. */
QUENCH_INLINE double quench_group_spread(struct quench_group *group,
                                         const struct quench_proposal *move)
{
    double *sum = group->first_moment;
    for (; group->weighed < group->size; group->weighed++) {
        quench_point arm = quench_point_cross(group->roster.offset[group->weighed], move->axis);
        for (int k = 0; k < 3; k++)
            sum[k] += arm[k];
        group->second_moment += quench_point_square(arm);
    }
    if (move->is_rotation)
        return group->second_moment;
    return group->second_moment -
           (sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]) / group->size;
}

#endif
