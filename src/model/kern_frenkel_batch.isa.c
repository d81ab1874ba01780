/* The energies of Kern-Frenkel particles in a batch. A pair takes four lanes, one for each of four
 * patches. Angles are tested in single precision, and so are distances unless they are too near an
 * edge for that. Seen from the partner every product only changes its sign, so both find the same
 * energy. */
#include "model/interaction.h"
#include "model/patches.h"
#include "model/pose_lanes.h"

static const float DOUBT = 4e-6F; /* several times the rounding of a squared distance */

QUENCH_ISA_DECLARE(quench_energies, quench_kern_frenkel_energies);

/* PAIRS pairs. */
struct facing {
    floats own[3], other[3]; /* the line to the partner, in each particle's own frame */
    floats squared;
};

QUENCH_INLINE struct facing face(const struct quench_neighbours *batch, const uint32_t *partner)
{
    floats line[3], own[3], other[3];
    lines_to(batch->all, batch->pose->at, partner, line);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        own[k] = repeated(batch->pose->axes[k]);
        other[k] = part_of(batch->all->poses, partner, k);
    }
    struct facing facing = {.squared = lane_dot(line, line)};
    spread_components(lane_dot(own, line), facing.own);
    spread_components(-lane_dot(other, line), facing.other);
    return facing;
}

/* Four patches for each pair. */
struct patch_lanes {
    floats direction[3], edge;
};

QUENCH_INLINE struct patch_lanes same_patches(const struct quench_four_patches *four)
{
    return (struct patch_lanes){
        {repeated(four->direction[0]), repeated(four->direction[1]), repeated(four->direction[2])},
        repeated(four->edge)};
}

QUENCH_INLINE struct patch_lanes patches_of(const struct quench_patches *patches,
                                            const uint8_t species[PAIRS], size_t number)
{
    quench_point parts[4][PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++) {
        const struct quench_four_patches *four = &patches->species[species[p]].fours[number];
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++)
            parts[k][p] = k < 3 ? four->direction[k] : four->edge;
    }
    return (struct patch_lanes){{joined(parts[0]), joined(parts[1]), joined(parts[2])},
                                joined(parts[3])};
}

/* The lanes whose patches the line passes through. Signed squares spare a square root. */
QUENCH_INLINE unsigned passes(struct patch_lanes patches, const floats line[3], floats squared)
{
    floats along = lane_dot(patches.direction, line);
    return floats_below(patches.edge * squared, along * absolute(along));
}

/* Of the first lane of each pair. */
struct distances {
    unsigned overlaps, is_in_range;
};

static __attribute__((noinline, cold)) struct distances
exact_distances(const struct quench_potential *potential, const struct quench_neighbours *batch,
                const uint32_t *partner)
{
    const struct quench_particles *all = batch->all;
    struct distances found = {0, 0};
    for (unsigned p = 0; p < PAIRS; p++) {
        const uint32_t i = batch->particle, j = partner[p];
        const struct quench_potential *pair =
            quench_pair_potential(potential, all->species[i], all->species[j]);
        double squared = -all->clearance, size = (all->diameter[i] + all->diameter[j]) / 2;
        for (int k = 0; k < 3; k++) {
            double apart = (int32_t)(all->points[j][k] - batch->pose->at[k]) * all->quantum[k];
            squared += apart * apart;
        }
        double core = pair->core * size, range = pair->range * size;
        found.overlaps |= (unsigned)(squared < core * core) << 4 * p;
        found.is_in_range |= (unsigned)(squared <= range * range) << 4 * p;
    }
    return found;
}

/* `core` and `range` are squared, and in the pair's mean diameter. */
QUENCH_INLINE struct distances judge(const struct quench_potential *potential,
                                     const struct quench_neighbours *batch, const uint32_t *partner,
                                     floats squared, floats core, floats range)
{
    const struct quench_particles *all = batch->all;
    squared -= (float)all->clearance;
    if (!all->has_one_size) {
        quench_point sizes[PAIRS];
#pragma GCC unroll 4
        for (int p = 0; p < PAIRS; p++)
            sizes[p] = (quench_point){0} +
                       (float)(all->diameter[batch->particle] + all->diameter[partner[p]]);
        floats scale = joined(sizes) * joined(sizes) * 0.25F;
        core *= scale;
        range *= scale;
    }
    if (QUENCH_UNLIKELY(floats_below(absolute(squared - core), core * DOUBT) |
                        floats_below(absolute(squared - range), range * DOUBT)))
        return exact_distances(potential, batch, partner);
    return (struct distances){floats_below(squared, core), floats_below(squared, range)};
}

/* With one kind of patch, the energy goes as the product of the two numbers that face. */
QUENCH_INLINE void plain_energies(const struct quench_potential *potential,
                                  const struct quench_neighbours *batch, size_t fours,
                                  float *restrict energies)
{
    const struct quench_patches *patches = potential->patches;
    const struct quench_patch_list *list = patches->species;
    const float bond = 0 - patches->binding[list->patch[0].colour * (patches->colour_count + 1)];
    const floats range = all_floats((float)(potential->range * potential->range));
    const floats one = all_floats(1), wall = all_floats((float)QUENCH_OVERLAP);
    for (uint32_t n = 0; n < batch->count; n += PAIRS) {
        const struct facing facing = face(batch, batch->partner + n);
        floats own = {0}, other = {0};
        for (size_t number = 0; number < fours; number++) {
            const struct patch_lanes four = same_patches(&list->fours[number]);
            floats more = keep_lanes(one, passes(four, facing.own, facing.squared));
            own = number ? own + more : more;
            more = keep_lanes(one, passes(four, facing.other, facing.squared));
            other = number ? other + more : more;
        }
        const struct distances apart =
            judge(potential, batch, batch->partner + n, facing.squared, one, range);
        floats energy = keep_lanes(pair_sums(own) * pair_sums(other) * bond, apart.is_in_range);
        store_chosen((uint32_t *)energies + n, (words)(energy + keep_lanes(wall, apart.overlaps)),
                     FIRST_LANES);
    }
}

/* Bit 4 p + k of entry f stands for patch 4 f + k of pair p. */
QUENCH_INLINE unsigned patches_of_pair(const unsigned bits[], size_t fours, unsigned first_lane)
{
    unsigned patches = 0;
    for (size_t number = 0; number < fours; number++)
        patches |= (bits[number] >> first_lane & 15) << 4 * number;
    return patches;
}

QUENCH_INLINE unsigned any_in_pair(unsigned bits)
{
    bits |= bits >> 2;
    return bits | bits >> 1;
}

/* The first `left` of PAIRS pairs, at most. */
QUENCH_INLINE void coloured_energies(const struct quench_potential *potential,
                                     const struct quench_neighbours *batch, const uint32_t *partner,
                                     uint32_t left, size_t fours, float *restrict energies)
{
    const struct quench_patches *patches = potential->patches;
    const uint8_t mine = batch->all->species[batch->particle];
    uint8_t species[PAIRS];
    const struct quench_potential *pairs[PAIRS];
    quench_point core[PAIRS], range[PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++) {
        species[p] = batch->all->species[partner[p]];
        pairs[p] = quench_pair_potential(potential, mine, species[p]);
        core[p] = (quench_point){0} + (float)(pairs[p]->core * pairs[p]->core);
        range[p] = (quench_point){0} + (float)(pairs[p]->range * pairs[p]->range);
    }
    const struct facing facing = face(batch, partner);
    unsigned own[QUENCH_MAX_PATCHES / 4], other[QUENCH_MAX_PATCHES / 4], any_own = 0, any_other = 0;
    for (size_t number = 0; number < fours; number++) {
        any_own |= own[number] =
            passes(same_patches(&patches->species[mine].fours[number]), facing.own, facing.squared);
        any_other |= other[number] =
            passes(patches_of(patches, species, number), facing.other, facing.squared);
    }
    const struct distances apart =
        judge(potential, batch, partner, facing.squared, joined(core), joined(range));
    store_chosen((uint32_t *)energies,
                 (words)keep_lanes(all_floats((float)QUENCH_OVERLAP), apart.overlaps), FIRST_LANES);
    unsigned meet = any_in_pair(any_own) & any_in_pair(any_other) & apart.is_in_range &
                    ~apart.overlaps & FIRST_LANES & lanes_in_use(4 * left);
    for (; meet; meet &= meet - 1) {
        const unsigned lane = lowest_bit(meet), p = lane / 4;
        double depth = quench_patches_depth(patches, mine, patches_of_pair(own, fours, lane),
                                            species[p], patches_of_pair(other, fours, lane));
        energies[p] = (float)(0 - depth * pairs[p]->depth);
    }
}

static __attribute__((noinline)) void any_energies(const struct quench_potential *potential,
                                                   const struct quench_neighbours *batch,
                                                   float *restrict energies)
{
    const size_t fours = potential->patches->fours;
    if (potential->patches->is_plain && !quench_has_pair_table(potential)) {
        plain_energies(potential, batch, fours, energies);
        return;
    }
    for (uint32_t n = 0; n < batch->count; n += PAIRS)
        if (fours == 1)
            coloured_energies(potential, batch, batch->partner + n, batch->count - n, 1,
                              energies + n);
        else
            coloured_energies(potential, batch, batch->partner + n, batch->count - n, fours,
                              energies + n);
}

void QUENCH_ISA_SYMBOL(quench_kern_frenkel_energies)(const struct quench_potential *potential,
                                                     const struct quench_neighbours *batch,
                                                     float *restrict energies)
{
    const struct quench_patches *patches = potential->patches;
    if (patches->is_plain && patches->fours == 1 && !quench_has_pair_table(potential))
        plain_energies(potential, batch, 1, energies);
    else
        any_energies(potential, batch, energies);
}
