#include "mc/cluster_scaling.h"

#include <stdlib.h>

#include "core/memory.h"

struct scaled_particle {
    uint32_t parent, size; /* a forest of the clusters; a root is its own parent */
    double arm[3];         /* from the parent, and in the end from the cluster's centre */
    float length;          /* of that last arm */
    double centre[3];      /* of a root's cluster, from the root */
};

/* Under a strain the separation grows by the strain times that of the clusters' centres. */
struct scaled_pair {
    double separation[3], centres[3];
    double squared[3]; /* the reduced distance squared, in powers of the strain */
    const struct quench_potential *potential; /* of its two species */
    uint32_t i, j;
};

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double clamped(double x)
{
    x = x < 1 ? x : 1;
    return x > 0 ? x : 0;
}

/* The two factors of t: a smooth step up from the core, and a ramp down to the range, where it is
 * the inverse of the pair's Boltzmann factor. `edge_ramp` goes from 0 there to 1 further in. */
QUENCH_INLINE double core_share(const struct quench_scaling *scaling, double core, double squared)
{
    double x = core > 0 ? clamped((squared - core * core) * (0.5 / scaling->width / core)) : 1;
    return x * x * (3 - 2 * x);
}

QUENCH_INLINE double edge_ramp(const struct quench_scaling *scaling, double range, double squared)
{
    return clamped((range * range - squared) * (0.5 / scaling->width / range)) +
           (squared > range * range);
}

QUENCH_INLINE double well_share(const struct quench_scaling *scaling, double squared)
{
    const struct quench_potential *potential = &scaling->kernel->system->potential;
    return core_share(scaling, potential->core, squared) *
           (1 - (1 - scaling->least_share) * (1 - edge_ramp(scaling, potential->range, squared)));
}

static double any_share(const struct quench_scaling *scaling, const struct scaled_pair *pair,
                        double squared, float energy)
{
    double ramp = energy < 0 ? edge_ramp(scaling, pair->potential->range, squared) : 1;
    return core_share(scaling, pair->potential->core, squared) *
           (ramp < 1 ? 1 + expm1(scaling->kernel->beta * energy) * (1 - ramp) : 1);
}

enum { MOST_MEASURED = 32 }; /* also few enough that a product of shares cannot underflow */

/* The energies at a strain of the first of some pairs, and of those that follow it with the same i
 * and another j. For the call, i is put at the origin and its partners at their separations.
 * Returns how many it has measured. */
static size_t measure(const struct quench_scaling *scaling, const struct scaled_pair *pairs,
                      size_t left, double strain, float energies[MOST_MEASURED + QUENCH_PADDING])
{
    const struct quench_kernel *kernel = scaling->kernel;
    const struct quench_particles *all = &kernel->state.particles;
    const double *per_quantum = kernel->state.cells.per_quantum;
    uint32_t partner[MOST_MEASURED + QUENCH_PADDING] = {0}, count = 0;
    quench_fixed_point kept[MOST_MEASURED];
    do {
        const struct scaled_pair *pair = &pairs[count];
        quench_fixed_point apart = {0};
        for (int k = 0; k < 3; k++) {
            double quanta = (pair->separation[k] + strain * pair->centres[k]) * per_quantum[k];
            /* A second image beyond half the box is out of range, and must not wrap into it. */
            quanta = quanta < -INT32_MAX ? -INT32_MAX : quanta < INT32_MAX ? quanta : INT32_MAX;
            apart[k] = (uint32_t)(int32_t)(quanta + copysign(0.5, quanta));
        }
        kept[count] = all->points[partner[count] = pair->j];
        all->points[pair->j] = apart;
        if (all->poses)
            all->poses[pair->j].at = apart;
        count++;
    } while (count < left && count < MOST_MEASURED && pairs[count].i == pairs->i &&
             pairs[count].j != partner[count - 1]);
    struct quench_pose pose = all->poses ? all->poses[pairs->i] : (struct quench_pose){0};
    pose.at = (quench_fixed_point){0};
    const struct quench_neighbours batch = {all, &pose, partner, pairs->i, count, NULL};
    kernel->energies(&kernel->system->potential, &batch, energies);
    for (uint32_t n = 0; n < count; n++) {
        all->points[partner[n]] = kept[n];
        if (all->poses)
            all->poses[partner[n]].at = kept[n];
    }
    return count;
}

/* t of a pair as it stands. */
QUENCH_INLINE double present_share(const struct quench_scaling *scaling, struct scaled_pair *pair)
{
    if (scaling->is_plain_well)
        return well_share(scaling, pair->squared[0]);
    float energies[MOST_MEASURED + QUENCH_PADDING];
    energies[0] = 0;
    memset(pair->centres, 0, sizeof pair->centres);
    if (edge_ramp(scaling, pair->potential->range, pair->squared[0]) < 1)
        measure(scaling, pair, 1, 0, energies);
    return any_share(scaling, pair, pair->squared[0], energies[0]);
}

/* Adds the vector from a particle's root to the particle. */
static uint32_t find_root(const struct scaled_particle *particles, uint32_t i, double arm[3])
{
    for (; particles[i].parent != i; i = particles[i].parent)
        for (int k = 0; k < 3; k++)
            arm[k] += particles[i].arm[k];
    return i;
}

static void join(struct quench_scaling *scaling, const struct scaled_pair *pair)
{
    struct scaled_particle *particles = scaling->particles;
    double from[3] = {0}, to[3] = {0};
    uint32_t a = find_root(particles, pair->i, from), b = find_root(particles, pair->j, to);
    if (a == b)
        return;
    bool is_smaller = particles[a].size < particles[b].size;
    uint32_t root = is_smaller ? b : a, child = is_smaller ? a : b;
    for (int k = 0; k < 3; k++)
        particles[child].arm[k] = (from[k] + pair->separation[k] - to[k]) * (is_smaller ? -1 : 1);
    particles[child].parent = root;
    particles[root].size += particles[child].size;
    scaling->clusters--;
}

static bool has_room(struct quench_scaling *scaling, void *array, size_t *capacity, size_t count,
                     size_t size)
{
    bool has = count <= *capacity || quench_reserve(array, capacity, count, size);
    scaling->kernel->state.cells.is_out_of_memory |= !has;
    return has;
}

/* Lists all pairs whose weight any strain could change. */
static bool list_near_pairs(struct quench_scaling *scaling)
{
    const struct quench_state *state = &scaling->kernel->state;
    size_t entries = 0;
    for (uint32_t i = 0; i < state->cells.count; i++)
        entries += state->list.length[i];
    const size_t room = entries / 2 + QUENCH_PADDING;
    if (state->cells.is_out_of_memory ||
        !has_room(scaling, &scaling->chosen, &scaling->near_capacity, room, 5 * sizeof(float)))
        return false;
    uint32_t *rest = (uint32_t *)(scaling->chosen + room);
    scaling->near = (struct quench_near_pairs){rest, rest + room, (float *)rest + 2 * room, 0};
    QUENCH_ISA_PICK(state->plan.isa, quench_list_near_pairs)
    (state, (1 + QUENCH_SCALING_MARGIN) * scaling->kernel->system->potential.range, &scaling->near);
    return true;
}

/* In a small box a second image, which is out of range now, could come into it. */
static bool is_small(const struct quench_state *state)
{
    return state->cells.shortest_side < 2.01 * (1 + QUENCH_SCALING_MARGIN) * state->plan.range;
}

/* Chooses, in ascending order, the near pairs that a strain could bring into a shell where links
 * form, or else all of them. Returns their number. */
static size_t choose_pairs(struct quench_scaling *scaling, bool wants_all, double strain)
{
    const struct quench_potential *potential = &scaling->kernel->system->potential;
    const struct quench_near_pairs near = scaling->near;
    const double core = potential->core, range = potential->range, width = scaling->width;
    const double inner = sqrt(core * (core + 2 * width));
    const double outer = sqrt(fmax(0, range * (range - 2 * width)));
    const float first = (float)inner, middle = (float)(range + outer) / 2;
    const float half = (float)(range - outer) / 2, per_arm = (float)(strain / scaling->smallest);
    const float margin = wants_all || is_small(&scaling->kernel->state) ? INFINITY : 1e-4F;
    const struct scaled_particle *particles = scaling->particles;
    uint64_t *chosen = scaling->chosen;
    size_t count = 0;
    for (size_t n = 0; n < near.count; n++) {
        float r = near.distance[n], reach = margin;
        if (strain > 0)
            reach += (float)strain * r +
                     per_arm * (particles[near.i[n]].length + particles[near.j[n]].length);
        chosen[count] = (uint64_t)near.i[n] << 32 | near.j[n];
        count += (r - first < reach) | (fabsf(r - middle) - half < reach);
    }
    for (size_t n = 1; n < count; n++) {
        const uint64_t moved = chosen[n];
        size_t at = n;
        for (; at > 0 && chosen[at - 1] > moved; at--)
            chosen[at] = chosen[at - 1];
        chosen[at] = moved;
    }
    return count;
}

QUENCH_INLINE void add_pair(struct quench_scaling *scaling, uint32_t i, uint32_t j,
                            const double separation[3])
{
    const struct quench_particles *particles = &scaling->kernel->state.particles;
    const struct quench_potential *all = &scaling->kernel->system->potential;
    double squared = dot(separation, separation), reach = (1 + QUENCH_SCALING_MARGIN) * all->range;
    if (!particles->has_one_size)
        squared /= pow((particles->diameter[i] + particles->diameter[j]) / 2, 2);
    struct scaled_pair *pair = &scaling->pairs[scaling->pair_count];
    for (int k = 0; k < 3; k++)
        pair->separation[k] = separation[k];
    pair->potential = quench_pair_potential(all, particles->species[i], particles->species[j]);
    pair->i = i;
    pair->j = j;
    pair->squared[0] = squared;
    scaling->pair_count += squared <= reach * reach;
}

/* Makes `pairs` of the chosen ones, in double precision. */
static bool take_pairs(struct quench_scaling *scaling, size_t count)
{
    const struct quench_state *state = &scaling->kernel->state;
    const int images = is_small(state) ? state->cells.dimensions : 0;
    scaling->pair_count = 0;
    if (!has_room(scaling, &scaling->pairs, &scaling->pair_capacity, count * (size_t)(1 + images),
                  sizeof *scaling->pairs))
        return false;
    for (size_t n = 0; n < count; n++) {
        const uint32_t i = (uint32_t)(scaling->chosen[n] >> 32), j = (uint32_t)scaling->chosen[n];
        const quench_fixed_point apart = state->particles.points[j] - state->particles.points[i];
        double line[3];
        for (int k = 0; k < 3; k++)
            line[k] = (int32_t)apart[k] * state->cells.quantum[k];
        add_pair(scaling, i, j, line);
        for (int k = 0; k < images; k++) {
            double image[3] = {line[0], line[1], line[2]};
            image[k] -= copysign(state->cells.box[k], line[k]);
            add_pair(scaling, i, j, image);
        }
    }
    return true;
}

/* Keeps the pairs that link. False if a pair is so close that rounding the new positions could make
 * it overlap. */
static bool draw_links(struct quench_scaling *scaling, uint32_t salt)
{
    const double *quantum = scaling->kernel->state.cells.quantum;
    const double rounding = 2 * (quantum[0] + quantum[1] + quantum[2]) / scaling->smallest;
    bool is_clear = true;
    size_t links = 0;
    for (size_t n = 0; n < scaling->pair_count; n++) {
        struct scaled_pair *pair = &scaling->pairs[n];
        const double closest = pair->potential->core + rounding;
        uint32_t draw;
        quench_link_draw(draw, salt, pair->i, pair->j);
        is_clear &= pair->squared[0] > closest * closest;
        scaling->chosen[links] = n;
        links += (draw + 0.5) * 0x1p-32 > present_share(scaling, pair);
    }
    for (size_t n = 0; n < links; n++)
        scaling->pairs[n] = scaling->pairs[scaling->chosen[n]];
    scaling->pair_count = links;
    return is_clear;
}

/* Refers the arms to the clusters' centres, and returns the longest. */
static double centre_clusters(struct quench_scaling *scaling, uint32_t count)
{
    struct scaled_particle *particles = scaling->particles;
    double longest = 0;
    for (uint32_t i = 0; i < count; i++) {
        double arm[3] = {0};
        uint32_t root = particles[i].parent = find_root(particles, i, arm);
        for (int k = 0; k < 3; k++)
            particles[root].centre[k] += (particles[i].arm[k] = arm[k]) / particles[root].size;
    }
    for (uint32_t i = 0; i < count; i++) {
        double *arm = particles[i].arm;
        for (int k = 0; k < 3; k++)
            arm[k] -= particles[particles[i].parent].centre[k];
        longest = dot(arm, arm) > longest ? dot(arm, arm) : longest;
        particles[i].length = sqrtf((float)dot(arm, arm));
    }
    return sqrt(longest);
}

/* Sets how a pair's separation and squared distance change with the strain. */
QUENCH_INLINE void follow_centres(const struct quench_scaling *scaling, struct scaled_pair *pair)
{
    const struct quench_particles *all = &scaling->kernel->state.particles;
    const double *from = scaling->particles[pair->i].arm, *to = scaling->particles[pair->j].arm;
    double centres[3], scale = 1;
    if (!all->has_one_size)
        scale = 4 / pow(all->diameter[pair->i] + all->diameter[pair->j], 2);
    for (int k = 0; k < 3; k++)
        pair->centres[k] = centres[k] = pair->separation[k] + from[k] - to[k];
    pair->squared[1] = 2 * dot(pair->separation, centres) * scale;
    pair->squared[2] = dot(centres, centres) * scale;
}

static bool links_wind_round_the_box(struct quench_scaling *scaling)
{
    bool winds = false;
    for (size_t n = 0; n < scaling->pair_count; n++) {
        follow_centres(scaling, &scaling->pairs[n]);
        winds |= scaling->pairs[n].squared[2] > 1e-6;
    }
    return winds;
}

/* Whether a pair's weight can change, which that of a pair within one cluster cannot. */
QUENCH_INLINE bool is_sensitive(const struct quench_scaling *scaling,
                                const struct scaled_pair *pair)
{
    const double core = pair->potential->core, range = pair->potential->range;
    /* The squared distances between which a well's weight is flat, and beyond which all are. */
    const double inner = core * (core + 2 * scaling->width), *squared = pair->squared;
    const double outer = scaling->is_plain_well ? range * (range - 2 * scaling->width) : 0;
    const double beyond = inner > range * range ? inner : range * range;
    double change = scaling->most_strain * (fabs(squared[1]) + scaling->most_strain * squared[2]);
    return !(((squared[0] - change > inner) & (squared[0] + change < outer)) |
             (squared[0] - change > beyond) | (squared[2] < 1e-12));
}

/* A square well's go into blocks, the last of which is filled up with distant pairs. */
static bool keep_sensitive_pairs(struct quench_scaling *scaling)
{
    enum { SIZE = QUENCH_WELL_BLOCK };
    const bool is_well = scaling->is_plain_well;
    size_t kept = 0;
    if (is_well && !has_room(scaling, &scaling->blocks, &scaling->block_capacity,
                             scaling->pair_count / SIZE + 1, sizeof *scaling->blocks))
        return false;
    for (size_t n = 0; n < scaling->pair_count; n++) {
        struct scaled_pair *pair = &scaling->pairs[n];
        follow_centres(scaling, pair);
        for (int k = 0; is_well && k < 3; k++)
            scaling->blocks[kept / SIZE].squared[k][kept % SIZE] = pair->squared[k];
        const bool keeps = is_sensitive(scaling, pair);
        if (!is_well)
            scaling->pairs[kept] = *pair;
        kept += keeps;
    }
    scaling->pair_count = kept;
    for (size_t n = kept; is_well && n % SIZE != 0; n++)
        for (int k = 0; k < 3; k++)
            scaling->blocks[n / SIZE].squared[k][n % SIZE] = k == 0 ? 1e30 : 0;
    return true;
}

bool quench_scaling_draw(struct quench_scaling *scaling, struct quench_kernel *kernel, double width,
                         double most_strain, uint32_t salt)
{
    const struct quench_potential *potential = &kernel->system->potential;
    const uint32_t count = scaling->clusters = kernel->state.cells.count;
    scaling->kernel = kernel;
    scaling->width = width;
    scaling->is_plain_well = quench_is_square_well(potential);
    scaling->least_share = exp(-kernel->beta * potential->depth);
    scaling->smallest = INFINITY;
    if (!has_room(scaling, &scaling->particles, &scaling->particle_capacity, count,
                  sizeof *scaling->particles))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        double diameter = kernel->state.particles.diameter[i];
        scaling->smallest = diameter < scaling->smallest ? diameter : scaling->smallest;
        scaling->particles[i] = (struct scaled_particle){.parent = i, .size = 1};
    }
    if (!list_near_pairs(scaling) ||
        !take_pairs(scaling, choose_pairs(scaling, quench_has_pair_table(potential), 0)) ||
        !draw_links(scaling, salt))
        return false;
    for (size_t n = 0; n < scaling->pair_count; n++)
        join(scaling, &scaling->pairs[n]);
    /* No pair that is not listed may come near enough to have a weight. */
    double felt = fmax(1, (quench_widest_core(potential) + width) / potential->range);
    double arm = centre_clusters(scaling, count) / (potential->range * scaling->smallest);
    scaling->most_strain = fmin(most_strain, (1 + QUENCH_SCALING_MARGIN - felt) /
                                                 (1 + QUENCH_SCALING_MARGIN + 2 * arm));
    return scaling->most_strain > 0 && !links_wind_round_the_box(scaling) &&
           take_pairs(scaling,
                      choose_pairs(scaling, !scaling->is_plain_well, scaling->most_strain)) &&
           keep_sensitive_pairs(scaling);
}

QUENCH_INLINE double squared_at(const struct scaled_pair *pair, double strain)
{
    return pair->squared[0] + strain * (pair->squared[1] + strain * pair->squared[2]);
}

static double well_log_weight(const struct quench_scaling *scaling, double strain)
{
    const struct quench_kernel *kernel = scaling->kernel;
    const double core = kernel->system->potential.core, range = kernel->system->potential.range;
    const struct quench_well_shares well = {core * core, range * range, 0.5 / scaling->width / core,
                                            0.5 / scaling->width / range, scaling->least_share};
    quench_well_weigher *weigh = QUENCH_ISA_PICK(kernel->state.plan.isa, quench_weigh_well_block);
    double sum = 0, bonds = 0, product = 1;
    for (size_t n = 0; n < scaling->pair_count && product > 0; n += QUENCH_WELL_BLOCK) {
        if (product < 1e-30) {
            sum += log(product);
            product = 1;
        }
        product *= weigh(&well, &scaling->blocks[n / QUENCH_WELL_BLOCK], strain, &bonds);
    }
    return sum + log(product) + kernel->beta * kernel->system->potential.depth * bonds;
}

double quench_scaling_log_weight(const struct quench_scaling *scaling, double strain)
{
    const struct quench_kernel *kernel = scaling->kernel;
    double sum = kernel->state.cells.dimensions * (double)scaling->clusters * log1p(strain);
    if (scaling->is_plain_well)
        return sum + well_log_weight(scaling, strain);
    for (size_t first = 0, count; first < scaling->pair_count && sum > -INFINITY; first += count) {
        const struct scaled_pair *pairs = scaling->pairs + first;
        float energies[MOST_MEASURED + QUENCH_PADDING];
        double product = 1, energy = 0;
        count = measure(scaling, pairs, scaling->pair_count - first, strain, energies);
        for (size_t n = 0; n < count; n++) {
            product *= any_share(scaling, &pairs[n], squared_at(&pairs[n], strain), energies[n]);
            energy += energies[n];
        }
        sum += (product == 1 ? 0 : log(product)) - kernel->beta * energy;
    }
    return sum;
}

void quench_scaling_apply(const struct quench_scaling *scaling, const double box[3])
{
    struct quench_state *state = &scaling->kernel->state;
    double before[3];
    memcpy(before, state->cells.per_quantum, sizeof before);
    quench_state_resize(state, box);
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const struct scaled_particle *particle = &scaling->particles[i];
        if (scaling->particles[particle->parent].size == 1)
            continue;
        struct quench_placement placement;
        quench_placement_of(state, i, &placement);
        for (int k = 0; k < 3; k++)
            placement.at[k] += llrint(particle->arm[k] * (state->cells.per_quantum[k] - before[k]));
        quench_placement_locate(&placement);
        quench_state_place(state, i, &placement);
    }
    quench_forget_all(scaling->kernel);
}

void quench_scaling_free(struct quench_scaling *scaling)
{
    free(scaling->particles);
    free(scaling->pairs);
    free(scaling->chosen);
    free(scaling->blocks);
}
