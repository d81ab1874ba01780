/* One attempt, in full: a single-particle move, a virtual translation or a virtual rotation. */
#ifndef QUENCH_MC_SQUARE_WELL_ATTEMPT_H
#define QUENCH_MC_SQUARE_WELL_ATTEMPT_H

#include "mc/square_well/commit.h"
#include "mc/square_well/growth.h"
#include "mc/square_well/trial_cells.h"

/* The weight of a sphere's bonds, added up in the order of its partners. */
QUENCH_INLINE double weight_of_bonds(const struct well *well, uint32_t owner)
{
    double weight = has_one_depth(well) ? well->degree[owner] : 0;
    for (uint32_t slot = 0; !has_one_depth(well) && slot < well->degree[owner]; slot++)
        weight += well_between(well, owner, bond_partner(well, owner, slot)).weight;
    return weight;
}

/* The same for the bonds that it has been found to get. */
QUENCH_INLINE double weight_of_contacts(const struct well *well, uint32_t owner, uint32_t count)
{
    double weight = has_one_depth(well) ? count : 0;
    for (uint32_t slot = 0; !has_one_depth(well) && slot < count; slot++)
        weight += well_between(well, owner, well->contacts[slot].partner).weight;
    return weight;
}

/* Moves the seed alone. A virtual move has paid for its broken bonds in the link tests. */
static void attempt_single(struct pass *pass, unsigned at)
{
    struct well *well = pass->well;
    uint32_t seed = pass->batch.seed[at], count = 0;
    int64_t to[3];
    shifted(pass, seed, at, to);
    if (!survey(well, seed, to, &count))
        return;
    if (!pass->rules.recruits &&
        !may_lose(pass, at, weight_of_bonds(well, seed) - weight_of_contacts(well, seed, count)))
        return;
    const struct site site = site_of(&well->cells, to);
    place(&well->cells, seed, to, &site);
    rebond(pass, seed, well->contacts, count, NULL);
    quench_score_accept(&pass->score, 1);
}

/* The same for a seed that keeps all its bonds. Its partners are then near its new
 * position, and if the count shows nobody else, the search is over. */
QUENCH_INLINE void attempt_slide(struct pass *pass, unsigned at)
{
    uint32_t seed = pass->batch.seed[at];
    int64_t to[3];
    const int others = count_near_trial(pass, at);
    if (others != pass->well->degree[seed]) {
        if (others != OVERLAPS || !IS_MIXED)
            attempt_single(pass, at);
        return;
    }
    shifted(pass, seed, at, to);
    const struct site site = site_of(&pass->well->cells, to);
    const int64_t *old = pass->well->cells.spheres[seed].at, from[3] = {old[0], old[1], old[2]};
    place(&pass->well->cells, seed, to, &site);
    drag_bonds(pass, seed, from, NULL);
    quench_score_accept(&pass->score, 1);
}

/* A Metropolis move that stretches bonds. The count bounds the bonds that it could make instead,
 * which is mostly enough to reject it. */
QUENCH_INLINE void attempt_escape(struct pass *pass, unsigned at)
{
    const int others = count_near_trial(pass, at);
    if (IS_MIXED && others == OVERLAPS)
        return;
    const double weight = weight_of_bonds(pass->well, pass->batch.seed[at]);
    int loss = (int)weight - others;
    loss = loss < 0 ? 0 : loss;
    if (pass->batch.uniform[at] <= pass->boltzmann[loss < LOSSES ? loss : LOSSES - 1])
        attempt_single(pass, at);
}

/* A pair_fetcher. */
QUENCH_INLINE struct member_pairs fetch_bonds(const struct pass *pass, void *notes, uint32_t owner,
                                              uint32_t slot, quench_point there)
{
    (void)notes, (void)there;
    uint32_t left = pairs_from(pass->well->degree[owner], slot);
    return (struct member_pairs){bond_spokes(pass, owner, slot), lanes_in_use(left), left <= LANES};
}

QUENCH_APART void attempt_translation(struct pass *pass, unsigned at)
{
    struct well *well = pass->well;
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, false);
    struct growth growth;
    open_growth(well, &move, &growth);
    if (!grow(pass, fetch_bonds, NULL, &move, &growth))
        return;
    const struct quench_group group = grown_group(pass->well, growth.group.size);
    if (group.size == 1) {
        attempt_single(pass, at);
        return;
    }
    if (!reserve_transits(well, group.size))
        return;
    for (uint32_t m = 0; m < group.size; m++)
        shifted(pass, group.roster.member[m], at, well->transits[m].at);
    const struct quench_proposal shift = move;
    if (move_group(pass, &group, &shift))
        quench_score_accept(&pass->score, group.size);
}

/* The seed is the pivot. It stays put, so it tests no links and keeps its number of bonds, which
 * makes the choice of partner as likely for the reverse move. */
QUENCH_APART void attempt_rotation(struct pass *pass, unsigned at)
{
    struct well *well = pass->well;
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, true);
    if (well->degree[move.seed] == 0)
        return;
    uint32_t slot = partner_slot(move.spare, well->degree[move.seed]);
    struct growth growth;
    open_growth(well, &move, &growth);
    enrol(&move, &growth, bond_partner(well, move.seed, slot), bond_arm(pass, move.seed, slot));
    if (!grow(pass, fetch_bonds, NULL, &move, &growth))
        return;
    const struct quench_group group = grown_group(pass->well, growth.group.size);
    const struct quench_proposal turn = move;
    if (aim_rotation(well, &turn, &group) && move_group(pass, &group, &turn))
        quench_score_accept(&pass->score, group.size);
}

#endif
