/* The pair engine's attempts: a single-particle move, or a virtual translation or rotation. */
#include "mc/pairs/links.h"
#include "particles/box.h"

static bool metropolis(double rise, double uniform)
{
    return rise <= 0 || (rise < 25 && uniform < exp(-rise));
}

/* The energy over kT of a particle that is displaced by `quanta`. */
static double energy_at(const struct mover *mover, uint32_t particle, const int64_t quanta[3])
{
    struct pairs *pairs = mover->pairs;
    double by[1][3], sum = 0;
    for (int k = 0; k < 3; k++)
        by[0][k] = (double)quanta[k] * pairs->grid.quantum[k];
    pairs->near.count = 0;
    gather(pairs, particle, quanta, 0, NULL);
    measure(pairs, particle, (const double(*)[3])by, 1);
    for (uint32_t n = 0; n < pairs->near.count; n++)
        sum += summable(mover->beta * pairs->near.energy[n]);
    return sum;
}

static uint32_t attempt_single(const struct mover *mover, const struct quench_move *move)
{
    struct quench_grid *grid = &mover->pairs->grid;
    struct places places = places_of(grid, move, (quench_point){0});
    double after = energy_at(mover, move->seed, places.quanta);
    if (after > 0.5 * QUENCH_OVERLAP * mover->beta ||
        !metropolis(after - energy_at(mover, move->seed, (const int64_t[3]){0, 0, 0}), move->luck))
        return 0;
    for (int k = 0; k < 3; k++)
        places.quanta[k] += grid->spheres[move->seed].at[k];
    swap_position(grid, move->seed, places.quanta);
    return 1;
}

/* Adds one of the particles that the seed interacts with, which a rotation leaves the same. */
static bool add_partner(struct pairs *pairs, const struct quench_move *move,
                        struct quench_group *group)
{
    struct surroundings *near = &pairs->near;
    gather_here(pairs, move->seed, NULL);
    measure(pairs, move->seed, (const double[1][3]){{0, 0, 0}}, 1);
    uint32_t count = 0;
    for (uint32_t n = 0; n < near->count; n++) {
        near->chosen[count] = n;
        count += interacts(pairs, BEFORE, n);
    }
    if (count == 0)
        return false;
    sort_chosen(near, count);
    uint32_t n = near->chosen[(uint64_t)move->spare * count >> 32];
    quench_group_claim(group, near->partner[n], vector_to(near, n), true);
    return true;
}

/* The seed as seen from an offset pivot: a uniform length up to 1, in a random direction. Only
 * the length enters the odds, and a rotation keeps it. */
static quench_point seed_offset(const struct quench_move *move)
{
    for (uint32_t number = 3;; number += 2) {
        double x = 2 * quench_move_uniform(move, number) - 1;
        double y = 2 * quench_move_uniform(move, number + 1) - 1;
        double squared = x * x + y * y, scale = 2 * sqrt(fabs(1 - squared));
        if (squared < 1)
            return (quench_point){(float)(x * scale), (float)(y * scale),
                                  (float)(1 - 2 * squared)} *
                   (float)quench_move_uniform(move, 2);
    }
}

static void exchange(struct pairs *pairs, const struct quench_group *group)
{
    for (uint32_t m = 0; m < group->size; m++)
        swap_position(&pairs->grid, group->roster.member[m], pairs->targets[m]);
}

/* Rounding in a rotation can push cores that nearly touch into each other. */
static bool has_overlap(const struct mover *mover, const struct quench_group *group)
{
    for (uint32_t m = 0; m < group->size; m++)
        if (energy_at(mover, group->roster.member[m], (const int64_t[3]){0, 0, 0}) >
            0.5 * QUENCH_OVERLAP * mover->beta)
            return true;
    return false;
}

static bool rotate_group(const struct mover *mover, const struct quench_move *move,
                         const struct quench_group *group)
{
    struct pairs *pairs = mover->pairs;
    struct quench_grid *grid = &pairs->grid;
    double matrix[3][3];
    int64_t pivot[3];
    quench_move_matrix(move, matrix);
    for (int k = 0; k < 3; k++)
        pivot[k] = grid->spheres[move->seed].at[k] -
                   (int64_t)(group->roster.offset[0][k] * grid->per_quantum[k]);
    bool forces = mover->rules.size_limit == QUENCH_LIMIT_FORCES;
    for (uint32_t m = 0; m < group->size; m++) {
        if (quench_point_square(group->roster.offset[m]) >
            (forces ? mover->quarter_box : grid->rotor_reach))
            return false;
        grid_rotate(grid, matrix, pivot, grid->spheres[group->roster.member[m]].at,
                    pairs->targets[m]);
    }
    exchange(pairs, group);
    if (pairs->potential.core == 0 || !has_overlap(mover, group))
        return true;
    exchange(pairs, group);
    return false;
}

static bool move_group(const struct mover *mover, const struct quench_move *move,
                       const struct quench_group *group)
{
    struct pairs *pairs = mover->pairs;
    if (group->size > pairs->target_capacity &&
        !quench_reserve(&pairs->targets, &pairs->target_capacity, group->size,
                        sizeof *pairs->targets))
        pairs->grid.is_out_of_memory = true;
    if (pairs->grid.is_out_of_memory)
        return false;
    if (move->is_rotation)
        return rotate_group(mover, move, group);
    const struct places places = places_of(&pairs->grid, move, (quench_point){0});
    for (uint32_t m = 0; m < group->size; m++)
        for (int k = 0; k < 3; k++)
            pairs->targets[m][k] =
                pairs->grid.spheres[group->roster.member[m]].at[k] + places.quanta[k];
    exchange(pairs, group);
    return true;
}

/* Returns the size of the group that moved, or 0. */
static uint32_t attempt_virtual(struct mover *mover, const struct quench_move *move)
{
    struct pairs *pairs = mover->pairs;
    const struct quench_rules *rules = &mover->rules;
    bool is_offset = move->is_rotation && rules->pivot == QUENCH_PIVOT_OFFSET;
    struct quench_group group = quench_group_open(&pairs->roster);
    quench_group_claim(&group, move->seed, is_offset ? seed_offset(move) : (quench_point){0}, true);
    if (move->is_rotation && !is_offset && !add_partner(pairs, move, &group))
        return 0;
    uint32_t first = group.size - 1; /* a seed that is the pivot stays put, and tests no links */
    bool moves =
        rules->size_limit == QUENCH_LIMIT_FORCES
            ? quench_recruit_in_order(mover, list_trials, rules, move, &group, &pairs->agenda)
            : quench_recruit(mover, test_links, rules, move, &group, first) &&
                  metropolis(unpaid_rise(mover, move, &group, first), quench_move_uniform(move, 0));
    return moves && move_group(mover, move, &group) ? group.size : 0;
}

static void run(struct pairs *pairs, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score)
{
    double quarter = quench_shortest_side(pairs->grid.box) / 4;
    struct mover mover = {pairs, *rules, 1 / rules->temperature, quarter * quarter};
    struct quench_batch batch;
    for (uint64_t attempt = from; attempt < to && !pairs->grid.is_out_of_memory; attempt++) {
        unsigned at = attempt % QUENCH_BATCH;
        if (at == 0 || attempt == from)
            QUENCH_ISA_SYMBOL(quench_batch_draw)
        (&batch, rules, key, pairs->grid.count, attempt / QUENCH_BATCH);
        const struct quench_move move = quench_move_from(&batch, at, batch.rotations >> at & 1);
        uint32_t moved =
            rules->recruits ? attempt_virtual(&mover, &move) : attempt_single(&mover, &move);
        if (moved > 0)
            quench_score_accept(score, moved);
    }
}

static void index_spheres(struct pairs *pairs)
{
    fill_cells(&pairs->grid);
}

const struct quench_pairs_kernel QUENCH_ISA_SYMBOL(quench_pairs_kernel) = {index_spheres, run};
