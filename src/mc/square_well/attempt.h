/* One attempt, in full: a single-particle move, a virtual translation or a virtual rotation. */
#ifndef QUENCH_MC_SQUARE_WELL_ATTEMPT_H
#define QUENCH_MC_SQUARE_WELL_ATTEMPT_H

#include "mc/square_well/commit.h"
#include "mc/square_well/links.h"
#include "mc/square_well/trial_cells.h"

static double boltzmann_factor(const struct pass *pass, int loss)
{
    return exp(-pass->well->depth * loss / pass->rules.temperature);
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
    int loss = well->degree[seed] - (int)count;
    if (!pass->rules.recruits && loss > 0 &&
        pass->batch.uniform[at] >
            (loss < LOSSES ? pass->boltzmann[loss] : boltzmann_factor(pass, loss)))
        return;
    const struct site site = site_of(&well->cells, to);
    place(&well->cells, seed, to, &site);
    rebond(pass, seed, well->contacts, count, NULL);
    quench_score_accept(&pass->score, 1);
}

/* The same for a seed that keeps all its bonds. Its partners and its own old position are then
 * near the new one, and if the count shows nobody else, the search is over. */
QUENCH_INLINE void attempt_slide(struct pass *pass, unsigned at)
{
    uint32_t seed = pass->batch.seed[at];
    int64_t to[3];
    if (count_near_trial(pass, at) != pass->well->degree[seed] + 1U) {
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
    int loss = pass->well->degree[pass->batch.seed[at]] + pass->stays_near -
               (int)count_near_trial(pass, at);
    loss = loss < 0 ? 0 : loss;
    if (pass->batch.uniform[at] <= pass->boltzmann[loss < LOSSES ? loss : LOSSES - 1])
        attempt_single(pass, at);
}

static void attempt_translation(struct pass *pass, unsigned at)
{
    struct well *well = pass->well;
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, false);
    struct quench_group group = quench_group_open(&well->roster);
    quench_group_claim(&group, move.seed, (quench_point){0}, true);
    if (!quench_recruit(pass, test_links, &pass->rules, &move, &group, 0))
        return;
    if (group.size == 1) {
        attempt_single(pass, at);
        return;
    }
    if (!reserve_transits(well, group.size))
        return;
    for (uint32_t m = 0; m < group.size; m++)
        shifted(pass, group.roster.member[m], at, well->transits[m].at);
    const struct quench_group grown = group;
    const struct quench_proposal shift = move;
    if (move_group(pass, &grown, &shift))
        quench_score_accept(&pass->score, group.size);
}

/* Sets the members' transits. False if the group could meet its own periodic image: distances
 * from the pivot do not change, so the reverse move gets the same answer. */
static bool aim_rotation(struct well *well, const struct quench_proposal *move,
                         const struct quench_group *group)
{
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

QUENCH_INLINE uint32_t partner_slot(uint32_t spare, uint32_t degree)
{
    return (uint32_t)((uint64_t)spare * degree >> 32);
}

/* The seed is the pivot. It stays put, so it tests no links and keeps its number of bonds, which
 * makes the choice of partner as likely for the reverse move. */
static void attempt_rotation(struct pass *pass, unsigned at)
{
    struct well *well = pass->well;
    const struct quench_proposal move = quench_proposal_from(&pass->batch, at, true);
    if (well->degree[move.seed] == 0)
        return;
    uint32_t slot = partner_slot(move.spare, well->degree[move.seed]);
    const struct bond_block *block = bond_block(well, move.seed, slot);
    struct quench_group group = quench_group_open(&well->roster);
    quench_group_claim(&group, move.seed, (quench_point){0}, true);
    quench_group_claim(&group, block->partner[slot % BLOCK], spoke_at(pass, block, slot % BLOCK),
                       true);
    if (!quench_recruit(pass, test_links, &pass->rules, &move, &group, 1))
        return;
    const struct quench_group grown = group;
    const struct quench_proposal turn = move;
    if (reserve_transits(well, group.size) && aim_rotation(well, &turn, &grown) &&
        move_group(pass, &grown, &turn))
        quench_score_accept(&pass->score, group.size);
}

#endif
