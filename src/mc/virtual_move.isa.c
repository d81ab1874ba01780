/* Virtual-move Monte Carlo for any interaction, in the order of the papers' steps:
 *
 *   1. Pick a seed, and a translation or a rotation.
 *   2. Move a member virtually, forward and in reverse, and link the neighbours that resist.
 *   3. Repeat that for all who join. A group that outgrows its size limit is either
 *      a. rejected: the appendix of Whitelam et al. (2009), section 5.1 of Haxton et al. (2015); or
 *      b. cut short by forcing links to fail: section 2.2 of Ruzicka and Allen (2015).
 *   4. Move the group, if the pairs that no link has paid for pass the Metropolis test.
 *
 * damping.h has the size limit and the drag, group.h the list of members, and virtual_lanes.h the
 * vector code. */
#include "mc/damping.h"
#include "mc/virtual_lanes.h"

struct attempt {
    struct quench_kernel *kernel;
    struct quench_virtual_work *work;
    const struct quench_proposal *move;
    struct quench_group group;
};

enum { FORWARD = 1, REVERSE = -1 };

/* Where a member's partner is, as seen from the pivot along the links. */
QUENCH_INLINE quench_point offset_of(const struct attempt *a, uint32_t member, uint32_t partner)
{
    const struct quench_cell_list *cells = &a->kernel->state.cells;
    const int64_t *from = cells->spheres[a->group.roster.member[member]].at;
    const int64_t *to = cells->spheres[partner].at;
    return a->group.roster.offset[member] +
           (quench_point){(float)fixed_difference(cells, from[0], to[0], 0),
                          (float)fixed_difference(cells, from[1], to[1], 1),
                          (float)fixed_difference(cells, from[2], to[2], 2), 0} *
               a->kernel->state.particles.quantum_float;
}

/* Step 1. The seed as seen from an offset pivot: a uniform length up to 1, in a random direction.
 * Only the length enters the odds, and a rotation keeps it. */
static quench_point seed_offset(const struct quench_proposal *move, int dimensions)
{
    for (uint32_t number = QUENCH_DRAW_FREE + 1;; number += 2) {
        double x = 2 * quench_proposal_draw(move, number) - 1;
        double y = 2 * quench_proposal_draw(move, number + 1) - 1;
        double squared = x * x + y * y, scale = 2 * sqrt(fabs(1 - squared));
        if (squared >= 1)
            continue;
        double z = dimensions == 2 ? 0 : 1 - 2 * squared;
        scale = dimensions == 2 ? 1 / sqrt(squared) : scale;
        return (quench_point){(float)(x * scale), (float)(y * scale), (float)z} *
               (float)quench_proposal_draw(move, QUENCH_DRAW_FREE);
    }
}

/* Haxton et al. rotate about the seed, which stays put, and start with one of its contacts. */
QUENCH_INLINE bool add_rotor(struct attempt *a)
{
    const struct quench_contacts contacts = quench_contacts_of(a->kernel, a->move->seed);
    uint32_t *chosen = a->work->chosen, count = 0;
    for (uint32_t n = 0; n < contacts.count; n++) {
        chosen[count] = n;
        count += contacts.energy[n] != 0;
    }
    if (count == 0)
        return false;
    quench_sort_by_partner(chosen, count, contacts.partner);
    uint32_t partner = contacts.partner[chosen[(uint64_t)a->move->spare * count >> 32]];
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

/* Step 2. A member after the move or its reverse, in single precision. Returns the square of how
 * far it has gone. */
QUENCH_INLINE float move_virtually(const struct attempt *a, uint32_t member, int way,
                                   struct quench_placement *moved)
{
    const struct quench_state *state = &a->kernel->state;
    const struct quench_proposal *move = a->move;
    quench_point there = {0}, back;
    quench_placement_of(state, a->group.roster.member[member], moved);
    if (!move->is_rotation || member > 0 || a->kernel->rules.pivot == QUENCH_PIVOT_OFFSET) {
        quench_proposal_displace(move, a->group.roster.offset[member], &there, &back);
        quench_placement_shift(state, way == FORWARD ? there : back, moved);
    }
    if (move->is_rotation && state->particles.poses)
        quench_proposal_turn_axes(move, (float)way, moved->pose.axes);
    return quench_point_square(there);
}

/* Its energies there with some of its neighbours. */
QUENCH_INLINE void virtual_energies(const struct attempt *a, uint32_t member, int way,
                                    const uint32_t *partner, uint32_t count, float *energies)
{
    struct quench_kernel *kernel = a->kernel;
    struct quench_placement moved;
    float squared = move_virtually(a, member, way, &moved);
    quench_measure(kernel, a->group.roster.member[member], &moved, squared, partner, count,
                   energies);
}

/* A pair pre-links with the probability max(0, 1 - exp(-rise / kT)), which is the chance that its
 * rise in energy exceeds a threshold of -kT log(uniform). Returns how many do. */
QUENCH_INLINE uint32_t test_forward(const struct attempt *a, uint32_t member,
                                    struct member_pairs pairs, bool needs_contact)
{
    return choose_resisting(a->kernel, &a->group, a->move->salt, a->group.roster.member[member],
                            pairs, needs_contact);
}

/* A pre-link becomes a link with the probability min(1, p_reverse / p_forward), which is the chance
 * that the rise under the reverse move exceeds the same threshold. Otherwise it is frustrated. */
QUENCH_INLINE void test_reverse(const struct attempt *a, uint32_t member, struct member_pairs pairs,
                                uint32_t count)
{
    struct quench_virtual_work *work = a->work;
    quench_sort_by_partner(work->chosen, count, pairs.partner);
    for (uint32_t c = 0; c < count; c++)
        work->prelinked[c] = pairs.partner[work->chosen[c]];
    virtual_energies(a, member, REVERSE, work->prelinked, count, work->reverse);
}

QUENCH_INLINE bool is_linked(const struct attempt *a, struct member_pairs pairs, uint32_t c)
{
    uint32_t n = a->work->chosen[c];
    return a->work->reverse[c] - pairs.before[n] > a->work->threshold[n];
}

/* Step 3a. Only pairs that interact before the move can link. A pre-linked particle joins or the
 * move dies, so it counts towards the size limit at once. True if the group may move. */
QUENCH_INLINE bool grow_or_reject(struct attempt *a)
{
    const struct quench_rules *rules = &a->kernel->rules;
    struct quench_group *group = &a->group;
    const bool may_grow = quench_damping_may_allow(rules, a->move, 2, 0);
    for (uint32_t m = group->size - 1; m < group->size; m++) {
        const struct quench_contacts now = quench_contacts_of(a->kernel, group->roster.member[m]);
        if (now.count == 0)
            continue;
        const struct member_pairs pairs = {now.partner, now.energy, a->work->after, now.count};
        virtual_energies(a, m, FORWARD, pairs.partner, pairs.count, a->work->after);
        uint32_t count = test_forward(a, m, pairs, true);
        if (count == 0)
            continue;
        if (!may_grow || !quench_damping_may_allow(rules, a->move, group->size + count, 0))
            return false;
        test_reverse(a, m, pairs, count);
        for (uint32_t c = 0; c < count; c++)
            quench_group_claim(group, a->work->prelinked[c], offset_of(a, m, a->work->prelinked[c]),
                               is_linked(a, pairs, c));
        if (!quench_damping_may_allow(rules, a->move, group->claimed,
                                      quench_group_spread(group, a->move)))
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
    quench_link_draw(draw, a->move->salt ^ a->move->spare ^ 0x5BD1E995U,
                     a->group.roster.member[member], partner);
    double uniform = (draw + 0.5) * 0x1p-32;
    bool is_isotropic = a->kernel->rules.link_order == QUENCH_ORDER_ISOTROPIC;
    return a->work->transits[member].joined + (is_isotropic ? uniform : -log(uniform));
}

/* Under a rotation, Ruzicka and Allen (Phys. Rev. E 89, 033307) never test particles that would
 * move more than a diameter, or that lie over a quarter of the box from the pivot. Both tests give
 * the same answer for the reverse move, and members then cannot meet each other's images. */
QUENCH_INLINE bool is_barred(const struct attempt *a, quench_point offset, float reach)
{
    quench_point there, back;
    quench_proposal_displace(a->move, offset, &there, &back);
    return a->move->is_rotation &
           ((quench_point_square(there) > 1) | (quench_point_square(offset) > reach));
}

/* Notes the newest member's pairs that interact before or after the move, and queues their
 * pre-links. */
static void list_pairs(struct attempt *a, double now, float reach)
{
    struct quench_kernel *kernel = a->kernel;
    struct quench_virtual_work *work = a->work;
    const uint32_t m = a->group.size - 1, particle = a->group.roster.member[m];
    struct quench_placement here, there;
    quench_placement_of(&kernel->state, particle, &here);
    float squared = move_virtually(a, m, FORWARD, &there);
    struct quench_neighbours near = quench_near_either(kernel, particle, &here, &there);
    work->transits[m].joined = kernel->rules.link_order == QUENCH_ORDER_ISOTROPIC ? ceil(now) : now;
    if (!quench_open_found(kernel, m, near.count))
        return;
    struct quench_contacts found = quench_found_for(work, m);
    work->transits[m].end += found.count =
        kernel->screen(&kernel->system->potential, &near, found.partner);
    if (found.count == 0)
        return;
    quench_measure(kernel, particle, &here, squared, found.partner, found.count, work->before);
    quench_measure(kernel, particle, &there, squared, found.partner, found.count, work->after);
    const struct member_pairs pairs = {found.partner, work->before, work->after, found.count};
    store_rises(found.energy, pairs);

    uint32_t count = test_forward(a, m, pairs, false);
    if (count > 0)
        test_reverse(a, m, pairs, count);
    for (uint32_t c = 0; c < count; c++) {
        uint32_t partner = work->prelinked[c];
        quench_point offset = offset_of(a, m, partner);
        if (!is_barred(a, offset, reach))
            quench_queue_link(work, (struct quench_link){offset, time_of_test(a, m, partner),
                                                         partner, is_linked(a, pairs, c)});
    }
}

/* The rise over kT of the pairs across the boundary that were barred, or whose turn came after
 * `ended`: the exponent of Ruzicka and Allen's eq. 2. */
static double forced_rise(const struct attempt *a, double ended, float reach)
{
    double rise = 0;
    for (uint32_t m = 0; m < a->group.size; m++) {
        const struct quench_contacts pairs = quench_found_for(a->work, m);
        uint32_t *outside = a->work->chosen, count = 0;
        for (uint32_t n = 0; n < pairs.count; n++) {
            outside[count] = n;
            count += !quench_group_holds(&a->group, pairs.partner[n]);
        }
        for (uint32_t c = 0; c < count; c++) {
            uint32_t partner = pairs.partner[outside[c]];
            bool is_forced = ended < INFINITY && time_of_test(a, m, partner) > ended;
            if (a->move->is_rotation)
                is_forced |= is_barred(a, offset_of(a, m, partner), reach);
            rise += quench_reduced(a->kernel, pairs.energy[outside[c]] * (float)is_forced);
        }
    }
    return rise;
}

/* Tests links in their order until none is left or the group passes its limit. True if it moves. */
static bool grow_or_force(struct attempt *a, float reach)
{
    const struct quench_rules *rules = &a->kernel->rules;
    struct quench_group *group = &a->group;
    const double limit = fmin(1 / quench_size_uniform(rules, a->move), rules->max_cluster - 0.5);
    double now = 0;
    a->work->waiting = a->work->transits[0].end = 0;
    list_pairs(a, now, reach);
    while (a->work->waiting > 0 && group->size <= limit) {
        const struct quench_link link = quench_next_link(a->work);
        uint32_t size = group->size;
        now = link.time;
        quench_group_claim(group, link.partner, link.offset, link.joins);
        if (group->size > size)
            list_pairs(a, now, reach);
    }
    bool is_frustrated = group->claimed > group->size, is_cut_short = group->size > limit;
    if (is_frustrated || !quench_drag_allows(rules, a->move, group))
        return false;
    return !(is_cut_short || a->move->is_rotation) ||
           quench_metropolis(forced_rise(a, is_cut_short ? now : INFINITY, reach),
                             quench_proposal_draw(a->move, QUENCH_DRAW_METROPOLIS));
}

/* Step 4. A member's placement after the move, in full precision, so that groups keep their
 * shape. The seed must not have moved yet. */
QUENCH_INLINE void aim(const struct attempt *a, uint32_t member, struct quench_placement *to)
{
    const struct quench_state *state = &a->kernel->state;
    const struct quench_proposal *move = a->move;
    quench_placement_of(state, a->group.roster.member[member], to);
    if (!move->is_rotation) {
        quench_placement_shift(state, move->shift, to);
        return;
    }
    if (member > 0 || a->kernel->rules.pivot == QUENCH_PIVOT_OFFSET) {
        struct quench_placement pivot;
        double matrix[3][3];
        quench_placement_of(state, move->seed, &pivot);
        quench_placement_shift(state, -a->group.roster.offset[0], &pivot);
        quench_proposal_matrix(move, matrix);
        fixed_rotate(&state->cells, matrix, pivot.at, to->at, to->at);
        quench_placement_locate(to);
    }
    if (state->particles.poses)
        quench_placement_turn(state, move->axis, move->cosine, move->sine, to);
}

/* The last factor of Whitelam et al.'s eq. 17: links have paid for every pair across the boundary
 * but those that go from not interacting to repelling, or back. Returns their rise over kT. Forced
 * failure has paid for those too. Any overlap counts, even one that rounding has made within the
 * group. */
QUENCH_INLINE double unpaid_rise(const struct attempt *a, uint32_t member,
                                 struct quench_contacts after)
{
    const struct quench_contacts before =
        quench_remembered(a->kernel, a->group.roster.member[member]);
    if (has_overlap(after))
        return INFINITY;
    if (a->kernel->rules.size_limit == QUENCH_LIMIT_FORCES)
        return 0;
    return lone_repulsion(a->kernel, &a->group, after, before) -
           lone_repulsion(a->kernel, &a->group, before, after);
}

QUENCH_INLINE bool is_accepted(const struct attempt *a, double rise)
{
    return rise <= 0 ||
           quench_metropolis(rise, quench_proposal_draw(a->move, QUENCH_DRAW_METROPOLIS));
}

/* Most groups are the seed alone, which can be surveyed before it moves. */
QUENCH_INLINE bool move_seed(const struct attempt *a)
{
    struct quench_kernel *kernel = a->kernel;
    struct quench_placement to;
    aim(a, 0, &to);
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

/* Forced failure has accepted the move already, and has kept no contacts. Only rounding in a
 * rotation could still make hard cores overlap. */
static bool move_forced(const struct attempt *a)
{
    struct quench_kernel *kernel = a->kernel;
    if (a->move->is_rotation && kernel->state.plan.core > 0) {
        for (uint32_t m = 0; m < a->group.size; m++)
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

/* Whether all members of a rotating group are within a squared distance of the pivot. */
QUENCH_INLINE bool is_within(const struct attempt *a, double reach)
{
    for (uint32_t m = 0; m < a->group.size; m++)
        if (quench_point_square(a->group.roster.offset[m]) > reach)
            return false;
    return true;
}

/* The whole move, under each kind of size limit. Both return the size of the group that moved. */
QUENCH_INLINE uint32_t attempt_rejecting(struct quench_kernel *kernel,
                                         const struct quench_proposal *move)
{
    struct attempt a = {kernel, kernel->work, move, quench_group_open(&kernel->work->roster)};
    if (!start_group(&a) || !grow_or_reject(&a))
        return 0;
    if (a.group.size == 1 && kernel->rules.pivot != QUENCH_PIVOT_OFFSET)
        return move_seed(&a);
    const struct attempt grown = a; /* a copy, so that the other can stay in registers */
    if (move->is_rotation &&
        !is_within(&grown, rotor_reach(&kernel->state.cells, kernel->state.plan.range)))
        return 0;
    return move_group(&grown) ? grown.group.size : 0;
}

static uint32_t attempt_forcing(struct quench_kernel *kernel, const struct quench_proposal *move)
{
    struct attempt a = {kernel, kernel->work, move, quench_group_open(&kernel->work->roster)};
    const float reach =
        (float)(kernel->state.cells.shortest_side * kernel->state.cells.shortest_side / 16);
    bool moves = start_group(&a) && grow_or_force(&a, reach) &&
                 (!move->is_rotation || is_within(&a, reach)) && move_forced(&a);
    return moves ? a.group.size : 0;
}

uint32_t QUENCH_ISA_SYMBOL(quench_virtual_move)(struct quench_kernel *kernel,
                                                const struct quench_proposal *move)
{
    return kernel->rules.size_limit == QUENCH_LIMIT_FORCES ? attempt_forcing(kernel, move)
                                                           : attempt_rejecting(kernel, move);
}
