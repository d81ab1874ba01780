/* Screening a batch for the listed strategy. Each lane measures one pair: a proposal's seed and one
 * of its listed neighbours, in the unchanged state. In a gas that settles nearly all proposals. It
 * only spares work: wherever rounding could matter, the proposal is left to the full attempt.
 *
 * A sphere takes at most two steps per batch on the screen's word, so a pair that is four steps
 * out of range needs no further thought. */
#ifndef QUENCH_MC_SQUARE_WELL_PAIR_SCREEN_H
#define QUENCH_MC_SQUARE_WELL_PAIR_SCREEN_H

#include "core/vector_math.h"
#include "mc/square_well/listed_attempt.h"

/* The masks have a bit per proposal. Those in neither of the first two are rejected. */
struct listed_verdicts {
    uint32_t shift[3][QUENCH_BATCH]; /* in quanta */
    uint32_t accepted;               /* the seed moves alone */
    uint32_t unsettled;
    uint32_t straying; /* the translation takes the seed out of its skin, or nearly */
};

/* What the pairs say about their proposals, each lane as a mask with that proposal's bit. */
struct opinions {
    words objects;  /* the pair hinders a move of the seed alone, or may do so */
    words excuses;  /* the move may happen all the same */
    words touches;  /* virtual moves: the pair may be bonded; single moves: it would overlap */
    words outdated; /* an earlier proposal may shift one of the two */
};

/* LANES seeds. */
struct seeds {
    unsigned first; /* of their proposals */
    words point[4];
    floats diameter; /* in a mixture, */
    words views;     /* and where the views of the seed's species begin */
};

QUENCH_INLINE quench_fixed_point seed_bit(size_t at)
{
    return (quench_fixed_point){0, 0, 0, 1U << at};
}

/* Marks the seeds of LANES proposals, and writes their pairs: the partner, and the proposal's lane
 * in the bits that gather_records ignores. Returns the number of pairs. */
QUENCH_INLINE uint32_t list_pairs(const struct near_lists *lists, const uint32_t *seeds,
                                  unsigned first, uint32_t *restrict pairs)
{
    typedef uint32_t entries
        __attribute__((vector_size(LANES > 4 ? 32 : 16), aligned(4), may_alias));
    enum { ENTRIES = sizeof(entries) / sizeof *pairs };
    quench_fixed_point bit = seed_bit(first);
    entries tag = {0};
    size_t count = 0;
#pragma GCC unroll 1
    for (size_t lane = 0; lane < LANES; lane++, tag += 1U << INDEX_BITS, bit += bit) {
        const uint32_t seed = seeds[first + lane], length = near_count(lists, seed);
        const uint32_t *row = near_row(lists, seed);
        lists->points[seed] |= bit;
        *(entries *)(pairs + count) = *(const entries *)row | tag;
        for (size_t slot = ENTRIES; QUENCH_UNLIKELY(slot < length); slot += ENTRIES)
            *(entries *)(pairs + count + slot) = *(const entries *)(row + slot) | tag;
        count += length;
    }
    store_words(pairs + count, all_words(0));
    return (uint32_t)count;
}

/* The translations that a link to this partner alone would not make too slow. */
QUENCH_INLINE lane_set may_tow(const struct pass *pass, const struct spokes *s, floats squared,
                               unsigned first, words lane)
{
    const struct quench_batch *batch = &pass->batch;
    floats along = s->x * pick_floats(batch->axis[0] + first, lane) +
                   s->y * pick_floats(batch->axis[1] + first, lane) +
                   s->z * pick_floats(batch->axis[2] + first, lane);
    floats uniform = pick_floats(batch->uniform + first, lane);
    floats load = 4 + pass->stokes_weight * (squared - along * along);
    return where_below(uniform * uniform * load, all_floats(1.001F));
}

/* LANES pairs, of which `left` remain. */
QUENCH_INLINE void screen_pairs(const struct pass *pass, const struct seeds *seeds,
                                const uint32_t *pairs, uint32_t left, bool recruits,
                                struct opinions *opinions)
{
    const struct quench_batch *batch = &pass->batch;
    const unsigned first = seeds->first;
    const words lane = load_words(pairs) >> INDEX_BITS;
    const words bit = all_words(1U << first) << lane;
    const words mask = or_where(where_fewer(lane_numbers(), all_words(left)), all_words(0), bit);
    struct spokes s = {.partner = load_words(pairs) & low_bits(INDEX_BITS)};
    words point[4];
    uint32_t views[LANES];
    gather_records(pass->well->lists.points, pairs, point);
    aim_spokes(pass, &s, point[0] - pick(seeds->point[0], lane),
               point[1] - pick(seeds->point[1], lane), point[2] - pick(seeds->point[2], lane));
    if (IS_MIXED)
        store_indices(&views, pick(seeds->views, lane) + s.partner);
    shape_spokes(pass, &s, pass->well->mixture.views, views,
                 (floats)pick((words)seeds->diameter, lane));

    floats d[3];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        d[k] = pick_floats(batch->shift[k] + first, lane);
    const floats before = squared_lengths(&s), after = stretched_by(&s, d[0], d[1], d[2]);
    lane_set near = where_below(before, s.range.middle + pass->four_steps);
    if (IS_MIXED)
        near |= where_below(before, s.core.middle + pass->four_steps);
    const words earlier = (point[SEEDED] | pick(seeds->point[SEEDED], lane)) & (bit - 1);
    opinions->outdated = or_where(near, opinions->outdated, mask & (words)(earlier != 0));

    const lane_set bonded = maybe_below(before, s.range);
    const lane_set crowded = maybe_below(after, s.core);
    const lane_set blocked = surely_below(after, s.core);
    const floats uniform = pick_floats(batch->uniform + first, lane);
    lane_set objects, excuses;
    if (recruits) {
        lane_set holds = HOLDING(&s, pick(load_words(batch->salt + first), lane),
                                 pick(load_words(batch->seed + first), lane));
        lane_set forward = bonded & linking(&s, after, holds);
        lane_set reverse = linking(&s, stretched_by(&s, -d[0], -d[1], -d[2]), holds);
        objects = forward | crowded;
        excuses = (forward & reverse & may_tow(pass, &s, before, first, lane)) |
                  (forward & ~surely_below(before, s.range)) | (crowded & ~blocked);
        opinions->touches = or_where(bonded, opinions->touches, mask);
    } else {
        lane_set loses = bonded & ~surely_below(after, s.range);
        lane_set gains = maybe_below(after, s.range) & ~surely_below(before, s.range);
        lane_set is_sure = surely_below(before, s.range) & ~maybe_below(after, s.range);
        lane_set is_unlucky = where_below((floats)s.threshold, uniform);
        objects = loses | crowded;
        excuses = (loses & ~(is_sure & is_unlucky)) | gains | crowded;
        opinions->touches = or_where(blocked, opinions->touches, mask);
    }
    opinions->objects = or_where(objects, opinions->objects, mask);
    opinions->excuses = or_where(excuses, opinions->excuses, mask);
}

/* Fetches the seeds of LANES proposals, and gives the verdicts that need no neighbour. */
QUENCH_INLINE void screen_seeds(const struct pass *pass, struct seeds *seeds,
                                struct listed_verdicts *verdicts)
{
    const struct well *well = pass->well;
    const unsigned first = seeds->first;
    const uint32_t *seed = pass->batch.seed + first;
    words anchor[4];
    gather_records(well->lists.points, seed, seeds->point);
    gather_records(well->lists.anchors, seed, anchor);
    floats strayed = {0};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        uint32_t *shift = verdicts->shift[k] + first;
        store_scaled(shift, pass->batch.shift[k] + first, well->cells.per_quantum[k]);
        floats away = to_floats(seeds->point[k] - anchor[k]) * pass->quantum[k] +
                      load_floats(pass->batch.shift[k] + first);
        strayed += away * away;
    }
    verdicts->straying |= floats_below(all_floats(pass->leash_squared), strayed) << first;
    const words earlier = seeds->point[SEEDED] & ((all_words(1U << first) << lane_numbers()) - 1);
    unsigned is_third = ~words_equal(earlier & (earlier - 1), all_words(0)) & low_bits(LANES);
    verdicts->unsettled |= is_third << first;
    if (IS_MIXED) {
        words traits[4];
        gather_records(well->mixture.traits, seed, traits);
        seeds->diameter = (floats)traits[0];
        seeds->views = traits[1];
    }
}

/* Among clusters the pairs, each on its own, reject too little. Returns those of the translations
 * that the seed's whole shell rejects, whatever the proposals in `stepping` do before. */
QUENCH_APART uint32_t screen_shells(const struct pass *pass, uint32_t translations,
                                    uint32_t stepping)
{
    const quench_fixed_point *points = pass->well->lists.points;
    uint32_t rejected = 0;
    for (; translations; translations &= translations - 1) {
        const unsigned at = lowest_bit(translations);
        struct sightings seen = {all_words(points[pass->batch.seed[at]][SEEDED]), 0};
        bool is_alive = may_tow_shell(pass, fetch_listed, &seen, at);
        unsigned unchanged = words_equal(seen.seeded & (stepping & low_bits(at)), all_words(0));
        bool is_whole = near_count(&pass->well->lists, pass->batch.seed[at]) <= BLOCK;
        rejected |= (uint32_t)(!is_alive & is_whole & (unchanged == low_bits(LANES))) << at;
    }
    return rejected;
}

QUENCH_INLINE void screen(const struct pass *pass, bool recruits, struct listed_verdicts *verdicts)
{
    const struct near_lists lists = pass->well->lists;
    enum { VECTORS = QUENCH_BATCH / LANES };
    const size_t room = (size_t)LANES * (lists.stride + 1);
    uint32_t count[VECTORS];
    struct seeds seeds[VECTORS];
    struct opinions opinions = {{0}, {0}, {0}, {0}};
    verdicts->unsettled = verdicts->straying = 0;
#pragma GCC unroll 1
    for (unsigned v = 0; v < VECTORS; v++)
        count[v] = list_pairs(&lists, pass->batch.seed, v * LANES, lists.pairs + v * room);
#pragma GCC unroll 1
    for (unsigned v = 0; v < VECTORS; v++) {
        seeds[v].first = v * LANES;
        screen_seeds(pass, &seeds[v], verdicts);
    }
#pragma GCC unroll 1
    for (unsigned v = 0; v < VECTORS; v++) {
        uint32_t pair = 0;
        do
            screen_pairs(pass, &seeds[v], lists.pairs + v * room + pair, count[v] - pair, recruits,
                         &opinions);
        while ((pair += LANES) < count[v]);
    }
    const quench_fixed_point all =
        or_of_each(opinions.objects, opinions.excuses, opinions.touches, opinions.outdated);
    const uint32_t objects = all[0], excuses = all[1], touches = all[2], outdated = all[3];
    const uint32_t rotations = recruits ? pass->batch.rotations : 0;
    verdicts->unsettled |= outdated | (recruits ? (excuses & ~rotations) | (touches & rotations)
                                                : objects & excuses & ~touches);
    verdicts->accepted = ~(objects | rotations | verdicts->unsettled);
    const uint32_t hindered = verdicts->unsettled & objects & ~rotations;
    if (recruits && count_bits(objects) > QUENCH_BATCH / 3)
        verdicts->unsettled &= ~screen_shells(pass, hindered, verdicts->accepted);
}

#endif
