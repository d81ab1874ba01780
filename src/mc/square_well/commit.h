/* Carrying a move out: the exact search for overlaps and new bonds, and the bookkeeping. */
#ifndef QUENCH_MC_SQUARE_WELL_COMMIT_H
#define QUENCH_MC_SQUARE_WELL_COMMIT_H

#include "mc/square_well/bonds.h"
#include "mc/square_well/coarse_count.h"

/* Adds a sphere to the sorted list well->contacts[first .. *end) if it is bonded to `at`. False
 * if it overlaps. */
QUENCH_INLINE bool examine(struct well *well, uint32_t particle, const int64_t at[3],
                           uint32_t other, uint32_t first, uint32_t *end)
{
    int64_t vector[3];
    for (int k = 0; k < 3; k++)
        vector[k] = fixed_difference(&well->cells, at[k], well->cells.spheres[other].at[k], k);
    double squared = fixed_squared(&well->cells, vector);
    const struct pair_well pair = well_between(well, particle, other);
    if (squared < pair.core_squared)
        return false;
    if (squared > pair.range_squared)
        return true;
    uint32_t slot = (*end)++;
    for (; slot > first && well->contacts[slot - 1].partner > other; slot--)
        well->contacts[slot] = well->contacts[slot - 1];
    well->contacts[slot] =
        (struct contact){other, {(int32_t)vector[0], (int32_t)vector[1], (int32_t)vector[2]}};
    return true;
}

/* Lists the bonds that a sphere would have at `at`, from well->contacts[*end] on, and advances
 * *end. False if it would overlap. */
static bool survey(struct well *well, uint32_t particle, const int64_t at[3], uint32_t *end)
{
    struct site site = site_of(&well->cells, at);
    site.near = near_grains_of(well, particle);
    uint32_t slots = fullest_corner(&well->cells, &site), first = *end;
    size_t room = first + 8 * (size_t)slots;
    if (room > well->contact_capacity &&
        !quench_reserve(&well->contacts, &well->contact_capacity, room, sizeof *well->contacts)) {
        well->cells.is_out_of_memory = true;
        return false;
    }
    for (uint32_t slot = 0; slot < slots; slot += LANES) {
        struct finds finds;
        for (find_near(&well->cells, &site, slot, &finds); finds.low | finds.high;) {
            uint32_t other = take_find(&well->cells, &finds);
            if (other != particle && !examine(well, particle, at, other, first, end))
                return false;
        }
    }
    return true;
}

QUENCH_INLINE void write_bonds(struct well *well, uint32_t particle, const struct contact *bonds,
                               uint32_t count)
{
    if (!bonds_reserve(well, count))
        return;
    for (uint32_t slot = 0; slot < count; slot++)
        bond_put(well, particle, slot, bonds[slot]);
    well->degree[particle] = (uint16_t)count;
}

/* Gives a sphere its surveyed bonds, and tells its old and new partners, except those in `group`
 * (which may be NULL): they get lists of their own. */
static void rebond(struct pass *pass, uint32_t particle, const struct contact *bonds,
                   uint32_t count, const struct quench_group *group)
{
    struct well *well = pass->well;
    uint32_t degree = well->degree[particle];
    for (uint32_t old = 0, new = 0;
         (old < degree || new < count) && !well->cells.is_out_of_memory;) {
        uint32_t was = old < degree ? bond_partner(well, particle, old) : UINT32_MAX;
        uint32_t is = new < count ? bonds[new].partner : UINT32_MAX;
        uint32_t other = was < is ? was : is;
        if (!group || !quench_group_holds(group, other)) {
            if (was == is)
                bond_put(well, other, bond_find(well, other, particle),
                         bond_reversed(particle, bonds[new]));
            else if (was < is)
                bond_remove(well, other, particle);
            else
                bond_insert(well, other, bond_reversed(particle, bonds[new]));
            touch(pass, other);
        }
        old += was == other;
        new += is == other;
    }
    write_bonds(well, particle, bonds, count);
    touch(pass, particle);
}

/* Updates the bonds of a sphere that has moved from `from` and kept them all. Those within `group`
 * (which may be NULL) stay as they are. */
QUENCH_INLINE void drag_bonds(struct pass *pass, uint32_t particle, const int64_t from[3],
                              const struct quench_group *group)
{
    struct well *well = pass->well;
    struct bond_block *block = bond_block(well, particle, 0);
    uint32_t shift[3];
    for (int k = 0; k < 3; k++)
        shift[k] = (uint32_t)(well->cells.spheres[particle].at[k] - from[k]);
    for (uint32_t slot = 0, degree = well->degree[particle]; slot < degree; slot++) {
        uint32_t other = block->partner[slot];
        if (group && quench_group_holds(group, other))
            continue;
        uint32_t back = bond_find(well, other, particle);
        struct bond_block *others = bond_block(well, other, back);
        for (int k = 0; k < 3; k++) {
            int32_t length = (int32_t)((uint32_t)block->vector[k][slot] - shift[k]);
            block->vector[k][slot] = length;
            others->vector[k][back % BLOCK] = -length;
        }
        touch(pass, other);
    }
    touch(pass, particle);
}

/* Swaps each member's position with the one in its transit. */
static void exchange(struct well *well, const struct quench_group *group)
{
    for (uint32_t m = 0; m < group->size; m++)
        swap_position(&well->cells, group->roster.member[m], well->transits[m].at);
}

/* Whether a member that has been shifted keeps all its bonds and meets nobody new. */
QUENCH_INLINE bool is_undisturbed(const struct pass *pass, const struct quench_group *group,
                                  uint32_t particle, quench_point shift)
{
    const struct well *well = pass->well;
    const struct bond_block *block = bond_block(well, particle, 0);
    uint32_t degree = well->degree[particle];
    struct site site = site_of(&well->cells, well->cells.spheres[particle].at);
    site.near = near_grains_of(well, particle);
    if (degree > BLOCK || count_others(pass, particle, &site, true) != (int)degree)
        return false;
    unsigned doubtful = occupied(degree);
#pragma GCC unroll 4
    for (unsigned lane = 0; lane < BLOCK; lane += LANES) {
        const struct spokes spokes = bond_spokes(pass, particle, lane);
        floats squared = stretched(&spokes, shift[0], shift[1], shift[2]);
        doubtful &= ~(set_bits(surely_bonded(&spokes, squared)) << lane);
    }
    for (; doubtful; doubtful &= doubtful - 1)
        if (!quench_group_holds(group, block->partner[lowest_bit(doubtful)]))
            return false;
    return true;
}

/* Moves a group to the positions in well->transits, unless that makes an overlap. A rotation
 * measures the pairs within the group too, so its rounding leaves no overlap or stale bond. */
static bool move_group(struct pass *pass, const struct quench_group *group,
                       const struct quench_proposal *move)
{
    struct well *well = pass->well;
    const uint32_t *member = group->roster.member;
    uint32_t end = 0;
    exchange(well, group);
    for (uint32_t m = 0; m < group->size; m++) {
        struct transit *transit = &well->transits[m];
        transit->is_undisturbed =
            !move->is_rotation && is_undisturbed(pass, group, member[m], move->shift);
        if (!transit->is_undisturbed &&
            !survey(well, member[m], well->cells.spheres[member[m]].at, &end)) {
            exchange(well, group);
            return false;
        }
        transit->contacts = end;
    }
    for (uint32_t m = 0, first = 0; m < group->size; first = well->transits[m++].contacts) {
        const struct transit *transit = &well->transits[m];
        if (transit->is_undisturbed)
            drag_bonds(pass, member[m], transit->at, group);
        else
            rebond(pass, member[m], well->contacts + first, transit->contacts - first, group);
    }
    return true;
}

#endif
