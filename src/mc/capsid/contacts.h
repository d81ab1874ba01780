/* Finding the contacts that a subunit would have, and keeping each subunit's list of them. */
#ifndef QUENCH_MC_CAPSID_CONTACTS_H
#define QUENCH_MC_CAPSID_CONTACTS_H

#include "core/memory.h"
#include "mc/capsid/energy.h"

/* Most nearby pairs are not aligned. Leaves the others in `suspects`, and returns their number. */
QUENCH_INLINE uint32_t screen(struct capsids *space, struct poses own, const uint32_t *list,
                              uint32_t length)
{
    uint32_t count = 0, *suspects = space->suspects;
    for (uint32_t slot = 0; slot < length; slot += PAIRS) {
        uint32_t left = length - slot < PAIRS ? length - slot : PAIRS;
        unsigned active = meet(&space->law, own, listed(space->poses, list + slot)).active;
        active &= low_bits(4 * left);
#pragma GCC unroll 4
        for (unsigned p = 0; p < PAIRS; p++) {
            suspects[count] = list[slot + p];
            count += (active >> 4 * p & 15) != 0;
        }
    }
    return count;
}

/* Lists the contacts of a pose with the subunits of a list, ascending, from found[first] on.
 * Returns where they end. */
static size_t survey(struct capsids *space, const struct pose *pose, const uint32_t *list,
                     uint32_t length, size_t first)
{
    const struct poses own = copies_of(pose);
    uint32_t count = screen(space, own, list, length);
    if (QUENCH_UNLIKELY(first + count > space->found_capacity) &&
        !quench_reserve(&space->found, &space->found_capacity, first + count,
                        sizeof *space->found)) {
        space->is_out_of_memory = true;
        return first;
    }
    struct contact *found = space->found;
    size_t end = first;
    for (uint32_t s = 0; s < count; s += PAIRS) {
        float energies[LANES];
        store_floats(energies,
                     pair_energies(&space->law, own, listed(space->poses, space->suspects + s)));
        for (size_t p = 0; p < PAIRS && s + p < count; p++) {
            const struct contact contact = {space->suspects[s + p], energies[4 * p]};
            if (contact.energy == 0)
                continue;
            size_t slot = end++;
            for (; slot > first && found[slot - 1].partner > contact.partner; slot--)
                found[slot] = found[slot - 1];
            found[slot] = contact;
        }
    }
    return end;
}

/* The pose must be on the subunit's leash. */
QUENCH_INLINE size_t survey_nearby(struct capsids *space, uint32_t subunit, const struct pose *pose,
                                   size_t first)
{
    const struct nearby *nearby = &space->nearby;
    return survey(space, pose, nearby->list + subunit * nearby->stride, nearby->length[subunit],
                  first);
}

QUENCH_INLINE void leash(struct capsids *space, uint32_t subunit, fixed_point at)
{
    if (QUENCH_UNLIKELY(!is_on_leash(&space->law, space->nearby.anchor[subunit], at)))
        quench_nearby_anchor(space, subunit, at);
}

QUENCH_INLINE bool make_room(struct capsids *space, size_t contacts)
{
    while (QUENCH_UNLIKELY(contacts > space->stride))
        if (!quench_capsid_widen(space, &space->contacts, &space->stride, sizeof *space->contacts))
            return false;
    return true;
}

/* Adds a contact to one subunit's list, or renews its energy. */
QUENCH_INLINE void put_contact(struct capsids *space, uint32_t owner, struct contact contact)
{
    uint32_t degree = space->degree[owner], slot = 0;
    if (!make_room(space, degree + 1))
        return;
    struct contact *list = contacts_of(space, owner);
    for (uint32_t k = 0; k < degree; k++)
        slot += list[k].partner < contact.partner;
    if (slot == degree || list[slot].partner != contact.partner)
        for (uint32_t k = space->degree[owner]++; k > slot; k--)
            list[k] = list[k - 1];
    list[slot] = contact;
}

QUENCH_INLINE void drop_contact(struct capsids *space, uint32_t owner, uint32_t partner)
{
    struct contact *list = contacts_of(space, owner);
    uint32_t kept = 0;
    for (uint32_t k = 0; k < space->degree[owner]; k++) {
        list[kept] = list[k];
        kept += list[kept].partner != partner;
    }
    space->degree[owner] = kept;
}

QUENCH_INLINE bool holds_partner(const struct contact *list, size_t count, uint32_t partner)
{
    bool holds = false;
    for (size_t k = 0; k < count; k++)
        holds |= list[k].partner == partner;
    return holds;
}

/* Gives a subunit its surveyed contacts, and tells its old and new partners. */
static void reconnect(struct capsids *space, uint32_t subunit, const struct contact *found,
                      size_t count)
{
    if (!make_room(space, count))
        return;
    const struct contact *old = contacts_of(space, subunit);
    for (uint32_t k = 0; k < space->degree[subunit]; k++)
        if (!holds_partner(found, count, old[k].partner))
            drop_contact(space, old[k].partner, subunit);
    for (size_t k = 0; k < count; k++) {
        put_contact(space, found[k].partner, (struct contact){subunit, found[k].energy});
        contacts_of(space, subunit)[k] = found[k];
    }
    space->degree[subunit] = (uint32_t)count;
}

#endif
