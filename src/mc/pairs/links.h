/* The links of any pair potential, under both kinds of size limit. */
#ifndef QUENCH_MC_PAIRS_LINKS_H
#define QUENCH_MC_PAIRS_LINKS_H

#include "core/memory.h"
#include "mc/pairs/surroundings.h"
#include "mc/recruit.h"

struct mover {
    struct pairs *pairs;
    struct quench_rules rules;
    double beta;
    double quarter_box; /* squared */
};

/* Where a member is, and where the move and its reverse take it. */
struct places {
    double by[3][3];   /* [BEFORE], [FORWARD], [REVERSE] */
    int64_t quanta[3]; /* forward */
};

/* A translation's displacements are those that the grid will make, exactly. */
QUENCH_INLINE struct places places_of(const struct quench_grid *grid,
                                      const struct quench_move *move, quench_point offset)
{
    struct places places = {0};
    quench_point there, back;
    quench_move_displace(move, offset, &there, &back);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        places.quanta[k] = (int64_t)(there[k] * grid->per_quantum[k]);
        places.by[FORWARD][k] = (double)places.quanta[k] * grid->quantum[k];
        places.by[REVERSE][k] = move->is_rotation ? back[k] : -places.by[FORWARD][k];
    }
    return places;
}

QUENCH_INLINE double rise_of(const struct mover *mover, int row, uint32_t n)
{
    return mover->beta * (energy_of(mover->pairs, row, n) - energy_of(mover->pairs, BEFORE, n));
}

QUENCH_INLINE bool resists(const struct mover *mover, int row, uint32_t n)
{
    return rise_of(mover, row, n) > mover->pairs->near.threshold[n];
}

/* A quench_link_test: only pairs that interact before the move can link. */
QUENCH_INLINE void test_links(void *space, const struct quench_move *move,
                              struct quench_group *group, uint32_t member)
{
    const struct mover *mover = space;
    struct pairs *pairs = mover->pairs;
    struct surroundings *near = &pairs->near;
    uint32_t particle = group->roster.member[member], claims = 0;
    quench_point offset = group->roster.offset[member];
    gather_here(pairs, particle, group);
    if (near->count == 0)
        return;
    const struct places places = places_of(&pairs->grid, move, offset);
    measure(pairs, particle, places.by, 3);
    draw_thresholds(near, 0, near->count, move->salt, particle);
    for (uint32_t n = 0; n < near->count; n++) {
        near->chosen[claims] = n;
        claims += interacts(pairs, BEFORE, n) & resists(mover, FORWARD, n);
    }
    sort_chosen(near, claims);
    for (uint32_t c = 0; c < claims; c++) {
        uint32_t n = near->chosen[c];
        quench_group_claim(group, near->partner[n], offset + vector_to(near, n),
                           resists(mover, REVERSE, n));
    }
}

/* How the particles round both of a member's positions were found. */
struct searches {
    uint32_t first; /* how many come from the first search */
    bool is_single;
};

QUENCH_INLINE struct searches survey_both(struct pairs *pairs, const struct quench_move *move,
                                          const struct quench_group *group, uint32_t member,
                                          int rows)
{
    uint32_t particle = group->roster.member[member];
    const struct places places = places_of(&pairs->grid, move, group->roster.offset[member]);
    const double *by = places.by[FORWARD];
    const int64_t *quanta = places.quanta;
    double half = sqrt(by[0] * by[0] + by[1] * by[1] + by[2] * by[2]) / 2;
    struct searches searches = {.is_single = half < pairs->margin};
    pairs->near.count = 0;
    if (searches.is_single)
        gather(pairs, particle, (int64_t[3]){quanta[0] / 2, quanta[1] / 2, quanta[2] / 2}, half,
               group);
    else
        gather_here(pairs, particle, group);
    searches.first = pairs->near.count;
    if (!searches.is_single)
        gather(pairs, particle, quanta, 0, group);
    measure(pairs, particle, places.by, rows);
    return searches;
}

/* Each pair that interacts before or after the move counts once, though two searches find it. */
QUENCH_INLINE bool counts(const struct pairs *pairs, struct searches searches, uint32_t n)
{
    bool before = interacts(pairs, BEFORE, n), is_second = n >= searches.first;
    return (before & !is_second) |
           (!before & interacts(pairs, FORWARD, n) & (is_second | searches.is_single));
}

/* Whitelam et al., eq. 17: links have paid for every pair on the boundary except those that go
 * from not interacting to repelling, or back. Returns their rise in energy over kT. */
static double unpaid_rise(const struct mover *mover, const struct quench_move *move,
                          const struct quench_group *group, uint32_t first)
{
    struct pairs *pairs = mover->pairs;
    double rise = 0;
    for (uint32_t m = first; m < group->size && rise < 0.5 * QUENCH_OVERLAP * mover->beta; m++) {
        quench_point there, back;
        quench_move_displace(move, group->roster.offset[m], &there, &back);
        if (quench_point_square(there) < pairs->quiet_reach)
            continue;
        const struct searches searches = survey_both(pairs, move, group, m, 2);
        for (uint32_t n = 0; n < pairs->near.count; n++) {
            bool is_unpaid = counts(pairs, searches, n) &
                             (interacts(pairs, BEFORE, n) != interacts(pairs, FORWARD, n)) &
                             (energy_of(pairs, BEFORE, n) + energy_of(pairs, FORWARD, n) > 0);
            rise += is_unpaid ? summable(rise_of(mover, FORWARD, n)) : 0;
        }
    }
    return rise;
}

/* Under a rotation, Ruzicka and Allen (Phys. Rev. E 89, 033307) leave out particles that would
 * move more than a diameter, or that lie over a quarter of the box from the pivot. Both tests give
 * the same answer for the reverse move, and members then cannot meet each other's images. */
QUENCH_INLINE bool is_barred(const struct mover *mover, const struct quench_move *move,
                             quench_point offset)
{
    quench_point there, back;
    quench_move_displace(move, offset, &there, &back);
    return (quench_point_square(there) > 1) | (quench_point_square(offset) > mover->quarter_box);
}

QUENCH_INLINE bool agenda_reserve(struct pairs *pairs, size_t count)
{
    struct quench_agenda *agenda = &pairs->agenda;
    if ((count > agenda->trial_capacity || count > agenda->heap_capacity) &&
        (!quench_reserve(&agenda->trials, &agenda->trial_capacity, count, sizeof *agenda->trials) ||
         !quench_reserve(&agenda->heap, &agenda->heap_capacity, count, sizeof *agenda->heap)))
        pairs->grid.is_out_of_memory = true;
    return !pairs->grid.is_out_of_memory;
}

/* A quench_trial_lister. In a small box one partner can count twice, as two images, so the second
 * search has draws of its own. */
static void list_trials(void *space, const struct quench_move *move,
                        const struct quench_group *group, uint32_t member,
                        struct quench_agenda *agenda)
{
    const struct mover *mover = space;
    struct pairs *pairs = mover->pairs;
    struct surroundings *near = &pairs->near;
    uint32_t particle = group->roster.member[member];
    const struct searches searches = survey_both(pairs, move, group, member, 3);
    if (!agenda_reserve(pairs, agenda->count + near->count + 1))
        return;
    const uint32_t salts[2] = {move->salt, ~move->salt};
    draw_thresholds(near, 0, searches.first, salts[0], particle);
    draw_thresholds(near, searches.first, near->count, salts[1], particle);
    uint32_t kept = 0;
    for (uint32_t n = 0; n < near->count; n++) {
        near->chosen[kept] = n;
        kept += counts(pairs, searches, n);
    }
    for (uint32_t c = 0; c < kept; c++) {
        uint32_t n = near->chosen[c];
        struct quench_trial *trial = &agenda->trials[agenda->count++];
        trial->offset = group->roster.offset[member] + vector_to(near, n);
        trial->rise = summable(rise_of(mover, FORWARD, n));
        trial->partner = near->partner[n];
        trial->is_prelinked = resists(mover, FORWARD, n);
        trial->is_linked = resists(mover, REVERSE, n);
        trial->is_barred = move->is_rotation && is_barred(mover, move, trial->offset);
        quench_link_draw(trial->draw, salts[n >= searches.first] ^ move->spare ^ 0x5BD1E995U,
                         particle, trial->partner);
    }
}

#endif
