/* Virtual-move Monte Carlo for any interaction, in the order of the papers' steps:
 *
 *   1. Pick a seed, and a translation or a rotation.
 *   2. Move a member virtually, forward and in reverse, and link the neighbours that resist.
 *   3. Repeat that for all who join. A group that outgrows its size limit is either
 *      a. rejected: the appendix of Whitelam et al. (2009), section 5.1 of Haxton et al. (2015); or
 *      b. cut short by forcing links to fail: section 2.2 of Ruzicka and Allen (2015).
 *   4. Move the group, if the pairs that no link has paid for pass the Metropolis test.
 *
 * damping.h has the size limit and the drag, group.h the list of members, virtual_pose.h where the
 * move takes them, and virtual_lanes.h the vector code. */
#include "mc/damping.h"
#include "mc/virtual_lanes.h"
#include "mc/virtual_pose.h"

/* Step 1. Haxton et al. rotate about the seed, which stays put, and start with one of its contacts.
 */
QUENCH_INLINE bool add_rotor(struct attempt *a)
{
    const struct quench_contacts contacts = quench_contacts_of(a->kernel, a->move->seed);
    uint32_t partner;
    if (!pick_partner(a->work, contacts, a->move->spare, &partner))
        return false;
    quench_group_claim(&a->group, partner, offset_of(a, 0, partner), true);
    return true;
}

/* False if the move needs a neighbour and the seed has none. */
QUENCH_INLINE bool start_group(struct attempt *a)
{
    const struct quench_proposal *move = a->move;
    const enum quench_pivot pivot = a->kernel->rules.pivot;
    bool is_offset = pivot == QUENCH_PIVOT_OFFSET && move->is_rotation;
    quench_group_claim(
        &a->group, move->seed,
        is_offset ? seed_offset(move, a->kernel->rules.dimensions) : (quench_point){0}, true);
    return pivot != QUENCH_PIVOT_NEIGHBOUR || !move->is_rotation || add_rotor(a);
}

/* Pairs within the group do not change. In a small one they are too few to look for. */
QUENCH_INLINE struct quench_ignored fellow_members(const struct attempt *a)
{
    const struct quench_roster *roster = &a->group.roster;
    return (struct quench_ignored){a->group.size > 4 ? roster->mark : NULL, roster->stamp + 1};
}

/* Step 2. A member's pairs that interact before or after it has moved alone. */
QUENCH_INLINE struct quench_changes all_pairs(const struct attempt *a, uint32_t member)
{
    struct quench_placement moved;
    float squared = move_virtually(a, member, FORWARD, &moved);
    return quench_find_changes(a->kernel, a->group.roster.member[member], &moved, squared, true,
                               fellow_members(a));
}

/* At least those that interact before. */
QUENCH_INLINE struct quench_changes present_pairs(const struct attempt *a, uint32_t member)
{
    struct quench_kernel *kernel = a->kernel;
    const uint32_t particle = a->group.roster.member[member];
    struct quench_placement moved;
    if (!kernel->remembers) {
        float squared = move_virtually(a, member, FORWARD, &moved);
        return quench_find_changes(kernel, particle, &moved, squared, member == 0,
                                   (struct quench_ignored){0});
    }
    const struct quench_contacts now = quench_contacts_of(kernel, particle);
    if (now.count > 0) {
        float squared = move_virtually(a, member, FORWARD, &moved);
        quench_measure(kernel, particle, &moved, squared, now.partner, now.count,
                       kernel->changes.after);
    }
    return (struct quench_changes){now.partner, now.energy, kernel->changes.after, now.count};
}

/* A pair pre-links with the probability max(0, 1 - exp(-rise / kT)), which is the chance that its
 * rise in energy exceeds a threshold of -kT log(uniform). Returns how many do, members aside. */
QUENCH_INLINE uint32_t test_forward(const struct attempt *a, uint32_t member,
                                    struct quench_changes pairs, bool needs_contact,
                                    uint32_t *claimed)
{
    return choose_resisting(a->kernel, &a->group, a->move->salt, a->group.roster.member[member],
                            pairs, needs_contact, claimed);
}

/* A pre-link becomes a link with the probability min(1, p_reverse / p_forward), which is the chance
 * that the rise under the reverse move exceeds the same threshold. Otherwise it is frustrated. */
QUENCH_INLINE void test_reverse(const struct attempt *a, uint32_t member, uint32_t count)
{
    struct quench_placement moved;
    float squared = move_virtually(a, member, REVERSE, &moved);
    quench_measure(a->kernel, a->group.roster.member[member], &moved, squared, a->work->prelinked,
                   count, a->work->reverse);
}

QUENCH_INLINE void claim(struct attempt *a, uint32_t member, uint32_t verdict)
{
    const uint32_t partner = verdict / 2;
    quench_state_prefetch(&a->kernel->state, partner);
    quench_group_claim(&a->group, partner, offset_of(a, member, partner), verdict % 2);
}

QUENCH_INLINE bool may_move(struct attempt *a, uint32_t size)
{
    double spread = a->group.size > 1 ? quench_group_spread(&a->group, a->move) : 0;
    return quench_damping_may_allow(&a->kernel->rules, a->move, size, spread);
}

/* Step 3a. Only pairs that interact before the move can link. A pre-linked particle joins or the
 * move dies, so it counts towards the size limit at once. True if the group may move. */
QUENCH_INLINE bool grow_or_reject(struct attempt *a, struct quench_changes *pairs)
{
    const struct quench_rules *rules = &a->kernel->rules;
    struct quench_group *group = &a->group;
    if (group->size > 1 && !may_move(a, group->size))
        return false;
    for (uint32_t m = group->size - 1; m < group->size; m++) {
        *pairs = present_pairs(a, m);
        uint32_t claimed = group->claimed, count = test_forward(a, m, *pairs, true, &claimed);
        if (count == 0)
            continue;
        if (!may_move(a, claimed))
            return false;
        test_reverse(a, m, count);
        sort_verdicts(a->work, count);
        for (uint32_t c = 0; c < count; c++)
            claim(a, m, a->work->sorted[c]);
        if (!may_move(a, claimed))
            return false;
    }
    if (group->claimed == 1 && rules->pivot != QUENCH_PIVOT_OFFSET)
        return true; /* a lone particle feels no drag */
    bool is_frustrated = group->claimed > group->size;
    return !is_frustrated &&
           quench_damping_allows(rules, a->move, group->size, quench_group_spread(group, a->move));
}

/* Step 3b. Here the order of the tests matters, so each pair gets a random time: an exponential
 * wait after its member joined, which is the same as always picking an untested pair at random;
 * or, for isotropic order, a uniform time within the member's generation. */
QUENCH_INLINE double time_of_test(const struct attempt *a, uint32_t member, uint32_t partner)
{
    uint32_t draw;
    draw_time(draw, a->move, a->group.roster.member[member], partner);
    double uniform = (draw + 0.5) * 0x1p-32;
    bool is_isotropic = a->kernel->rules.link_order == QUENCH_ORDER_ISOTROPIC;
    return a->work->transits[member].joined + (is_isotropic ? uniform : -log(uniform));
}

/* The inverse: the draws that put a member's test after a time. */
QUENCH_INLINE struct draw_span draws_after(const struct attempt *a, uint32_t member, double time)
{
    const double wait = time - a->work->transits[member].joined;
    if (wait <= 0)
        return (struct draw_span){.is_all = true};
    bool is_isotropic = a->kernel->rules.link_order == QUENCH_ORDER_ISOTROPIC;
    double share = !is_isotropic ? exp(-wait) : wait < 1 ? 1 - wait : 0;
    uint32_t count = (uint32_t)(share * 0x1p32 * (1 - 0x1p-52));
    return (struct draw_span){is_isotropic ? -count : 0, count, false};
}

/* Notes the rises of a member's pairs. */
QUENCH_INLINE struct quench_changes note_pairs(const struct attempt *a, uint32_t member)
{
    struct quench_changes pairs = all_pairs(a, member);
    if (!quench_open_found(a->kernel, member, pairs.count))
        pairs.count = 0;
    store_rises(quench_found_for(a->work, member), pairs);
    a->work->transits[member].end += pairs.count;
    return pairs;
}

/* Finds the pre-links of the members from `first` on, and returns their number.
 *
 * Under a rotation, Ruzicka and Allen (Phys. Rev. E 89, 033307) bar particles that would move more
 * than a diameter, or that lie over a quarter of the box from the pivot. Both tests give the same
 * answer for the reverse move, and members then cannot meet each other's images. */
QUENCH_INLINE uint32_t find_prelinks(const struct attempt *a, uint32_t first, float reach)
{
    uint32_t found = 0, claimed = 0;
    for (uint32_t m = first; m < a->group.size; m++) {
        uint32_t count = test_forward(a, m, note_pairs(a, m), false, &claimed);
        test_reverse(a, m, count);
        found = collect_verdicts(a->kernel, &a->group, a->move, m, count, reach, found);
    }
    return found;
}

/* They wait for their turns. But a whole generation that cannot reach the limit is tested at once,
 * if nothing depends on the offsets, which follow the order. */
QUENCH_INLINE void queue_prelinks(struct attempt *a, uint32_t count, double joined, double limit)
{
    struct quench_virtual_work *work = a->work;
    const struct quench_rules *rules = &a->kernel->rules;
    const bool needs_order = rules->link_order != QUENCH_ORDER_ISOTROPIC || a->move->is_rotation ||
                             rules->damping == QUENCH_STOKES || a->group.size + count > limit;
    for (uint32_t c = 0; needs_order && c < count; c++)
        quench_queue_link(
            work, (struct quench_link){time_of_test(a, work->source[c], work->verdict[c] / 2),
                                       (uint64_t)work->verdict[c] << 32 | work->source[c]});
    for (uint32_t c = 0; !needs_order && c < count; c++) {
        work->transits[a->group.size].joined = joined + 1;
        quench_state_prefetch(&a->kernel->state, work->verdict[c] / 2);
        quench_group_claim(&a->group, work->verdict[c] / 2, (quench_point){0},
                           work->verdict[c] % 2);
    }
}

/* The rise over kT of the pairs across the boundary that were barred, or whose turn came after
 * `ended`: the exponent of Ruzicka and Allen's eq. 2. */
QUENCH_INLINE double forced_rise(const struct attempt *a, uint32_t noted, double ended, float reach)
{
    quench_sums rise = {0};
    for (uint32_t m = 0; m < a->group.size; m++) {
        if (m >= noted)
            note_pairs(a, m);
        rise = add_forced(a->kernel, &a->group, a->move, m, draws_after(a, m, ended), reach, rise);
    }
    return total_of(rise);
}

/* Tests links in their order until none is left or the group passes its limit. A member's pairs are
 * looked at only once their turn may have come. True if the group moves. */
QUENCH_INLINE bool grow_or_force(struct attempt *a, float reach)
{
    const struct quench_rules *rules = &a->kernel->rules;
    struct quench_virtual_work *work = a->work;
    struct quench_group *group = &a->group;
    const double uniform = quench_size_uniform(rules, a->move), largest = rules->max_cluster - 0.5;
    const double limit = 1 / uniform < largest ? 1 / uniform : largest;
    uint32_t noted = group->size - 1; /* a seed that is the pivot stays put, and has no pairs */
    double now = work->transits[noted].joined = work->transits[0].joined = 0;
    work->waiting = work->transits[0].end = 0;
    while (group->size <= limit) {
        const uint32_t first = noted;
        const double joined = work->transits[first].joined;
        if (first < group->size && (work->waiting == 0 || joined <= work->queue[0].time)) {
            noted = group->size;
            queue_prelinks(a, find_prelinks(a, first, reach), joined, limit);
            continue;
        }
        if (work->waiting == 0)
            break;
        const struct quench_link link = quench_next_link(work);
        now = link.time;
        work->transits[group->size].joined =
            rules->link_order == QUENCH_ORDER_ISOTROPIC ? (double)(int64_t)now + 1 : now;
        claim(a, (uint32_t)link.who, (uint32_t)(link.who >> 32));
        if (group->claimed > limit + 1)
            return false; /* there is no room for all the frustrated to join */
    }
    bool is_frustrated = group->claimed > group->size, is_cut_short = group->size > limit;
    if (is_frustrated || !quench_drag_allows(rules, a->move, group))
        return false;
    return !(is_cut_short || a->move->is_rotation) ||
           quench_metropolis(forced_rise(a, noted, is_cut_short ? now : INFINITY, reach),
                             quench_proposal_draw(a->move, QUENCH_DRAW_METROPOLIS));
}

/* Step 4. The last factor of Whitelam et al.'s eq. 17: links have paid for every pair across the
 * boundary but those that go from not interacting to repelling, or back. Returns their rise over
 * kT. Forced failure has paid for those too, and so has pay_ahead. Any overlap counts, even one
 * that rounding has made within the group. */
QUENCH_INLINE double unpaid_rise(const struct attempt *a, uint32_t member,
                                 struct quench_contacts after)
{
    const struct quench_contacts before =
        quench_remembered(a->kernel, a->group.roster.member[member]);
    if (quench_has_overlap(after))
        return INFINITY;
    if (a->kernel->rules.size_limit == QUENCH_LIMIT_FORCES || !a->kernel->remembers)
        return 0;
    return lone_repulsion(a->kernel, &a->group, after, before) -
           lone_repulsion(a->kernel, &a->group, before, after);
}

QUENCH_INLINE bool is_accepted(const struct attempt *a, double rise)
{
    return rise <= 0 ||
           quench_metropolis(rise, quench_proposal_draw(a->move, QUENCH_DRAW_METROPOLIS));
}

/* Where no contacts are remembered, that test needs nothing to be moved. */
static bool pay_ahead(const struct attempt *a)
{
    double rise = 0;
    for (uint32_t m = 0; m < a->group.size && rise < 0.25 * QUENCH_OVERLAP * a->kernel->beta; m++)
        rise += unpaid_change(a->kernel, &a->group, all_pairs(a, m));
    return is_accepted(a, rise);
}

/* Most groups are the seed alone, which can be surveyed before it moves, or has been already. */
QUENCH_INLINE bool move_seed(const struct attempt *a, struct quench_changes pairs)
{
    struct quench_kernel *kernel = a->kernel;
    struct quench_placement to;
    aim(a, 0, &to);
    if (!kernel->remembers) {
        if (!is_accepted(a, unpaid_change(kernel, &a->group, pairs)))
            return false;
        quench_state_place(&kernel->state, a->move->seed, &to);
        return true;
    }
    quench_survey(kernel, a->move->seed, &to, &kernel->trial);
    if (!is_accepted(a, unpaid_rise(a, 0, kernel->trial)))
        return false;
    quench_state_place(&kernel->state, a->move->seed, &to);
    quench_reconnect(kernel, a->move->seed, kernel->trial);
    return true;
}

/* Moves the members, surveys them where they land, and puts them back if the move is rejected. */
static bool move_group(const struct attempt *a)
{
    struct quench_kernel *kernel = a->kernel;
    struct quench_virtual_work *work = a->work;
    const uint32_t *member = a->group.roster.member, size = a->group.size;
    struct quench_placement to;
    for (uint32_t m = size; m-- > 0;) {
        aim(a, m, &to);
        quench_placement_of(&kernel->state, member[m], &work->transits[m].from);
        quench_state_place(&kernel->state, member[m], &to);
    }
    double rise = 0;
    for (uint32_t m = 0; m < size && rise < INFINITY; m++) {
        if (!quench_open_found(kernel, m, kernel->state.list.length[member[m]]))
            return false;
        struct quench_contacts found = quench_found_for(work, m);
        quench_placement_of(&kernel->state, member[m], &to);
        quench_survey(kernel, member[m], &to, &found);
        work->transits[m].end += found.count;
        rise += unpaid_rise(a, m, found);
    }
    bool moves = is_accepted(a, rise);
    for (uint32_t m = 0; m < size; m++)
        if (moves)
            quench_reconnect(kernel, member[m], quench_found_for(work, m));
        else
            quench_state_place(&kernel->state, member[m], &work->transits[m].from);
    return moves;
}

/* For a move that has been accepted already, without new contacts. Only rounding in a rotation
 * could still make hard cores overlap. */
static bool move_accepted(const struct attempt *a)
{
    struct quench_kernel *kernel = a->kernel;
    if (a->move->is_rotation && kernel->state.plan.core > 0) {
        for (uint32_t m = 0; kernel->remembers && m < a->group.size; m++)
            quench_contacts_of(kernel, a->group.roster.member[m]);
        return move_group(a);
    }
    for (uint32_t m = a->group.size; m-- > 0;) {
        struct quench_placement to;
        aim(a, m, &to);
        quench_place_unsurveyed(kernel, a->group.roster.member[m], &to);
    }
    return true;
}

/* The whole move, under each kind of size limit. Both return the size of the group that moved. */
QUENCH_INLINE uint32_t attempt_rejecting(struct quench_kernel *kernel,
                                         const struct quench_proposal *move)
{
    struct attempt a = {kernel, kernel->work, move, quench_group_open(&kernel->work->roster)};
    struct quench_changes pairs = {0};
    if (!start_group(&a) || !grow_or_reject(&a, &pairs))
        return 0;
    if (a.group.size == 1 && kernel->rules.pivot != QUENCH_PIVOT_OFFSET)
        return move_seed(&a, pairs);
    const struct attempt grown = a; /* a copy, so that the other can stay in registers */
    if (move->is_rotation &&
        !is_within(&grown, rotor_reach(&kernel->state.cells, kernel->state.plan.range)))
        return 0;
    bool moves =
        kernel->remembers ? move_group(&grown) : pay_ahead(&grown) && move_accepted(&grown);
    return moves ? grown.group.size : 0;
}

static uint32_t attempt_forcing(struct quench_kernel *kernel, const struct quench_proposal *move)
{
    struct attempt a = {kernel, kernel->work, move, quench_group_open(&kernel->work->roster)};
    const float reach =
        (float)(kernel->state.cells.shortest_side * kernel->state.cells.shortest_side / 16);
    bool moves = start_group(&a) && grow_or_force(&a, reach) &&
                 (!move->is_rotation || is_within(&a, reach)) && move_accepted(&a);
    return moves ? a.group.size : 0;
}

uint32_t QUENCH_ISA_SYMBOL(quench_virtual_move)(struct quench_kernel *kernel,
                                                const struct quench_proposal *move)
{
    return kernel->rules.size_limit == QUENCH_LIMIT_FORCES ? attempt_forcing(kernel, move)
                                                           : attempt_rejecting(kernel, move);
}
