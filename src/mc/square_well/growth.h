/* The growth of the moving group, with the outcome and the order of mc/recruit.h.
 *
 * Member by member, the processor would wait for each result and mispredict each loop's end. So the
 * links of several members are tested together, then claimed, and then weighed. */
#ifndef QUENCH_MC_SQUARE_WELL_GROWTH_H
#define QUENCH_MC_SQUARE_WELL_GROWTH_H

#include "mc/damping.h"
#include "mc/square_well/links.h"

/* Up to LANES of a member's pairs, from some slot on. */
struct member_pairs {
    struct spokes spokes;
    unsigned bonds; /* a bit per lane */
    bool is_last;   /* the member has no more */
};

/* A strategy's way to fetch them. `there` is the member's displacement. */
typedef struct member_pairs pair_fetcher(const struct pass *pass, void *notes, uint32_t owner,
                                         uint32_t slot, quench_point there);

/* How many of a member's pairs remain from a slot on. */
QUENCH_INLINE uint32_t pairs_from(uint32_t count, uint32_t slot)
{
    return count > slot ? count - slot : 0;
}

enum { CHUNK = 64 };

/* The pairs that are tested together. */
struct chunk {
    uint32_t *partner;
    float (*offset)[CHUNK];    /* of the partner from the seed, axis by axis */
    uint64_t forward, reverse; /* which are pre-linked, and which the reverse move would link */
    unsigned used;
};

typedef double moment __attribute__((vector_size(32)));

struct growth {
    struct quench_group group;
    uint32_t member, slot; /* the next pair to be tested */
    moment first_moment;   /* as in struct quench_group */
    double second_moment;
};

/* The latest group. A growth stays in registers only as long as nothing takes its address. */
QUENCH_INLINE struct quench_group grown_group(const struct well *well, uint32_t size)
{
    return (struct quench_group){.roster = well->roster, .size = size};
}

/* Adds a new member's offset x axis to the moments. */
QUENCH_INLINE void weigh(struct growth *growth, quench_point arm)
{
    growth->first_moment += (moment){arm[0], arm[1], arm[2], arm[3]};
    growth->second_moment += quench_point_square(arm);
}

/* Adds a member that needs no link: a rotation's first partner. */
QUENCH_INLINE void enrol(const struct quench_proposal *move, struct growth *growth,
                         uint32_t particle, quench_point offset)
{
    quench_group_claim(&growth->group, particle, offset, true);
    weigh(growth, quench_point_cross(offset, move->axis));
}

QUENCH_INLINE void open_growth(struct well *well, const struct quench_proposal *move,
                               struct growth *growth)
{
    *growth =
        (struct growth){.group = quench_group_open(&well->roster), .member = move->is_rotation};
    struct quench_group *group = &growth->group;
    group->roster.mark[move->seed] = group->roster.stamp + 1;
    group->roster.member[0] = move->seed;
    group->roster.offset[0] = (quench_point){0};
    group->size = group->claimed = 1;
}

/* Tests the next vector of pairs into the chunk. */
QUENCH_INLINE void test_links(const struct pass *pass, pair_fetcher *fetch, void *notes,
                              const struct quench_proposal *move, struct growth *growth,
                              struct chunk *chunk)
{
    const uint32_t owner = growth->group.roster.member[growth->member];
    quench_point offset = growth->group.roster.offset[growth->member], there, back;
    quench_proposal_displace(move, offset, &there, &back);
    const struct member_pairs pairs = fetch(pass, notes, owner, growth->slot, there);
    const struct spokes *s = &pairs.spokes;
    lane_set holds = HOLDING(s, move->salt, owner);
    uint64_t forward = set_bits(linking(s, stretched(s, there[0], there[1], there[2]), holds));
    uint64_t reverse = set_bits(linking(s, stretched(s, back[0], back[1], back[2]), holds));
    chunk->forward |= (forward & pairs.bonds) << chunk->used;
    chunk->reverse |= reverse << chunk->used;
    store_words(chunk->partner + chunk->used, s->partner);
    store_floats(chunk->offset[0] + chunk->used, s->x + offset[0]);
    store_floats(chunk->offset[1] + chunk->used, s->y + offset[1]);
    store_floats(chunk->offset[2] + chunk->used, s->z + offset[2]);
    chunk->used += LANES;
    if (LANES == BLOCK && QUENCH_UNLIKELY(!pairs.is_last)) {
        growth->slot += LANES;
        return;
    }
    growth->member += pairs.is_last;
    growth->slot = (growth->slot + LANES) & -(uint32_t)!pairs.is_last;
}

QUENCH_INLINE quench_point offset_in(const struct chunk *chunk, unsigned pair)
{
    return (quench_point){chunk->offset[0][pair], chunk->offset[1][pair], chunk->offset[2][pair],
                          0};
}

/* Claims the pre-linked partners of one member, of whom most are new, in a single loop. */
QUENCH_INLINE void claim_few(const struct quench_proposal *move, struct growth *growth,
                             const struct chunk *chunk)
{
    struct quench_group *group = &growth->group;
    for (uint64_t left = chunk->forward; left; left &= left - 1) {
        const unsigned pair = lowest_bit(left);
        const quench_point offset = offset_in(chunk, pair);
        const uint32_t size = group->size;
        quench_group_claim(group, chunk->partner[pair], offset, chunk->reverse >> pair & 1);
        const quench_fixed_point arm = (quench_fixed_point)quench_point_cross(offset, move->axis);
        weigh(growth, (quench_point)(arm & (size - group->size))); /* 0 unless it joined */
    }
}

/* The same for several members. Most of their partners have joined already, so the first loop only
 * marks them. */
QUENCH_INLINE void claim_many(const struct quench_proposal *move, struct growth *growth,
                              const struct chunk *chunk)
{
    struct quench_group *group = &growth->group;
    const uint32_t stamp = group->roster.stamp;
    uint64_t outside = 0;
    for (uint64_t left = chunk->forward; left; left &= left - 1) {
        const unsigned pair = lowest_bit(left);
        uint32_t *mark = &group->roster.mark[chunk->partner[pair]];
        const uint32_t before = *mark, wanted = stamp + (chunk->reverse >> pair & 1);
        *mark = before > wanted ? before : wanted;
        group->claimed += before < stamp;
        outside |= (uint64_t)(before <= stamp) << pair;
    }
    for (uint64_t joining = outside & chunk->reverse; joining; joining &= joining - 1) {
        const unsigned pair = lowest_bit(joining);
        const quench_point offset = offset_in(chunk, pair);
        group->roster.member[group->size] = chunk->partner[pair];
        group->roster.offset[group->size++] = offset;
        weigh(growth, quench_point_cross(offset, move->axis));
    }
}

/* As quench_group_spread. */
QUENCH_INLINE double spread_of(const struct quench_proposal *move, const struct growth *growth)
{
    const moment squares = growth->first_moment * growth->first_moment;
    if (move->is_rotation)
        return growth->second_moment;
    return growth->second_moment -
           (squares[0] + squares[1] + squares[2]) * (1.0 / growth->group.size);
}

/* Tests the links of the members, and of all whom they recruit. True if the group may move,
 * overlaps aside. */
QUENCH_INLINE bool grow(struct pass *pass, pair_fetcher *fetch, void *notes,
                        const struct quench_proposal *move, struct growth *growth)
{
    const struct quench_rules *rules = &pass->rules;
    struct quench_group *group = &growth->group;
    double spread = growth->second_moment;
    do {
        uint32_t partner[CHUNK] __attribute__((aligned(64)));
        float offset[3][CHUNK] __attribute__((aligned(64)));
        struct chunk chunk = {.partner = partner, .offset = offset};
        do
            test_links(pass, fetch, notes, move, growth, &chunk);
        while (chunk.used < CHUNK && growth->member < group->size);
        if (!chunk.forward)
            continue;
        if (chunk.used == LANES)
            claim_few(move, growth, &chunk);
        else
            claim_many(move, growth, &chunk);
        spread = spread_of(move, growth);
        /* The factor is for rounding, so that it does not matter where the chunks end. */
        if (!quench_damping_may_allow(rules, move, group->claimed, 0.9999 * spread))
            return false;
    } while (growth->member < group->size);
    if (group->claimed == 1)
        return true; /* a lone sphere feels no drag */
    bool is_frustrated = group->claimed > group->size;
    return !is_frustrated && quench_damping_allows(rules, move, group->size, spread);
}

/* A look at a translation's seed and the first BLOCK of its pairs, without a branch. The move dies
 * if the seed pre-links somebody and every such link is frustrated, or if the seed and they are
 * already too wide to move. */
QUENCH_INLINE bool may_tow_shell(const struct pass *pass, pair_fetcher *fetch, void *notes,
                                 unsigned at)
{
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, false);
    const quench_point d = move.shift, n = move.axis;
    unsigned claimed = 0, linked = 0, weighed = 0;
    bool is_whole = false;
    /* A frustrated partner might join later as another periodic image, but only in a group that
     * reaches round the box. */
    unsigned is_small = -(unsigned)(move.uniform > pass->winding_uniform);
    floats x = {0}, y = {0}, z = {0}, across = {0};
#pragma GCC unroll 4
    for (unsigned slot = 0; slot < BLOCK; slot += LANES) {
        const struct member_pairs pairs = fetch(pass, notes, move.seed, slot, d);
        struct spokes s = pairs.spokes;
        lane_set holds = HOLDING(&s, move.salt, move.seed);
        unsigned forward =
            set_bits(linking(&s, stretched(&s, d[0], d[1], d[2]), holds)) & pairs.bonds;
        unsigned both = set_bits(linking(&s, stretched(&s, -d[0], -d[1], -d[2]), holds)) & forward;
        unsigned kept = both | (forward & is_small);
        s.x = keep_lanes(s.x, kept), s.y = keep_lanes(s.y, kept), s.z = keep_lanes(s.z, kept);
        floats along = s.x * n[0] + s.y * n[1] + s.z * n[2];
        x += s.x, y += s.y, z += s.z;
        across += squared_lengths(&s) - along * along;
        claimed |= forward << slot, linked |= both << slot, weighed |= kept << slot;
        is_whole = pairs.is_last;
    }
    quench_point sums = rough_sums(x, y, z, across);
    float centre = quench_point_square(quench_point_cross(sums, n));
    float spread = 0.999F * sums[3] - centre / (float)(count_bits(weighed) + 1) - 1e-3F;
    return ((linked != 0) | (claimed == 0) | !is_whole) &
           quench_damping_may_allow(&pass->rules, &move, count_bits(claimed) + 1, spread);
}

/* Which of its bonds a rotation's seed takes along. */
QUENCH_INLINE uint32_t partner_slot(uint32_t spare, uint32_t degree)
{
    return (uint32_t)((uint64_t)spare * degree >> 32);
}

/* False if a rotation's first partner alone is too far from the axis. */
QUENCH_INLINE bool may_swing(const struct pass *pass, const struct quench_proposal *move,
                             quench_point arm)
{
    float spread = quench_point_square(quench_point_cross(arm, move->axis));
    return quench_damping_may_allow(&pass->rules, move, 2, spread);
}

/* Sets the members' transits, from their positions in the cell list. False if the group could meet
 * its own periodic image: distances from the pivot do not change, so the reverse move gets the
 * same answer. */
static bool aim_rotation(struct well *well, const struct quench_proposal *move,
                         const struct quench_group *group)
{
    if (!reserve_transits(well, group->size))
        return false;
    double matrix[3][3];
    quench_proposal_matrix(move, matrix);
    const int64_t *pivot = well->cells.spheres[move->seed].at;
    for (uint32_t m = 0; m < group->size; m++) {
        if (quench_point_square(group->roster.offset[m]) > well->rotor_reach)
            return false;
        fixed_rotate(&well->cells, matrix, pivot, well->cells.spheres[group->roster.member[m]].at,
                     well->transits[m].at);
    }
    return true;
}

#endif
