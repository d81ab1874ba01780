/* The capsid engine's moves: its link test, and the carrying-out of what survives. */
#include "mc/capsid/contacts.h"
#include "mc/recruit.h"

struct pass {
    struct capsids *space;
    struct quench_rules rules;
    float temperature;
};

/* A rise in energy exceeds this with the probability max(0, 1 - exp(-rise / T)). */
QUENCH_INLINE float thermal_energy(const struct pass *pass, float uniform)
{
    return -pass->temperature * logf(uniform);
}

QUENCH_INLINE float link_uniform(const struct quench_move *move, uint32_t from, uint32_t to)
{
    uint32_t draw;
    quench_link_draw(draw, move->salt, from, to);
    return ((float)draw + 0.5F) * 0x1p-32F;
}

/* Truncation is symmetric, so the reverse shift undoes this one exactly. */
QUENCH_INLINE void shift_place(const struct capsids *space, quench_point shift, uint64_t place[3])
{
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        place[k] += (uint64_t)(int64_t)(shift[k] * space->per_quantum[k]);
}

/* A member's poses after the move and after its reverse. */
QUENCH_INLINE void move_virtually(const struct capsids *space, const struct quench_move *move,
                                  const struct pose *pose, quench_point offset,
                                  struct pose moved[2])
{
    quench_point shifts[2];
    quench_move_displace(move, offset, &shifts[0], &shifts[1]);
#pragma GCC unroll 2
    for (int way = 0; way < 2; way++) {
        uint64_t quanta[3] = {0, 0, 0};
        shift_place(space, shifts[way], quanta);
        moved[way] = *pose;
        moved[way].at += fixed_point_of(quanta);
    }
    if (!move->is_rotation)
        return;
    /* Rodrigues's formula, for the three vectors at once. */
    const quench_point *arms = pose->arms, axis = move->axis;
    quench_point along = arms[0] * axis[0] + arms[1] * axis[1] + arms[2] * axis[2];
    float sine = 2 * move->sine * move->cosine, versine = 2 * move->sine * move->sine;
#pragma GCC unroll 3
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3, c = (a + 2) % 3;
        quench_point even = arms[a] + (along * axis[a] - arms[a]) * versine;
        quench_point odd = (arms[c] * axis[b] - arms[b] * axis[c]) * sine;
        moved[0].arms[a] = even + odd;
        moved[1].arms[a] = even - odd;
    }
}

QUENCH_INLINE bool is_too_far(const struct capsids *space, const struct quench_move *move,
                              quench_point offset)
{
    return move->is_rotation && quench_point_square(offset) > space->rotor_reach;
}

/* A quench_link_test, with eq. 2 of Whitelam et al. (2009) for the pairs that interact now. */
QUENCH_INLINE void test_links(void *context, const struct quench_move *move,
                              struct quench_group *group, uint32_t member)
{
    const struct pass *pass = context;
    const struct capsids *space = pass->space;
    uint32_t owner = group->roster.member[member], degree = space->degree[owner];
    quench_point offset = group->roster.offset[member];
    if (is_too_far(space, move, offset))
        return;
    const struct contact *contacts = contacts_of(space, owner);
    struct pose moved[2];
    move_virtually(space, move, &space->poses[owner], offset, moved);
    /* Where not even a pair could move, any pre-link ends the attempt, whatever the reverse. */
    bool may_grow = member > 0 || quench_damping_may_allow(&pass->rules, move, 2, 0);
    for (uint32_t slot = 0; slot < degree; slot += PAIRS) {
        uint32_t partners[PAIRS];
#pragma GCC unroll 4
        for (uint32_t p = 0; p < PAIRS; p++)
            partners[p] = contacts[slot + p < degree ? slot + p : slot].partner;
        const struct poses others = listed(space->poses, partners);
        float forward[LANES], reverse[LANES];
        store_floats(forward, pair_energies(&space->law, copies_of(&moved[0]), others));
        store_floats(reverse, may_grow ? pair_energies(&space->law, copies_of(&moved[1]), others)
                                       : all_floats(0));
        for (size_t p = 0; p < PAIRS && slot + p < degree; p++) {
            uint32_t other = partners[p];
            float now = contacts[slot + p].energy;
            float borne = thermal_energy(pass, link_uniform(move, owner, other));
            if (forward[4 * p] - now <= borne)
                continue;
            if (!may_grow) {
                quench_group_claim(group, other, offset, false);
                return;
            }
            quench_point line =
                separation(&space->law, space->poses[owner].at, space->poses[other].at);
            quench_group_claim(group, other, offset + line, reverse[4 * p] - now > borne);
        }
    }
}

/* Turns an orientation by the move's quaternion. The signs go with the factors, because GCC fuses
 * alternating sums and differences of products even under -ffp-contract=off. */
QUENCH_INLINE void turn(const struct quench_move *move, double q[4])
{
    typedef double quaternion __attribute__((vector_size(32)));
    const double sine = move->sine;
    const quaternion same = {q[0], q[1], q[2], q[3]}, by_i = {-q[1], q[0], -q[3], q[2]};
    const quaternion by_j = {-q[2], q[3], q[0], -q[1]}, by_k = {-q[3], -q[2], q[1], q[0]};
    const quaternion p = (same * (double)move->cosine + by_i * (sine * move->axis[0])) +
                         (by_j * (sine * move->axis[1]) + by_k * (sine * move->axis[2]));
    /* One Newton step for 1 / norm, which is within 1e-6 of 1. */
    double scale = 1.5 - 0.5 * ((p[0] * p[0] + p[1] * p[1]) + (p[2] * p[2] + p[3] * p[3]));
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++)
        q[k] = p[k] * scale;
}

/* Carries a body round the pivot. Its nearest image is the right one, as it is not too far. */
static void swing(const struct capsids *space, const struct quench_move *move, fixed_point pivot,
                  struct body *body)
{
    double matrix[3][3], arm[3];
    quench_move_matrix(move, matrix);
    for (int k = 0; k < 3; k++)
        arm[k] = (int32_t)((uint32_t)body->place[k] - pivot[k]) * space->quantum[k];
    for (int k = 0; k < 3; k++) {
        double turned = matrix[k][0] * arm[0] + matrix[k][1] * arm[1] + matrix[k][2] * arm[2];
        double quanta = (turned - arm[k]) * space->per_quantum[k];
        body->place[k] += (uint64_t)(int64_t)(quanta + copysign(0.5, quanta));
    }
}

/* The repulsions in `list` with subunits that are neither in `other` nor in the group, if any. */
QUENCH_INLINE float lone_repulsion(const struct contact *list, size_t count,
                                   const struct contact *other, size_t other_count,
                                   const struct quench_group *group)
{
    float sum = 0;
    for (size_t k = 0; k < count; k++)
        if (list[k].energy > 0 && !holds_partner(other, other_count, list[k].partner) &&
            !(group && quench_group_holds(group, list[k].partner)))
            sum += list[k].energy;
    return sum;
}

/* What the link tests have not paid for: the pairs across the group's boundary that go from not
 * interacting to repelling, or back. It is the last factor of Whitelam et al.'s eq. 17. */
QUENCH_INLINE float unpaid_rise(const struct capsids *space, uint32_t subunit,
                                const struct contact *found, size_t count,
                                const struct quench_group *group)
{
    const struct contact *old = contacts_of(space, subunit);
    return lone_repulsion(found, count, old, space->degree[subunit], group) -
           lone_repulsion(old, space->degree[subunit], found, count, group);
}

QUENCH_INLINE float total_energy(const struct contact *list, size_t count)
{
    float sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += list[k].energy;
    return sum;
}

/* A virtual move has spent its luck on the damping, and needs another number. */
QUENCH_INLINE bool passes_metropolis(const struct pass *pass, const struct quench_move *move,
                                     float rise)
{
    if (rise <= 0)
        return true;
    float uniform = pass->rules.recruits ? (float)quench_move_uniform(move, 0) : move->luck;
    return rise < thermal_energy(pass, uniform);
}

/* A short step brings the anchor along, since the subunit is on its leash there whether it moves
 * or not. A long one is searched for afresh. */
QUENCH_INLINE size_t survey_trial(struct capsids *space, uint32_t subunit, const struct pose *pose)
{
    if (QUENCH_UNLIKELY(!is_on_leash(&space->law, space->nearby.anchor[subunit], pose->at))) {
        if (!is_on_leash(&space->law, pose->at, space->poses[subunit].at))
            return survey(space, pose, space->nearby.scratch,
                          quench_nearby_search(space, subunit, pose->at), 0);
        quench_nearby_anchor(space, subunit, pose->at);
    }
    return survey_nearby(space, subunit, pose, 0);
}

static bool move_seed(const struct pass *pass, const struct quench_move *move)
{
    struct capsids *space = pass->space;
    uint32_t seed = move->seed;
    struct body body = space->bodies[seed];
    struct pose pose = space->poses[seed];
    if (move->is_rotation) {
        turn(move, body.orientation);
        pose = pose_of(&body);
    } else {
        shift_place(space, move->shift, body.place);
        pose.at = fixed_point_of(body.place);
    }
    size_t count = survey_trial(space, seed, &pose);
    float rise = pass->rules.recruits
                     ? unpaid_rise(space, seed, space->found, count, NULL)
                     : total_energy(space->found, count) -
                           total_energy(contacts_of(space, seed), space->degree[seed]);
    if (!passes_metropolis(pass, move, rise))
        return false;
    space->bodies[seed] = body;
    space->poses[seed] = pose;
    leash(space, seed, pose.at);
    reconnect(space, seed, space->found, count);
    return true;
}

static void put_body(struct capsids *space, uint32_t subunit, const struct body *body)
{
    space->bodies[subunit] = *body;
    space->poses[subunit] = pose_of(body);
    leash(space, subunit, space->poses[subunit].at);
}

/* The pairs within the group are measured anew too, so that rounding leaves no stale energy. */
static bool move_group(const struct pass *pass, const struct quench_move *move,
                       const struct quench_group *group)
{
    struct capsids *space = pass->space;
    struct transit *transits = space->transits;
    const uint32_t *member = group->roster.member;
    for (uint32_t m = 0; m < group->size; m++)
        if (is_too_far(space, move, group->roster.offset[m]))
            return false;
    const fixed_point pivot = space->poses[move->seed].at;
    for (uint32_t m = 0; m < group->size; m++) {
        struct body body = transits[m].body = space->bodies[member[m]];
        if (move->is_rotation) {
            swing(space, move, pivot, &body);
            turn(move, body.orientation);
        } else {
            shift_place(space, move->shift, body.place);
        }
        put_body(space, member[m], &body);
    }
    float rise = 0;
    for (size_t m = 0, first = 0; m < group->size; first = transits[m++].end) {
        transits[m].end = survey_nearby(space, member[m], &space->poses[member[m]], first);
        rise += unpaid_rise(space, member[m], space->found + first, transits[m].end - first, group);
    }
    bool is_accepted = passes_metropolis(pass, move, rise);
    for (size_t m = 0, first = 0; m < group->size; first = transits[m++].end)
        if (is_accepted)
            reconnect(space, member[m], space->found + first, transits[m].end - first);
        else
            put_body(space, member[m], &transits[m].body);
    return is_accepted;
}

/* Returns the number of subunits that moved. A rotation's pivot is the seed's centre. */
QUENCH_INLINE uint32_t attempt(struct pass *pass, struct quench_roster *roster,
                               const struct quench_move *move)
{
    if (!pass->rules.recruits || pass->space->degree[move->seed] == 0)
        return move_seed(pass, move);
    struct quench_group group = quench_group_open(roster);
    quench_group_claim(&group, move->seed, (quench_point){0}, true);
    if (!quench_recruit(pass, test_links, &pass->rules, move, &group, 0))
        return 0;
    if (group.size == 1)
        return move_seed(pass, move);
    const struct quench_group grown = group;
    return move_group(pass, move, &grown) ? grown.size : 0;
}

static void run(struct capsids *space, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score)
{
    struct pass pass = {space, *rules, (float)rules->temperature};
    struct quench_batch batch;
    struct quench_roster roster = space->roster; /* a copy can stay in registers */
    while (from < to && !space->is_out_of_memory) {
        QUENCH_ISA_SYMBOL(quench_batch_draw)(&batch, rules, key, space->count, from / QUENCH_BATCH);
        for (unsigned at = from % QUENCH_BATCH; at < QUENCH_BATCH && from < to; at++, from++) {
            const struct quench_move move = quench_move_from(&batch, at, batch.rotations >> at & 1);
            uint32_t moved = attempt(&pass, &roster, &move);
            if (moved)
                quench_score_accept(score, moved);
        }
    }
    space->roster = roster;
}

static void find_contacts(struct capsids *space)
{
    memset(space->degree, 0, space->count * sizeof *space->degree);
    for (uint32_t i = 0; i < space->count && !space->is_out_of_memory; i++) {
        size_t count = survey_nearby(space, i, &space->poses[i], 0);
        reconnect(space, i, space->found, count);
    }
}

const struct capsid_kernel QUENCH_ISA_SYMBOL(quench_capsid_kernel) = {find_contacts, run};
