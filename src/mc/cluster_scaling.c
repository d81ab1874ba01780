#include "mc/cluster_scaling.h"

#include <stdlib.h>

#include "core/memory.h"

struct scaled_particle {
    uint32_t parent, size; /* a forest of the clusters; a root is its own parent */
    double arm[3];         /* from the parent, and in the end from the cluster's centre */
    double centre[3];      /* of a root's cluster, from the root */
};

/* Under a strain the separation grows by the strain times that of the clusters' centres. */
struct scaled_pair {
    double separation[3], centres[3];
    double squared[3]; /* the reduced distance squared, in powers of the strain */
    const struct quench_potential *potential; /* of its two species */
    uint32_t i, j;
    bool is_linked;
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

/* False if the pair is so close that rounding the new positions could make it overlap. */
QUENCH_INLINE bool add_pair(struct quench_scaling *scaling, uint32_t i, uint32_t j,
                            const double separation[3], uint32_t salt)
{
    const struct quench_state *state = &scaling->kernel->state;
    const double *quantum = state->cells.quantum, *diameter = state->particles.diameter;
    double size = (diameter[i] + diameter[j]) / 2, squared = dot(separation, separation);
    const struct quench_potential *all = &scaling->kernel->system->potential;
    const struct quench_potential *own =
        quench_pair_potential(all, state->particles.species[i], state->particles.species[j]);
    double reach = (1 + QUENCH_SCALING_MARGIN) * all->range * size;
    double closest = own->core * size + 2 * (quantum[0] + quantum[1] + quantum[2]);
    if (squared > reach * reach)
        return true;
    uint32_t draw;
    quench_link_draw(draw, salt, i, j);
    struct scaled_pair *pair = &scaling->pairs[scaling->pair_count++];
    memcpy(pair->separation, separation, sizeof pair->separation);
    pair->potential = own;
    pair->i = i;
    pair->j = j;
    pair->squared[0] = squared / (size * size);
    pair->is_linked = (draw + 0.5) * 0x1p-32 > present_share(scaling, pair);
    return squared > closest * closest;
}

/* The pairs of a particle with those of higher numbers, ascending. */
static bool add_pairs_of(struct quench_scaling *scaling, const struct quench_potential *widened,
                         uint32_t i, uint32_t salt)
{
    struct quench_kernel *kernel = scaling->kernel;
    struct quench_state *state = &kernel->state;
    const struct quench_pose pose = {.at = state->particles.points[i]};
    const struct quench_neighbours batch = {
        &state->particles,     &pose, quench_row_of(&state->list.rows, i), i,
        state->list.length[i], NULL};
    uint32_t *near = kernel->trial.partner, count = 0;
    uint32_t found =
        QUENCH_ISA_PICK(state->plan.isa, quench_screen_by_range)(widened, &batch, near);
    for (uint32_t n = 0; n < found; n++)
        count += (near[count] = near[n]) > i;
    if (scaling->pair_count + 2 * (size_t)count > scaling->pair_capacity &&
        !quench_reserve(&scaling->pairs, &scaling->pair_capacity,
                        scaling->pair_count + 2 * (size_t)count, sizeof *scaling->pairs))
        return !(state->cells.is_out_of_memory = true);
    uint32_t *sorted = state->list.found;
    for (uint32_t n = 0; n < count; n++) {
        uint32_t rank = 0;
        for (uint32_t m = 0; m < count; m++)
            rank += near[m] < near[n];
        sorted[rank] = near[n];
    }
    bool is_clear = true, is_small = state->cells.shortest_side <
                                     2.01 * (1 + QUENCH_SCALING_MARGIN) * state->plan.range;
    for (uint32_t n = 0; n < count; n++) {
        const quench_fixed_point apart = state->particles.points[sorted[n]] - pose.at;
        double line[3];
        for (int k = 0; k < 3; k++)
            line[k] = (int32_t)apart[k] * state->cells.quantum[k];
        is_clear &= add_pair(scaling, i, sorted[n], line, salt);
        /* In a small box a second image, which is out of range now, could come into it. */
        for (int k = 0; is_small && k < state->cells.dimensions; k++) {
            double image[3] = {line[0], line[1], line[2]};
            image[k] -= copysign(state->cells.box[k], line[k]);
            add_pair(scaling, i, sorted[n], image, salt);
        }
    }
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
    }
    return sqrt(longest);
}

/* Keeps the unlinked pairs whose weight can change. False if links wind round the box. */
static bool keep_sensitive_pairs(struct quench_scaling *scaling)
{
    const double *diameter = scaling->kernel->state.particles.diameter;
    const double most_strain = scaling->most_strain;
    size_t kept = 0;
    bool winds = false;
    for (size_t n = 0; n < scaling->pair_count; n++) {
        const struct scaled_pair *pair = &scaling->pairs[n];
        const double core = pair->potential->core, range = pair->potential->range;
        /* The squared distances between which a well's weight is flat, and beyond which all are. */
        const double inner = core * (core + 2 * scaling->width);
        const double outer = scaling->is_plain_well ? range * (range - 2 * scaling->width) : 0;
        const double beyond = inner > range * range ? inner : range * range;
        const double *from = scaling->particles[pair->i].arm, *to = scaling->particles[pair->j].arm;
        double centres[3], size = (diameter[pair->i] + diameter[pair->j]) / 2,
                           scale = 1 / (size * size);
        for (int k = 0; k < 3; k++)
            centres[k] = pair->separation[k] + from[k] - to[k];
        const double squared[3] = {pair->squared[0], 2 * dot(pair->separation, centres) * scale,
                                   dot(centres, centres) * scale};
        double change = most_strain * (fabs(squared[1]) + most_strain * squared[2]);
        bool is_flat = ((squared[0] - change > inner) & (squared[0] + change < outer)) |
                       (squared[0] - change > beyond) | (squared[2] < 1e-12);
        bool is_linked = pair->is_linked;
        winds |= is_linked & (squared[2] > 1e-6);
        if (!scaling->is_plain_well) {
            scaling->pairs[kept] = *pair;
            memcpy(scaling->pairs[kept].centres, centres, sizeof centres);
        }
        memcpy(scaling->pairs[kept].squared, squared, sizeof squared);
        kept += !is_flat & !is_linked;
    }
    scaling->pair_count = kept;
    return !winds;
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
    scaling->pair_count = 0;
    if (!quench_reserve(&scaling->particles, &scaling->particle_capacity, count,
                        sizeof *scaling->particles))
        return !(kernel->state.cells.is_out_of_memory = true);
    struct quench_potential widened = *potential;
    widened.range *= 1 + QUENCH_SCALING_MARGIN;
    double smallest = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        double diameter = kernel->state.particles.diameter[i];
        smallest = diameter < smallest ? diameter : smallest;
        scaling->particles[i] = (struct scaled_particle){.parent = i, .size = 1};
        if (!add_pairs_of(scaling, &widened, i, salt))
            return false;
    }
    for (size_t n = 0; n < scaling->pair_count; n++)
        if (scaling->pairs[n].is_linked)
            join(scaling, &scaling->pairs[n]);
    /* No pair that is not listed may come near enough to have a weight. */
    double felt = fmax(1, (quench_widest_core(potential) + width) / potential->range);
    double arm = centre_clusters(scaling, count) / (potential->range * smallest);
    scaling->most_strain = fmin(most_strain, (1 + QUENCH_SCALING_MARGIN - felt) /
                                                 (1 + QUENCH_SCALING_MARGIN + 2 * arm));
    return scaling->most_strain > 0 && keep_sensitive_pairs(scaling);
}

QUENCH_INLINE double squared_at(const struct scaled_pair *pair, double strain)
{
    return pair->squared[0] + strain * (pair->squared[1] + strain * pair->squared[2]);
}

double quench_scaling_log_weight(const struct quench_scaling *scaling, double strain)
{
    const struct quench_kernel *kernel = scaling->kernel;
    const struct quench_potential *potential = &kernel->system->potential;
    double sum = kernel->state.cells.dimensions * (double)scaling->clusters * log1p(strain);
    for (size_t first = 0, count; first < scaling->pair_count && sum > -INFINITY; first += count) {
        const struct scaled_pair *pairs = scaling->pairs + first;
        double product = 1, energy = 0;
        count = scaling->pair_count - first;
        if (scaling->is_plain_well) {
            count = count < MOST_MEASURED ? count : MOST_MEASURED;
            for (size_t n = 0; n < count; n++) {
                double squared = squared_at(&pairs[n], strain);
                product *= well_share(scaling, squared);
                energy -= potential->depth * (squared <= potential->range * potential->range);
            }
        } else {
            float energies[MOST_MEASURED + QUENCH_PADDING];
            count = measure(scaling, pairs, count, strain, energies);
            for (size_t n = 0; n < count; n++) {
                product *=
                    any_share(scaling, &pairs[n], squared_at(&pairs[n], strain), energies[n]);
                energy += energies[n];
            }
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
}
