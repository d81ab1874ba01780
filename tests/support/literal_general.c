#include "support/literal_general.h"

#include "model/interaction.h"
#include "particles/box.h"

enum { MOST = TWIN_MOST_PARTICLES };

struct twin {
    const struct quench_potential *potential;
    const struct quench_rules *rules;
    const struct quench_proposal *move;
    struct quench_frame *frame;
    uint32_t members[MOST], size;
    uint32_t first_mover;   /* 1 if the seed is the pivot and stays put */
    double offset[MOST][3]; /* of each particle from the pivot, along the links */
    double joined[MOST];
    bool is_member[MOST], is_frustrated[MOST];
    bool is_tested[MOST][MOST];
};

static double length_of(const double v[3])
{
    return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

static double width_of(const struct twin *t)
{
    const double *box = t->frame->box;
    return fmin(fmin(box[0], box[1]), t->frame->is_two_dimensional ? INFINITY : box[2]);
}

static void multiply(const double a[4], const double b[4], double product[4])
{
    product[0] = a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
    for (int k = 1; k < 4; k++) {
        int l = k % 3 + 1, m = l % 3 + 1;
        product[k] = a[0] * b[k] + a[k] * b[0] + a[l] * b[m] - a[m] * b[l];
    }
}

/* How the move (way 1), its reverse (-1) or neither (0) shifts and turns a point. */
static void carry(const struct twin *t, const double offset[3], int way, double by[3],
                  double turn[4])
{
    const struct quench_proposal *move = t->move;
    double angle = move->is_rotation ? way * atan2(move->sine, move->cosine) : 0;
    double back[4] = {turn[0] = cos(angle)}, arm[4] = {0}, half[4], swung[4];
    for (int k = 0; k < 3; k++) {
        arm[k + 1] = offset[k];
        back[k + 1] = -(turn[k + 1] = sin(angle) * move->axis[k]);
    }
    multiply(turn, arm, half);
    multiply(half, back, swung);
    for (int k = 0; k < 3; k++)
        by[k] = move->is_rotation ? swung[k + 1] - offset[k] : (double)way * move->shift[k];
}

static void displace(const struct twin *t, uint32_t i, int way)
{
    struct quench_frame *frame = t->frame;
    double by[3], turn[4], turned[4];
    carry(t, t->offset[i], way, by, turn);
    for (int k = 0; k < 3; k++)
        frame->position[i][k] = quench_wrap(frame->position[i][k] + by[k], frame->box[k]);
    if (frame->orientation) {
        multiply(turn, frame->orientation[i], turned);
        memcpy(frame->orientation[i], turned, sizeof turned);
    }
}

/* The energies over kT of all others with particle i, if it alone is moved. */
static void energies(const struct twin *t, uint32_t i, int way, double reduced[MOST])
{
    struct quench_frame *frame = t->frame;
    double position[3], orientation[4];
    memcpy(position, frame->position[i], sizeof position);
    if (frame->orientation)
        memcpy(orientation, frame->orientation[i], sizeof orientation);
    displace(t, i, way);
    for (uint32_t j = 0; j < frame->count; j++)
        reduced[j] =
            j == i ? 0 : quench_pair_energy_in(t->potential, frame, i, j) / t->rules->temperature;
    memcpy(frame->position[i], position, sizeof position);
    if (frame->orientation)
        memcpy(frame->orientation[i], orientation, sizeof orientation);
}

static double pair_uniform(uint32_t salt, uint32_t i, uint32_t j)
{
    uint32_t draw;
    quench_link_draw(draw, salt, i, j);
    return (draw + 0.5) * 0x1p-32;
}

static void offset_via(const struct twin *t, uint32_t i, uint32_t j, double offset[3])
{
    quench_separation(t->frame->box, t->frame->position[i], t->frame->position[j], offset);
    for (int k = 0; k < 3; k++)
        offset[k] += t->offset[i][k];
}

/* Each member's energies before the move, and after it alone has moved either way. */
static double before[MOST][MOST], forward[MOST][MOST], reverse[MOST][MOST];

static void join(struct twin *t, uint32_t j, double time)
{
    t->is_member[t->members[t->size++] = j] = true;
    t->joined[j] = t->rules->link_order == QUENCH_ORDER_ISOTROPIC ? ceil(time) : time;
    memset(t->is_tested[j], 0, sizeof t->is_tested[j]);
    energies(t, j, 0, before[j]);
    energies(t, j, 1, forward[j]);
    energies(t, j, -1, reverse[j]);
}

/* Eqs. 8 to 10 of Haxton et al., with one uniform number. */
static void test_link(struct twin *t, uint32_t i, uint32_t j, double time)
{
    double w = 1 - pair_uniform(t->move->salt, i, j);
    t->is_tested[i][j] = true;
    if (w >= 1 - exp(before[i][j] - forward[i][j]))
        return;
    if (w >= 1 - exp(before[i][j] - reverse[i][j])) {
        t->is_frustrated[j] = true;
        return;
    }
    offset_via(t, i, j, t->offset[j]);
    join(t, j, time);
}

static bool is_barred(const struct twin *t, uint32_t i, uint32_t j)
{
    double offset[3], by[3], turn[4];
    if (!t->move->is_rotation)
        return false;
    offset_via(t, i, j, offset);
    carry(t, offset, 1, by, turn);
    return length_of(by) > 1 || length_of(offset) > width_of(t) / 4;
}

/* Tests the untested pair whose time comes first. False if there is none. */
static bool test_next_link(struct twin *t)
{
    double soonest = INFINITY;
    uint32_t from = 0, to = 0;
    for (uint32_t m = t->first_mover; m < t->size; m++)
        for (uint32_t j = 0, i = t->members[m]; j < t->frame->count; j++) {
            if (t->is_member[j] || t->is_tested[i][j] || (before[i][j] == 0 && forward[i][j] == 0))
                continue;
            double u = pair_uniform(t->move->salt ^ t->move->spare ^ 0x5BD1E995U, i, j);
            double time =
                t->joined[i] + (t->rules->link_order == QUENCH_ORDER_ISOTROPIC ? u : -log(u));
            if (time < soonest && !is_barred(t, i, j))
                soonest = time, from = i, to = j;
        }
    if (soonest < INFINITY)
        test_link(t, from, to, soonest);
    return soonest < INFINITY;
}

/* The factor D, from eq. 11 of Haxton et al. for Stokes' law. */
static double drag(const struct twin *t)
{
    const struct quench_proposal *move = t->move;
    double n = t->size, centre[3] = {0}, spread = 0;
    for (uint32_t m = 0; m < t->size && !move->is_rotation; m++)
        for (int k = 0; k < 3; k++)
            centre[k] += t->offset[t->members[m]][k] / n;
    for (uint32_t m = 0; m < t->size; m++) {
        double arm[3], along = 0;
        for (int k = 0; k < 3; k++)
            along += (arm[k] = t->offset[t->members[m]][k] - centre[k]) * move->axis[k];
        spread += pow(length_of(arm), 2) - along * along;
    }
    switch (t->rules->damping) {
    case QUENCH_STOKES:
        return pow(0.5 / sqrt(0.25 + 2.5 * spread / n), move->is_rotation ? 3 : 1);
    case QUENCH_FREE_DRAINING:
        return move->is_rotation ? 0.1 / (0.1 * n + spread) : 1 / n;
    case QUENCH_POWER_LAW:
        return pow(n, -t->rules->damping_exponent);
    default:
        return 1;
    }
}

/* False if the seed has no neighbour to swing round. */
static bool start_group(struct twin *t)
{
    const struct quench_proposal *move = t->move;
    double *offset = memset(t->offset[move->seed], 0, sizeof *t->offset);
    if (move->is_rotation && t->rules->recruits && t->rules->pivot == QUENCH_PIVOT_OFFSET) {
        double x = 1, y = 1, length = quench_proposal_draw(move, 2); /* Marsaglia's direction */
        for (uint32_t number = 3; x * x + y * y >= 1; number += 2) {
            x = 2 * quench_proposal_draw(move, number) - 1;
            y = 2 * quench_proposal_draw(move, number + 1) - 1;
        }
        offset[0] = length * 2 * x * sqrt(1 - x * x - y * y);
        offset[1] = length * 2 * y * sqrt(1 - x * x - y * y);
        offset[2] = length * (1 - 2 * (x * x + y * y));
        if (t->frame->is_two_dimensional) {
            offset[0] = length * cos(atan2(y, x));
            offset[1] = length * sin(atan2(y, x));
            offset[2] = 0;
        }
    }
    join(t, move->seed, 0);
    t->first_mover =
        move->is_rotation && t->rules->recruits && t->rules->pivot == QUENCH_PIVOT_NEIGHBOUR;
    uint32_t partners[MOST], count = 0;
    for (uint32_t j = 0; j < t->frame->count; j++)
        if (before[move->seed][j] != 0)
            partners[count++] = j;
    if (t->first_mover && count > 0) {
        uint32_t partner = partners[(uint32_t)(move->spare * 0x1p-32 * count)];
        offset_via(t, move->seed, partner, t->offset[partner]);
        join(t, partner, 0);
    }
    return t->size > t->first_mover;
}

static bool group_moves(struct twin *t)
{
    const struct quench_rules *rules = t->rules;
    const bool forces = rules->size_limit == QUENCH_LIMIT_FORCES;
    const double limit = (1 + t->first_mover) / (double)t->move->uniform;
    if (forces)
        while (t->size <= limit && t->size < rules->max_cluster && test_next_link(t))
            continue;
    for (uint32_t m = t->first_mover; !forces && m < t->size && t->size <= limit; m++)
        for (uint32_t j = 0; j < t->frame->count; j++)
            if (!t->is_member[j] && before[t->members[m]][j] != 0)
                test_link(t, t->members[m], j, 0);
    if (t->size > rules->max_cluster ||
        (forces ? quench_proposal_draw(t->move, 1) : t->size / limit) > drag(t))
        return false;
    double side = width_of(t), rise = 0;
    double reach = forces ? side / 4 : (side - t->potential->range) / 2;
    for (uint32_t m = t->first_mover; m < t->size; m++) {
        uint32_t i = t->members[m];
        if (t->move->is_rotation && length_of(t->offset[i]) > reach)
            return false;
        for (uint32_t j = 0; j < t->frame->count; j++) {
            double now = before[i][j], then = forward[i][j];
            if (t->is_member[j])
                continue;
            if (t->is_frustrated[j])
                return false;
            if (forces ? !t->is_tested[i][j] : (now == 0 && then > 0) || (now > 0 && then == 0))
                rise += then - now;
        }
    }
    return quench_proposal_draw(t->move, 0) < exp(-rise);
}

static bool seed_moves(const struct twin *t)
{
    double rise = 0;
    for (uint32_t j = 0; j < t->frame->count; j++)
        rise += forward[t->move->seed][j] - before[t->move->seed][j];
    return t->move->uniform <= exp(-rise);
}

/* To any point, and any orientation by Shoemake's rule. */
static bool jump(struct twin *t)
{
    struct quench_frame *frame = t->frame;
    const uint32_t i = t->move->seed;
    double u[6], position[3], orientation[4], rise = 0;
    for (uint32_t k = 0; k < 6; k++)
        u[k] = quench_proposal_draw(t->move, 2 + k);
    energies(t, i, 0, before[i]);
    memcpy(position, frame->position[i], sizeof position);
    for (int k = 0; k < (frame->is_two_dimensional ? 2 : 3); k++)
        frame->position[i][k] = fmod(position[k] + (u[k] + 0.5) * frame->box[k], frame->box[k]);
    if (frame->orientation) {
        double b = frame->is_two_dimensional ? 0 : sqrt(u[3]), a = sqrt(1 - b * b);
        const double turned[4] = {a * cos(2 * M_PI * u[4]), b * cos(2 * M_PI * u[5]),
                                  b * sin(2 * M_PI * u[5]), a * sin(2 * M_PI * u[4])};
        memcpy(orientation, frame->orientation[i], sizeof orientation);
        memcpy(frame->orientation[i], turned, sizeof turned);
    }
    energies(t, i, 0, forward[i]);
    for (uint32_t j = 0; j < frame->count; j++)
        rise += forward[i][j] - before[i][j];
    if (t->move->uniform <= exp(-rise))
        return true;
    memcpy(frame->position[i], position, sizeof position);
    if (frame->orientation)
        memcpy(frame->orientation[i], orientation, sizeof orientation);
    return false;
}

uint32_t twin_attempt(const struct quench_potential *potential, const struct quench_rules *rules,
                      const struct quench_proposal *move, struct quench_frame *frame)
{
    static struct twin t;
    t.potential = potential, t.rules = rules, t.move = move, t.frame = frame, t.size = 0;
    if (quench_proposal_draw(move, QUENCH_DRAW_KIND) < rules->jumps)
        return jump(&t);
    memset(t.is_member, 0, sizeof t.is_member);
    memset(t.is_frustrated, 0, sizeof t.is_frustrated);
    if (!start_group(&t) || !(rules->recruits ? group_moves(&t) : seed_moves(&t)))
        return 0;
    for (uint32_t m = 0; m < t.size; m++)
        displace(&t, t.members[m], 1);
    return t.size;
}
