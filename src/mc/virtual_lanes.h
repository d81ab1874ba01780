/* The vector code of virtual_move.isa.c: tests of all of one member's pairs at once. */
#ifndef QUENCH_MC_VIRTUAL_LANES_H
#define QUENCH_MC_VIRTUAL_LANES_H

#include "core/vector_math.h"
#include "mc/virtual_work.h"

QUENCH_INLINE unsigned are_nonzero(floats energies)
{
    return floats_below(all_floats(0), absolute(energies));
}

/* The partner of a given rank among those that a particle interacts with, where `share` of 2^32 is
 * the rank's share of their number. False if there is none. */
QUENCH_INLINE bool pick_partner(struct quench_virtual_work *work, struct quench_contacts contacts,
                                uint32_t share, uint32_t *partner)
{
    uint32_t count = 0;
    for (uint32_t n = 0; n < contacts.count; n += LANES)
        count += store_chosen(work->prelinked + count, load_words(contacts.partner + n),
                              are_nonzero(load_floats(contacts.energy + n)) &
                                  lanes_in_use(contacts.count - n));
    rank_particles(work->prelinked, count, work->rank);
    const words wanted = all_words((uint32_t)((uint64_t)share * count >> 32));
    for (uint32_t n = 0; n < count; n += LANES) {
        unsigned matches = words_equal(load_words(work->rank + n), wanted);
        if (matches & lanes_in_use(count - n)) {
            *partner = work->prelinked[n + lowest_bit(matches)];
            return true;
        }
    }
    return false;
}

/* Draws each pair's threshold, -kT log(uniform). Leaves in the work's arrays the pairs whose rise
 * in energy exceeds it and whose partner is outside the group, and returns their number. Adds to
 * `claimed` those whose partners have had no pre-link yet. */
QUENCH_INLINE uint32_t choose_resisting(const struct quench_kernel *kernel,
                                        const struct quench_group *group, uint32_t salt,
                                        uint32_t particle, struct quench_changes pairs,
                                        bool needs_contact, uint32_t *claimed)
{
    const struct quench_virtual_work work = *kernel->work;
    uint32_t count = 0;
    for (uint32_t n = 0; n < pairs.count; n += LANES) {
        floats before = load_floats(pairs.before + n), rise = load_floats(pairs.after + n) - before;
        words draw, partners = load_words(pairs.partner + n);
        quench_link_draw(draw, salt, particle, partners);
        floats threshold =
            absolute(logarithm(fine_uniform(draw))) * (float)kernel->rules.temperature;
        unsigned resists = floats_below(threshold, rise) & lanes_in_use(pairs.count - n);
        if (needs_contact)
            resists &= are_nonzero(before);
        if (LANES < 16 && !resists)
            continue;
        unsigned unclaimed = ~0U;
        if (group->size > 1) {
            words marks = gather_words(group->roster.mark, pairs.partner + n);
            resists &= words_below(marks, all_words(group->roster.stamp + 1));
            unclaimed = words_below(marks, all_words(group->roster.stamp));
        }
        *claimed += count_bits(resists & unclaimed);
        store_chosen((uint32_t *)work.before + count, (words)before, resists);
        store_chosen((uint32_t *)work.threshold + count, (words)threshold, resists);
        count += store_chosen(work.prelinked + count, partners, resists);
    }
    return count;
}

/* LANES pre-links: twice the partner, plus one if its rise under the reverse move exceeds its
 * threshold too. */
QUENCH_INLINE words verdicts_from(const struct quench_virtual_work *work, uint32_t first)
{
    floats rise = load_floats(work->reverse + first) - load_floats(work->before + first);
    return 2 * load_words(work->prelinked + first) -
           (words)(rise > load_floats(work->threshold + first));
}

/* Puts the pre-links, in that form, into work->sorted by ascending partner. */
QUENCH_INLINE void sort_verdicts(struct quench_virtual_work *work, uint32_t count)
{
    rank_particles(work->prelinked, count, work->rank);
    for (uint32_t c = 0; c < count; c += LANES)
        store_words(work->unsorted + c, verdicts_from(work, c));
    for (uint32_t c = 0; c < count; c++)
        work->sorted[work->rank[c]] = work->unsorted[c];
}

QUENCH_INLINE unsigned are_outside(const struct quench_group *group, const uint32_t *partner)
{
    return words_below(gather_words(group->roster.mark, partner),
                       all_words(group->roster.stamp + 1));
}

/* Which of a member's partners a rotation would move by more than a diameter, or lie more than
 * sqrt(reach) from its pivot. */
QUENCH_INLINE unsigned are_barred(const struct quench_particles *all,
                                  const struct quench_group *group,
                                  const struct quench_proposal *move, uint32_t member,
                                  const uint32_t *partner, float reach)
{
    words apart[3];
    floats squared = {0}, along = {0};
    gather_separations(all->points, partner, all->points[group->roster.member[member]], apart);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        floats arm = to_floats(apart[k]) * all->quantum_float[k] + group->roster.offset[member][k];
        squared += arm * arm;
        along += arm * move->axis[k];
    }
    floats travel = (squared - along * along) * (4 * move->sine * move->sine);
    return floats_below(all_floats(1), travel) | floats_below(all_floats(reach), squared);
}

/* Appends a member's pre-links that are not barred to those that wait for their times. Returns how
 * many wait now. */
QUENCH_INLINE uint32_t collect_verdicts(const struct quench_kernel *kernel,
                                        const struct quench_group *group,
                                        const struct quench_proposal *move, uint32_t member,
                                        uint32_t count, float reach, uint32_t collected)
{
    struct quench_virtual_work *work = kernel->work;
    for (uint32_t c = 0; c < count; c += LANES) {
        unsigned open = lanes_in_use(count - c);
        if (move->is_rotation)
            open &= ~are_barred(&kernel->state.particles, group, move, member, work->prelinked + c,
                                reach);
        store_words(work->source + collected, all_words(member));
        collected += store_chosen(work->verdict + collected, verdicts_from(work, c), open);
    }
    return collected;
}

QUENCH_INLINE void store_rises(struct quench_contacts rises, struct quench_changes pairs)
{
    for (uint32_t n = 0; n < pairs.count; n += LANES) {
        store_words(rises.partner + n, load_words(pairs.partner + n));
        store_floats(rises.energy + n,
                     load_floats(pairs.after + n) - load_floats(pairs.before + n));
    }
}

/* The draws that set when a member's pairs are tested. */
#define draw_time(draw, move, from, to)                                                            \
    quench_link_draw(draw, (move)->salt ^ (move)->spare ^ 0x5BD1E995U, from, to)

/* `count` draws from the first on, or all 2^32. */
struct draw_span {
    uint32_t first, count;
    bool is_all;
};

/* Adds a member's rises with the partners outside the group that are barred, or whose draws for the
 * time are late. */
QUENCH_INLINE quench_sums add_forced(const struct quench_kernel *kernel,
                                     const struct quench_group *group,
                                     const struct quench_proposal *move, uint32_t member,
                                     struct draw_span late, float reach, quench_sums sums)
{
    const struct quench_contacts rises = quench_found_for(kernel->work, member);
    for (uint32_t n = 0; n < rises.count; n += LANES) {
        words draw;
        draw_time(draw, move, group->roster.member[member], load_words(rises.partner + n));
        unsigned forced = late.is_all ? ~0U : words_below(draw - late.first, all_words(late.count));
        if (move->is_rotation)
            forced |=
                are_barred(&kernel->state.particles, group, move, member, rises.partner + n, reach);
        forced &= are_outside(group, rises.partner + n) & lanes_in_use(rises.count - n);
        sums = quench_reduced_add(kernel, sums, keep_lanes(load_floats(rises.energy + n), forced));
    }
    return sums;
}

/* The rise over kT of a member's pairs across the boundary that go from not interacting to
 * repelling or back, or that come to overlap. */
QUENCH_INLINE double unpaid_change(const struct quench_kernel *kernel,
                                   const struct quench_group *group, struct quench_changes pairs)
{
    double sum = 0;
    for (uint32_t n = 0; n < pairs.count; n += LANES) {
        floats before = load_floats(pairs.before + n), after = load_floats(pairs.after + n);
        unsigned unpaid = (floats_below(all_floats(0), after) & ~are_nonzero(before)) |
                          (floats_below(all_floats(0), before) & ~are_nonzero(after)) |
                          floats_below(all_floats(0.5F * (float)QUENCH_OVERLAP), after);
        for (unpaid &= lanes_in_use(pairs.count - n); unpaid; unpaid &= unpaid - 1) {
            uint32_t at = n + lowest_bit(unpaid);
            float is_across = !quench_group_holds(group, pairs.partner[at]);
            sum += quench_reduced(kernel, (pairs.after[at] - pairs.before[at]) * is_across);
        }
    }
    return sum;
}

QUENCH_INLINE bool interacts_with(struct quench_contacts contacts, uint32_t partner)
{
    unsigned matches = 0;
    for (uint32_t n = 0; n < contacts.count; n += LANES)
        matches |= words_equal(load_words(contacts.partner + n), all_words(partner)) &
                   are_nonzero(load_floats(contacts.energy + n)) & lanes_in_use(contacts.count - n);
    return matches;
}

/* The sum over kT of the repulsions in one list whose partners are outside the group and do not
 * interact in another list. */
QUENCH_INLINE double lone_repulsion(const struct quench_kernel *kernel,
                                    const struct quench_group *group, struct quench_contacts list,
                                    struct quench_contacts other)
{
    double sum = 0;
    for (uint32_t n = 0; n < list.count; n += LANES)
        for (unsigned repels = energies_above(list, n, 0); repels; repels &= repels - 1) {
            uint32_t at = n + lowest_bit(repels), partner = list.partner[at];
            bool is_lone = !interacts_with(other, partner) & !quench_group_holds(group, partner);
            sum += quench_reduced(kernel, list.energy[at] * (float)is_lone);
        }
    return sum;
}

#endif
