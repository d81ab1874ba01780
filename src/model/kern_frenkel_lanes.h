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

static __attribute__((noinline, cold, pure, unused)) struct distances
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
        found.overlaps |= (squared < core * core ? 15U : 0) << 4 * p;
        found.is_in_range |= (squared <= range * range ? 15U : 0) << 4 * p;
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

QUENCH_INLINE bool has_plain_patches(const struct quench_potential *potential)
{
    return potential->patches->is_plain && !quench_has_pair_table(potential);
}

/* The energies of PAIRS pairs with plain patches, each in all four of its lanes. They go as the
 * product of the two numbers of patches that face. */
QUENCH_INLINE floats plain_energies(const struct quench_potential *potential,
                                    const struct quench_neighbours *batch, const uint32_t *partner,
                                    size_t fours)
{
    const struct quench_patches *patches = potential->patches;
    const floats range = all_floats((float)(potential->range * potential->range)),
                 one = all_floats(1);
    const struct facing facing = face(batch, partner);
    floats own = {0}, other = {0};
    for (size_t number = 0; number < fours; number++) {
        const struct patch_lanes four = same_patches(&patches->species->fours[number]);
        floats more = keep_lanes(one, passes(four, facing.own, facing.squared));
        own = number ? own + more : more;
        more = keep_lanes(one, passes(four, facing.other, facing.squared));
        other = number ? other + more : more;
    }
    const struct distances apart = judge(potential, batch, partner, facing.squared, one, range);
    return keep_lanes(pair_sums(own) * pair_sums(other) * patches->plain_energy,
                      apart.is_in_range) +
           keep_lanes(all_floats((float)QUENCH_OVERLAP), apart.overlaps);
}

#endif
