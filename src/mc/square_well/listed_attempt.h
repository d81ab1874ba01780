/* One attempt of the listed strategy, in full. The lists cover a step, so only a rotation, or a
 * sphere that has strayed, needs the cells. */
#ifndef QUENCH_MC_SQUARE_WELL_LISTED_ATTEMPT_H
#define QUENCH_MC_SQUARE_WELL_LISTED_ATTEMPT_H

#include "mc/square_well/growth.h"
#include "mc/square_well/near_lists.h"

/* What the growth of a group has seen of its members' neighbours. */
struct sightings {
    words seeded;     /* the proposals with those seeds, spread over the lanes */
    unsigned crowded; /* not 0 if the move may overlap one that it has not claimed */
};

static unsigned exact_bonds(const struct well *well, uint32_t owner, const uint32_t *partners,
                            unsigned lanes)
{
    unsigned bonds = 0;
    for (; lanes; lanes &= lanes - 1)
        bonds |= (unsigned)is_bonded(well, owner, partners[lowest_bit(lanes)]) << lowest_bit(lanes);
    return bonds;
}

/* A pair_fetcher, whose notes are sightings. */
QUENCH_INLINE struct member_pairs fetch_listed(const struct pass *pass, void *notes, uint32_t owner,
                                               uint32_t slot, quench_point there)
{
    const struct near_lists *lists = &pass->well->lists;
    const uint32_t *partners = near_row(lists, owner) + slot,
                   left = pairs_from(near_count(lists, owner), slot);
    const quench_fixed_point *own = &lists->points[owner];
    struct member_pairs pairs = {.is_last = left <= LANES};
    struct spokes *s = &pairs.spokes;
    words point[4];
    gather_records(lists->points, partners, point);
    aim_spokes(pass, s, point[0] - (*own)[0], point[1] - (*own)[1], point[2] - (*own)[2]);
    name_spokes(pass, s, owner, partners);

    const unsigned listed = lanes_in_use(left);
    const floats before = squared_lengths(s), after = stretched(s, there[0], there[1], there[2]);
    pairs.bonds = set_bits(surely_below(before, s->range)) & listed;
    unsigned doubtful = set_bits(maybe_below(before, s->range)) & listed & ~pairs.bonds;
    if (QUENCH_UNLIKELY(doubtful))
        pairs.bonds |= exact_bonds(pass->well, owner, partners, doubtful);

    struct sightings *seen = notes;
    unsigned pushed = set_bits(where_below(after, s->core.middle)) & pairs.bonds;
    seen->crowded |= set_bits(maybe_below(after, s->core)) & listed & ~pushed;
    seen->seeded |= point[3];
    return pairs;
}

QUENCH_INLINE quench_fixed_point fixed_shift(const struct pass *pass, unsigned at)
{
    return (quench_fixed_point){(uint32_t)shift_quanta(pass, at, 0),
                                (uint32_t)shift_quanta(pass, at, 1),
                                (uint32_t)shift_quanta(pass, at, 2), 0};
}

QUENCH_INLINE void shift_sphere(struct pass *pass, uint32_t particle, quench_fixed_point shift)
{
    struct well *well = pass->well;
    const quench_fixed_point point = well->lists.points[particle] += shift;
    pass->stale |= point[SEEDED];
    if (QUENCH_UNLIKELY(has_strayed(well, particle, point)))
        pass->stale |= relist(well, particle);
}

QUENCH_APART void attempt_single(struct pass *pass, unsigned at)
{
    const struct near_lists *lists = &pass->well->lists;
    const uint32_t seed = pass->batch.seed[at], *row = near_row(lists, seed);
    const quench_fixed_point from = lists->points[seed], shift = fixed_shift(pass, at);
    double after = weight_at(pass->well, seed, from + shift);
    if (isnan(after) || !may_lose(pass, at, weight_at(pass->well, seed, from) - after))
        return;
    for (uint32_t slot = 0; slot < near_count(lists, seed); slot++)
        pass->stale |= lists->points[row[slot]][SEEDED];
    shift_sphere(pass, seed, shift);
    quench_score_accept(&pass->score, 1);
}

static bool hits_outsider(const struct well *well, uint32_t size, quench_fixed_point shift)
{
    const struct quench_group group = grown_group(well, size);
    const struct near_lists *lists = &well->lists;
    for (uint32_t m = 0; m < size; m++) {
        const uint32_t owner = group.roster.member[m], *row = near_row(lists, owner);
        for (uint32_t slot = 0; slot < near_count(lists, owner); slot++)
            if (!quench_group_holds(&group, row[slot]) &&
                squared_between(well, lists->points[owner] + shift, lists->points[row[slot]]) <
                    well_between(well, owner, row[slot]).core_squared)
                return true;
    }
    return false;
}

QUENCH_APART void attempt_translation(struct pass *pass, unsigned at)
{
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, false);
    struct growth growth;
    open_growth(pass->well, &move, &growth);
    struct sightings seen = {{0}, 0};
    if (!grow(pass, fetch_listed, &seen, &move, &growth))
        return;
    const uint32_t size = growth.group.size;
    const quench_fixed_point shift = fixed_shift(pass, at);
    if (QUENCH_UNLIKELY(seen.crowded) && hits_outsider(pass->well, size, shift))
        return;
    pass->stale |= or_of_lanes(seen.seeded);
    for (uint32_t m = 0; m < size; m++)
        shift_sphere(pass, growth.group.roster.member[m], shift);
    quench_score_accept(&pass->score, size);
}

/* Swaps the position of each member but the pivot with the one in its transit. */
static void exchange(struct pass *pass, const struct quench_group *group)
{
    struct well *well = pass->well;
    for (uint32_t m = 1; m < group->size; m++) {
        const uint32_t particle = group->roster.member[m];
        int64_t *at = well->cells.spheres[particle].at, *other = well->transits[m].at;
        for (int k = 0; k < 3; k++) {
            const int64_t to = other[k];
            other[k] = at[k];
            at[k] = to;
            well->lists.points[particle][k] = (uint32_t)to;
        }
        pass->stale |= relist(well, particle);
    }
}

/* The pairs within the group are measured too, so that rounding leaves no overlap. */
static bool rotate_group(struct pass *pass, const struct quench_proposal *move,
                         const struct quench_group *group)
{
    struct well *well = pass->well;
    const uint32_t *member = group->roster.member;
    for (uint32_t m = 0; m < group->size; m++)
        catch_up(well, member[m]);
    if (!aim_rotation(well, move, group))
        return false;
    exchange(pass, group);
    for (uint32_t m = 1; m < group->size; m++)
        if (isnan(weight_at(well, member[m], well->lists.points[member[m]]))) {
            exchange(pass, group);
            return false;
        }
    return true;
}

/* Puts a sphere's bonded partners into lists.found, and returns their number. */
QUENCH_INLINE uint32_t find_bonds(const struct pass *pass, uint32_t owner)
{
    const struct near_lists *lists = &pass->well->lists;
    struct sightings ignored = {{0}, 0};
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < near_count(lists, owner); slot += LANES) {
        struct member_pairs pairs = fetch_listed(pass, &ignored, owner, slot, (quench_point){0});
        count += store_chosen(lists->found + count, pairs.spokes.partner, pairs.bonds);
    }
    return count;
}

/* The seed is the pivot. It stays put, so it tests no links and keeps its number of bonds, which
 * makes the choice of partner as likely for the reverse move. */
QUENCH_APART void attempt_rotation(struct pass *pass, unsigned at)
{
    struct well *well = pass->well;
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, true);
    const uint32_t degree = find_bonds(pass, move.seed);
    if (degree == 0)
        return;
    const uint32_t partner = well->lists.found[partner_slot(move.spare, degree)];
    const quench_fixed_point apart = well->lists.points[partner] - well->lists.points[move.seed];
    quench_point arm = {0};
    for (int k = 0; k < 3; k++)
        arm[k] = (float)(int32_t)apart[k] * pass->quantum[k];
    if (!may_swing(pass, &move, arm))
        return;
    struct growth growth;
    open_growth(well, &move, &growth);
    struct sightings seen = {{0}, 0};
    enrol(&move, &growth, partner, arm);
    if (!grow(pass, fetch_listed, &seen, &move, &growth))
        return;
    const struct quench_group group = grown_group(pass->well, growth.group.size);
    const struct quench_proposal turn = move;
    pass->stale |= or_of_lanes(seen.seeded);
    if (rotate_group(pass, &turn, &group))
        quench_score_accept(&pass->score, group.size);
}

#endif
