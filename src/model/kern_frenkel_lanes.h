/* The energies of Kern-Frenkel particles in vectors. A pair takes four lanes, one for each of four
 * patches. Angles are tested in single precision, and so are distances unless they are too near an
 * edge for that. Seen from the partner every product only changes its sign, so both find the same
 * energy. */
#ifndef QUENCH_MODEL_KERN_FRENKEL_LANES_H
#define QUENCH_MODEL_KERN_FRENKEL_LANES_H

#include "model/interaction.h"
#include "model/patches.h"
#include "model/pose_lanes.h"

static const float DOUBT = 4e-6F; /* several times the rounding of a squared distance */

/* PAIRS pairs: each a particle, in a pose that it has or might have, and a partner where it is. */
struct pair_lanes {
    const struct quench_particles *all;
    const uint32_t *particle, *partner;
    floats at, axes[3]; /* the poses' parts, as part_of gives them */
};

struct facing {
    floats own[3], other[3]; /* the line to the partner, in each particle's own frame */
    floats squared;
};

QUENCH_INLINE struct facing face(const struct pair_lanes *pairs)
{
    floats line[3], other[3];
    lines_to(pairs->all, pairs->at, pairs->partner, line);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        other[k] = part_of(pairs->all->poses, pairs->partner, k);
    struct facing facing = {.squared = lane_dot(line, line)};
    spread_components(lane_dot(pairs->axes, line), facing.own);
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

/* Four bits for each pair. */
struct distances {
    unsigned overlaps, is_in_range;
};

static __attribute__((noinline, cold, pure)) struct distances
exact_distances(const struct quench_potential *potential, const struct quench_particles *all,
                const uint32_t *particle, const uint32_t *partner, words at)
{
    struct distances found = {0, 0};
    for (unsigned p = 0; p < PAIRS; p++) {
        const uint32_t i = particle[p], j = partner[p];
        const struct quench_potential *pair =
            quench_pair_potential(potential, all->species[i], all->species[j]);
        double squared = -all->clearance, size = (all->diameter[i] + all->diameter[j]) / 2;
        for (unsigned k = 0; k < 3; k++) {
            double apart = (int32_t)(all->points[j][k] - at[4 * p + k]) * all->quantum[k];
            squared += apart * apart;
        }
        double core = pair->core * size, range = pair->range * size;
        found.overlaps |= (squared < core * core ? 15U : 0) << 4 * p;
        found.is_in_range |= (squared <= range * range ? 15U : 0) << 4 * p;
    }
    return found;
}

/* `core` and `range` are squared, and in the pair's mean diameter. */
QUENCH_INLINE struct distances judge(const struct quench_potential *potential,
                                     const struct pair_lanes *pairs, floats squared, floats core,
                                     floats range)
{
    const struct quench_particles *all = pairs->all;
    squared -= (float)all->clearance;
    if (!all->has_one_size) {
        quench_point sizes[PAIRS];
#pragma GCC unroll 4
        for (int p = 0; p < PAIRS; p++)
            sizes[p] =
                (float)(all->diameter[pairs->particle[p]] + all->diameter[pairs->partner[p]]) -
                (quench_point){0};
        floats scale = joined(sizes) * joined(sizes) * 0.25F;
        core *= scale;
        range *= scale;
    }
    if (QUENCH_UNLIKELY(floats_below(absolute(squared - core), core * DOUBT) |
                        floats_below(absolute(squared - range), range * DOUBT)))
        return exact_distances(potential, all, pairs->particle, pairs->partner, (words)pairs->at);
    return (struct distances){floats_below(squared, core), floats_below(squared, range)};
}

/* With plain patches, an energy goes as the product of the two numbers of patches that face. */
QUENCH_INLINE void plain_energies(const struct quench_potential *potential,
                                  const struct pair_lanes *pairs, size_t fours,
                                  float *restrict energies)
{
    const struct quench_patches *patches = potential->patches;
    const floats range = all_floats((float)(potential->range * potential->range)),
                 one = all_floats(1);
    const struct facing facing = face(pairs);
    floats own = {0}, other = {0};
    for (size_t number = 0; number < fours; number++) {
        const struct patch_lanes four = same_patches(&patches->species->fours[number]);
        floats more = keep_lanes(one, passes(four, facing.own, facing.squared));
        own = number ? own + more : more;
        more = keep_lanes(one, passes(four, facing.other, facing.squared));
        other = number ? other + more : more;
    }
    const struct distances apart = judge(potential, pairs, facing.squared, one, range);
    const floats energy =
        keep_lanes(pair_sums(own) * pair_sums(other) * patches->plain_energy, apart.is_in_range);
    store_chosen((uint32_t *)energies,
                 (words)(energy + keep_lanes(all_floats((float)QUENCH_OVERLAP), apart.overlaps)),
                 FIRST_LANES);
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

QUENCH_INLINE void coloured_energies(const struct quench_potential *potential,
                                     const struct pair_lanes *pairs, size_t fours,
                                     float *restrict energies)
{
    const struct quench_patches *patches = potential->patches;
    uint8_t species[2][PAIRS];
    const struct quench_potential *kinds[PAIRS];
    quench_point core[PAIRS], range[PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++) {
        species[0][p] = pairs->all->species[pairs->particle[p]];
        species[1][p] = pairs->all->species[pairs->partner[p]];
        kinds[p] = quench_pair_potential(potential, species[0][p], species[1][p]);
        core[p] = (float)(kinds[p]->core * kinds[p]->core) - (quench_point){0};
        range[p] = (float)(kinds[p]->range * kinds[p]->range) - (quench_point){0};
    }
    const struct facing facing = face(pairs);
    unsigned own[QUENCH_MAX_PATCHES / 4], other[QUENCH_MAX_PATCHES / 4], any_own = 0, any_other = 0;
    for (size_t number = 0; number < fours; number++) {
        any_own |= own[number] =
            passes(patches_of(patches, species[0], number), facing.own, facing.squared);
        any_other |= other[number] =
            passes(patches_of(patches, species[1], number), facing.other, facing.squared);
    }
    const struct distances apart =
        judge(potential, pairs, facing.squared, joined(core), joined(range));
    store_chosen((uint32_t *)energies,
                 (words)keep_lanes(all_floats((float)QUENCH_OVERLAP), apart.overlaps), FIRST_LANES);
    unsigned meet = any_in_pair(any_own) & any_in_pair(any_other) & apart.is_in_range &
                    ~apart.overlaps & FIRST_LANES;
    for (; meet; meet &= meet - 1) {
        const unsigned lane = lowest_bit(meet), p = lane / 4;
        double depth =
            quench_patches_depth(patches, species[0][p], patches_of_pair(own, fours, lane),
                                 species[1][p], patches_of_pair(other, fours, lane));
        energies[p] = (float)(0 - depth * kinds[p]->depth);
    }
}

/* Loops are compiled once for each of these. Most particles have four patches at most. */
enum patch_case { FEW_PLAIN, FEW_COLOURED, MANY_PATCHES };

QUENCH_INLINE enum patch_case patch_case_of(const struct quench_potential *potential)
{
    if (potential->patches->fours != 1)
        return MANY_PATCHES;
    return potential->patches->is_plain && !quench_has_pair_table(potential) ? FEW_PLAIN
                                                                             : FEW_COLOURED;
}

/* Writes PAIRS energies, and may write as far as a whole vector. */
QUENCH_INLINE void patchy_energies(const struct quench_potential *potential, enum patch_case which,
                                   const struct pair_lanes *pairs, float *restrict energies)
{
    const size_t fours = which == MANY_PATCHES ? potential->patches->fours : 1;
    if (which == FEW_PLAIN || (which == MANY_PATCHES && potential->patches->is_plain &&
                               !quench_has_pair_table(potential)))
        plain_energies(potential, pairs, fours, energies);
    else
        coloured_energies(potential, pairs, fours, energies);
}

#endif
