/* The vector code of virtual_move.isa.c: tests of all of one member's pairs at once. */
#ifndef QUENCH_MC_VIRTUAL_LANES_H
#define QUENCH_MC_VIRTUAL_LANES_H

#include "core/vector_math.h"
#include "mc/virtual_work.h"

/* A member's pairs, with their energies before the move and after it has moved alone. */
struct member_pairs {
    const uint32_t *partner;
    const float *before, *after;
    uint32_t count;
};

/* Draws each pair's threshold, -kT log(uniform). Leaves in work->chosen the pairs whose rise in
 * energy exceeds it and whose partner is outside the group, and returns their number. */
QUENCH_INLINE uint32_t choose_resisting(const struct quench_kernel *kernel,
                                        const struct quench_group *group, uint32_t salt,
                                        uint32_t particle, struct member_pairs pairs,
                                        bool needs_contact)
{
    uint32_t *chosen = kernel->work->chosen, count = 0;
    for (uint32_t n = 0; n < pairs.count; n += LANES) {
        floats before = load_floats(pairs.before + n), rise = load_floats(pairs.after + n) - before;
        words draw;
        quench_link_draw(draw, salt, particle, load_words(pairs.partner + n));
        floats threshold =
            absolute(logarithm(fine_uniform(draw))) * (float)kernel->rules.temperature;
        store_floats(kernel->work->threshold + n, threshold);
        unsigned resists = floats_below(threshold, rise) & lanes_in_use(pairs.count - n);
        if (needs_contact)
            resists &= floats_below(all_floats(0), absolute(before));
        count += store_chosen(chosen + count, lane_numbers() + n, resists);
    }
    if (group->size == 1)
        return count;
    uint32_t outside = 0;
    for (uint32_t c = 0; c < count; c++) {
        uint32_t pair = chosen[outside] = chosen[c];
        outside += !quench_group_holds(group, pairs.partner[pair]);
    }
    return outside;
}

QUENCH_INLINE void store_rises(float *rises, struct member_pairs pairs)
{
    for (uint32_t n = 0; n < pairs.count; n += LANES)
        store_floats(rises + n, load_floats(pairs.after + n) - load_floats(pairs.before + n));
}

/* A bit for each of LANES contacts whose energy exceeds a bound. */
QUENCH_INLINE unsigned energies_above(struct quench_contacts contacts, uint32_t first, float bound)
{
    return floats_below(all_floats(bound), load_floats(contacts.energy + first)) &
           lanes_in_use(contacts.count - first);
}

QUENCH_INLINE bool has_overlap(struct quench_contacts contacts)
{
    unsigned overlaps = 0;
    for (uint32_t n = 0; n < contacts.count; n += LANES)
        overlaps |= energies_above(contacts, n, 0.5F * (float)QUENCH_OVERLAP);
    return overlaps;
}

QUENCH_INLINE bool interacts_with(struct quench_contacts contacts, uint32_t partner)
{
    unsigned matches = 0;
    for (uint32_t n = 0; n < contacts.count; n += LANES)
        matches |= words_equal(load_words(contacts.partner + n), all_words(partner)) &
                   floats_below(all_floats(0), absolute(load_floats(contacts.energy + n))) &
                   lanes_in_use(contacts.count - n);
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
