/* The fast path for the lattice gas: moves of one site, by one particle or by a recruited group. */
#include <stdlib.h>

#include "core/error.h"
#include "mc/engine.h"
#include "mc/recruit.h"
#include "model/lattice_gas.h"

/* Direction d is opposite to d ^ 1. */
enum { DIRECTIONS = 4 };
static const int STEPS[DIRECTIONS][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};

struct lattice_site {
    uint16_t x, y;
};

struct lattice {
    uint32_t count, side;
    struct lattice_site *site;
    uint32_t *tenant;     /* of each site, row by row: its particle plus 1, or 0 */
    int64_t (*travel)[2]; /* since the start */
    struct quench_roster roster;
    struct quench_frame pattern;
    quench_batch_drawer *draw;
    /* By the seed's links, a bit a direction: no group moves on a higher uniform number. */
    float most_uniform[1 << DIRECTIONS];
    /* At the present temperature: */
    uint32_t holds_below;            /* 2^32 times the chance that a stretched bond links */
    float boltzmann[DIRECTIONS + 1]; /* by the bonds that are lost */
};

QUENCH_INLINE uint32_t *tenant_of(const struct lattice *lattice, struct lattice_site site)
{
    return &lattice->tenant[site.y * lattice->side + site.x];
}

QUENCH_INLINE uint16_t wrapped(const struct lattice *lattice, int coordinate)
{
    int side = (int)lattice->side;
    return (uint16_t)(coordinate + (side & -(coordinate < 0)) - (side & -(coordinate == side)));
}

QUENCH_INLINE struct lattice_site beside(const struct lattice *lattice, struct lattice_site site,
                                         unsigned way)
{
    return (struct lattice_site){wrapped(lattice, site.x + STEPS[way][0]),
                                 wrapped(lattice, site.y + STEPS[way][1])};
}

/* Fills in the tenants of the four sites around, and returns a bit for each that is taken. */
QUENCH_INLINE unsigned look_around(const struct lattice *lattice, struct lattice_site site,
                                   uint32_t tenants[DIRECTIONS])
{
    unsigned taken = 0;
#pragma GCC unroll 4
    for (unsigned way = 0; way < DIRECTIONS; way++) {
        tenants[way] = *tenant_of(lattice, beside(lattice, site, way));
        taken |= (unsigned)(tenants[way] != 0) << way;
    }
    return taken;
}

QUENCH_INLINE int bond_count(const struct lattice *lattice, struct lattice_site site)
{
    uint32_t tenants[DIRECTIONS];
    look_around(lattice, site, tenants);
    return !!tenants[0] + !!tenants[1] + !!tenants[2] + !!tenants[3];
}

QUENCH_INLINE unsigned direction_of(uint32_t spare)
{
    return spare >> 30;
}

QUENCH_INLINE quench_point vector_of(unsigned way)
{
    return (quench_point){(float)STEPS[way][0], (float)STEPS[way][1], 0, 0};
}

/* The caller has emptied the old site. */
QUENCH_INLINE void step(struct lattice *lattice, uint32_t particle, unsigned way)
{
    lattice->site[particle] = beside(lattice, lattice->site[particle], way);
    *tenant_of(lattice, lattice->site[particle]) = particle + 1;
    for (int k = 0; k < 2; k++)
        lattice->travel[particle][k] += STEPS[way][k];
}

/* A bit for each bond whose draw says that it links if it is stretched. */
QUENCH_INLINE unsigned holding(const struct lattice *lattice, uint32_t salt, uint32_t owner,
                               const uint32_t tenants[DIRECTIONS])
{
    unsigned holds = 0;
#pragma GCC unroll 4
    for (unsigned way = 0; way < DIRECTIONS; way++) {
        uint32_t draw;
        quench_link_draw(draw, salt, owner, tenants[way] - 1);
        holds |= (unsigned)(draw < lattice->holds_below) << way;
    }
    return holds;
}

/* A quench_link_test. A step lands on the neighbour ahead, which always links, and parts from the
 * other three. */
QUENCH_INLINE void test_links(void *state, const struct quench_proposal *move,
                              struct quench_group *group, uint32_t member)
{
    const struct lattice *lattice = state;
    uint32_t owner = group->roster.member[member], tenants[DIRECTIONS];
    unsigned ahead = direction_of(move->spare);
    unsigned taken = look_around(lattice, lattice->site[owner], tenants);
    unsigned holds = holding(lattice, move->salt, owner, tenants);
    unsigned reverse = holds | 1U << (ahead ^ 1);
    for (unsigned forward = taken & (holds | 1U << ahead); forward; forward &= forward - 1) {
        unsigned way = (unsigned)__builtin_ctz(forward);
        quench_group_claim(group, tenants[way] - 1, group->roster.offset[member] + vector_of(way),
                           reverse >> way & 1);
    }
}

/* Whoever stands ahead of a member has joined, so no move that survives makes an overlap. */
static void attempt_group(struct lattice *lattice, const struct quench_rules *rules,
                          const struct quench_batch *batch, unsigned at, struct quench_score *score)
{
    struct quench_proposal move = quench_proposal_from(batch, at, false);
    unsigned way = direction_of(move.spare);
    move.axis = move.shift = vector_of(way);
    struct quench_group group = quench_group_open(&lattice->roster);
    quench_group_claim(&group, move.seed, (quench_point){0}, true);
    if (!quench_recruit(lattice, test_links, rules, &move, &group, 0))
        return;
    for (uint32_t m = 0; m < group.size; m++)
        *tenant_of(lattice, lattice->site[group.roster.member[m]]) = 0;
    for (uint32_t m = 0; m < group.size; m++)
        step(lattice, group.roster.member[m], way);
    quench_score_accept(score, group.size);
}

/* The seed's own links settle most attempts: there are none, or too many for its uniform number. */
QUENCH_INLINE void attempt_virtual(struct lattice *lattice, const struct quench_rules *rules,
                                   const struct quench_batch *batch, unsigned at,
                                   struct quench_score *score)
{
    uint32_t seed = batch->seed[at], tenants[DIRECTIONS];
    unsigned way = direction_of(batch->spare[at]);
    unsigned links = look_around(lattice, lattice->site[seed], tenants) &
                     (holding(lattice, batch->salt[at], seed, tenants) | 1U << way);
    if (batch->uniform[at] > lattice->most_uniform[links])
        return;
    if (links) {
        attempt_group(lattice, rules, batch, at, score);
        return;
    }
    *tenant_of(lattice, lattice->site[seed]) = 0;
    step(lattice, seed, way);
    quench_score_accept(score, 1);
}

QUENCH_INLINE void attempt_single(struct lattice *lattice, const struct quench_batch *batch,
                                  unsigned at, struct quench_score *score)
{
    uint32_t seed = batch->seed[at];
    unsigned way = direction_of(batch->spare[at]);
    struct lattice_site from = lattice->site[seed], to = beside(lattice, from, way);
    if (*tenant_of(lattice, to))
        return;
    int loss = bond_count(lattice, from) - (bond_count(lattice, to) - 1);
    if (batch->uniform[at] > lattice->boltzmann[loss > 0 ? loss : 0])
        return;
    *tenant_of(lattice, from) = 0;
    step(lattice, seed, way);
    quench_score_accept(score, 1);
}

/* To any site, with the Metropolis test. False if the attempt is not a jump. */
__attribute__((noinline)) static bool attempt_jump(struct lattice *lattice,
                                                   const struct quench_rules *rules,
                                                   const struct quench_batch *batch, unsigned at,
                                                   struct quench_score *score)
{
    const struct quench_proposal move = quench_proposal_from(batch, at, false);
    if (quench_proposal_draw(&move, QUENCH_DRAW_KIND) >= rules->jumps)
        return false;
    const struct lattice_site from = lattice->site[move.seed];
    const struct lattice_site to = {
        (uint16_t)(quench_proposal_draw(&move, QUENCH_DRAW_FREE) * lattice->side),
        (uint16_t)(quench_proposal_draw(&move, QUENCH_DRAW_FREE + 1) * lattice->side)};
    if (*tenant_of(lattice, to))
        return true;
    *tenant_of(lattice, from) = 0;
    int loss = bond_count(lattice, from) - bond_count(lattice, to);
    if (move.uniform <= lattice->boltzmann[loss > 0 ? loss : 0]) {
        lattice->site[move.seed] = to;
        lattice->travel[move.seed][0] += to.x - from.x;
        lattice->travel[move.seed][1] += to.y - from.y;
        quench_score_accept(score, 1);
    }
    *tenant_of(lattice, lattice->site[move.seed]) = move.seed + 1;
    return true;
}

static int run(void *state, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error)
{
    (void)error;
    struct lattice *lattice = state;
    double holds = -expm1(-1 / rules->temperature);
    lattice->holds_below = (uint32_t)fmin(holds * 0x1p32 + 0.5, UINT32_MAX);
    for (int loss = 0; loss <= DIRECTIONS; loss++)
        lattice->boltzmann[loss] = (float)exp(-loss / rules->temperature);
    const bool has_jumps = rules->jumps > 0;
    struct quench_batch batch;
    while (from < to) {
        lattice->draw(&batch, rules, key, lattice->count, from / QUENCH_BATCH);
        for (unsigned at = from % QUENCH_BATCH; at < QUENCH_BATCH && from < to; at++, from++) {
            if (QUENCH_UNLIKELY(has_jumps) && attempt_jump(lattice, rules, &batch, at, score))
                continue;
            if (rules->recruits)
                attempt_virtual(lattice, rules, &batch, at, score);
            else
                attempt_single(lattice, &batch, at, score);
        }
    }
    return QUENCH_OK;
}

static int settle(struct lattice *lattice, struct quench_error *error)
{
    memset(lattice->tenant, 0, (size_t)lattice->side * lattice->side * sizeof *lattice->tenant);
    for (uint32_t i = 0; i < lattice->count; i++) {
        int64_t side = lattice->side, at[2];
        for (int k = 0; k < 2; k++)
            at[k] = (int64_t)lattice->pattern.position[i][k] + lattice->travel[i][k] % side + side;
        lattice->site[i] =
            (struct lattice_site){(uint16_t)(at[0] % side), (uint16_t)(at[1] % side)};
        uint32_t *tenant = tenant_of(lattice, lattice->site[i]);
        if (*tenant)
            return quench_refuse(error, "system.start",
                                 "particles %u and %u are on one site; remove one", *tenant, i + 1);
        *tenant = i + 1;
    }
    return QUENCH_OK;
}

/* A bound from above, by bisection, so that the damping's formulas stay in one place. */
static float most_uniform(const struct quench_rules *rules, uint32_t size)
{
    float low = 0, high = 2;
    for (int round = 0; round < 16; round++) {
        const struct quench_proposal move = {.uniform = (low + high) / 2};
        *(quench_damping_may_allow(rules, &move, size, 0) ? &low : &high) = move.uniform;
    }
    return high;
}

static int create(const struct quench_system *system, const struct quench_frame *first,
                  void **state, struct quench_error *error)
{
    struct lattice *lattice = *state = calloc(1, sizeof *lattice);
    if (!lattice)
        return quench_out_of_memory(error);
    lattice->count = (uint32_t)system->count;
    lattice->side = (uint32_t)system->box[0];
    lattice->draw = QUENCH_ISA_PICK(system->isa, quench_batch_draw);
    lattice->site = calloc(system->count, sizeof *lattice->site);
    lattice->travel = calloc(system->count, sizeof *lattice->travel);
    lattice->tenant = calloc((size_t)lattice->side * lattice->side, sizeof *lattice->tenant);
    if (!lattice->site || !lattice->travel || !lattice->tenant)
        return quench_out_of_memory(error);
    const struct quench_rules rules = quench_rules_read(system);
    for (unsigned links = 0; links < 1 << DIRECTIONS; links++)
        lattice->most_uniform[links] =
            most_uniform(&rules, 1 + (uint32_t)__builtin_popcount(links));
    QUENCH_TRY(quench_lattice_check_frame(first, error));
    QUENCH_TRY(quench_roster_create(&lattice->roster, system->count, error));
    QUENCH_TRY(quench_frame_copy(&lattice->pattern, first, error));
    for (int k = 0; k < 2; k++) {
        double shift = first->position[0][k] - floor(first->position[0][k] + QUENCH_ON_SITE);
        for (size_t i = 0; i < first->count; i++)
            lattice->pattern.position[i][k] = round(first->position[i][k] - shift);
    }
    return settle(lattice, error);
}

static int snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct lattice *lattice = state;
    QUENCH_TRY(quench_snapshot_prepare(snapshot, &lattice->pattern, error));
    int64_t ends = 0;
    for (uint32_t i = 0; i < lattice->count; i++) {
        const double position[3] = {lattice->site[i].x, lattice->site[i].y, 0};
        const double travel[3] = {(double)lattice->travel[i][0], (double)lattice->travel[i][1], 0};
        memcpy(snapshot->frame.position[i], position, sizeof position);
        memcpy(snapshot->displacement[i], travel, sizeof travel);
        ends += bond_count(lattice, lattice->site[i]);
    }
    snapshot->frame.is_two_dimensional = true;
    snapshot->energy = (double)-ends / 2;
    return QUENCH_OK;
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct lattice *lattice = state;
    quench_archive_field(archive, "travel", QUENCH_U64, lattice->travel,
                         2 * (size_t)lattice->count);
    QUENCH_TRY(quench_archive_check(archive, error));
    return archive->loading ? settle(lattice, error) : QUENCH_OK;
}

static void destroy(void *state)
{
    struct lattice *lattice = state;
    quench_roster_free(&lattice->roster);
    quench_frame_free(&lattice->pattern);
    free(lattice->site);
    free(lattice->tenant);
    free(lattice->travel);
    free(lattice);
}

static bool suits(const struct quench_system *system, const struct quench_rules *rules)
{
    (void)rules;
    return quench_is_on_lattice(&system->potential);
}

static int check(const struct quench_system *system, const struct quench_rules *rules,
                 struct quench_error *error)
{
    const struct quench_settings *settings = &system->settings;
    static const char *const idle[] = {"method.step_shape", "method.angle", "method.pivot"};
    const char *key = NULL;
    for (size_t k = 0; k < sizeof idle / sizeof *idle; k++)
        key = quench_is_given(settings, idle[k]) ? idle[k] : key;
    if (rules->translations != 1)
        key = "method.translations";
    if (rules->step != 1 || quench_settings_find(settings, "method.step")->knot_count > 0)
        key = "method.step";
    if (key)
        return quench_refuse(
            error, key, "on the lattice every move is a translation by one site; remove %s", key);
    if (rules->other_moves > rules->jumps)
        return quench_refuse(error, "method.type",
                             "the lattice gas allows no additional moves except method.jump_moves");
    if (!quench_is_choice(settings, "method.clock", "sweeps"))
        return quench_refuse(error, "method.clock",
                             "time on the lattice is counted in sweeps; remove method.clock");
    if (rules->size_limit != QUENCH_LIMIT_REJECTS)
        return quench_refuse(error, "method.size_limit",
                             "size_limit: force does not work on a lattice; for the lattice gas "
                             "use size_limit: reject");
    return QUENCH_OK;
}

QUENCH_ENGINE(lattice) = {
    .suits = suits,
    .check = check,
    .cost = 20,
    .create = create,
    .run = run,
    .snapshot = snapshot,
    .transfer = transfer,
    .destroy = destroy,
};
