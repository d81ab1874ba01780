/* The energies of spheres from their spline, at this compilation's width. */
#ifndef QUENCH_MODEL_SPLINE_LANES_H
#define QUENCH_MODEL_SPLINE_LANES_H

#include "model/spline.h"

/* LANES partners of one particle. */
struct sphere_lanes {
    words at[3];
    floats per_size; /* one over the square of the mean diameter, if diameters differ */
};

QUENCH_INLINE struct sphere_lanes gather_spheres(const struct quench_neighbours *batch,
                                                 uint32_t first)
{
    const struct quench_particles *all = batch->all;
    struct sphere_lanes lanes = {.per_size = all_floats(1)};
    floats columns[4];
    gather_columns((const quench_point *)all->points, batch->partner + first, columns);
    for (int k = 0; k < 3; k++)
        lanes.at[k] = (words)columns[k];
    if (QUENCH_UNLIKELY(!all->has_one_size)) {
        floats size = (floats)gather_words((const uint32_t *)all->radius, batch->partner + first) +
                      all->radius[batch->particle];
        lanes.per_size = 1 / (size * size);
    }
    return lanes;
}

/* Their squared distances from a pose, in mean diameters. */
QUENCH_INLINE floats squares_from(const struct quench_particles *all,
                                  const struct sphere_lanes *lanes, const struct quench_pose *pose)
{
    floats x = to_floats(lanes->at[0] - pose->at[0]) * all->quantum_float[0];
    floats y = to_floats(lanes->at[1] - pose->at[1]) * all->quantum_float[1];
    floats z = to_floats(lanes->at[2] - pose->at[2]) * all->quantum_float[2];
    floats squared = x * x + y * y + z * z;
    return QUENCH_UNLIKELY(!all->has_one_size) ? squared * lanes->per_size : squared;
}

/* NaN where the exact energy is needed. */
QUENCH_INLINE floats spline_at(const struct quench_spline *spline, floats squared)
{
    floats energy = all_floats(spline->flat);
    if (spline->cubics) {
        floats held = held_between(squared, spline->least, spline->most), c[4];
        floats x = held - (floats)((words)held & (~0U << spline->shift));
        uint32_t bins[LANES];
        store_words(bins, ((words)held >> spline->shift) - spline->first_bin);
        __asm__("" : "+m"(bins)); /* loads are cheaper than taking the vector apart */
        gather_columns(spline->cubics, bins, c);
        energy = (c[0] + x * c[1]) + (x * x) * (c[2] + x * c[3]);
    }
    const floats doubt = all_floats(NAN), overlap = all_floats((float)QUENCH_OVERLAP);
    floats edge = if_below(squared, all_floats(spline->core[0]), overlap,
                           if_below(all_floats(spline->range[1]), squared, all_floats(0), doubt));
    return if_below(all_floats(spline->core[1]), squared,
                    if_below(squared, all_floats(spline->range[0]), energy, edge), edge);
}

QUENCH_INLINE void settle_doubts(const struct quench_spline *spline,
                                 const struct quench_neighbours *batch,
                                 const struct quench_pose *pose, float *energies)
{
    /* Copies, so that the originals can stay in registers. */
    const struct quench_pose own = {.at = pose->at};
    const struct quench_neighbours copy = {batch->all,      &own,         batch->partner,
                                           batch->particle, batch->count, NULL};
    quench_spline_settle(spline, &copy, energies);
}

/* Turns the squared distances of a batch from a pose into its energies. */
QUENCH_INLINE void spline_convert(const struct quench_spline *spline,
                                  const struct quench_neighbours *batch,
                                  const struct quench_pose *pose, float *values)
{
    unsigned doubts = 0;
    for (uint32_t n = 0; n < batch->count; n += LANES) {
        floats energy = spline_at(spline, load_floats(values + n));
        doubts |= nan_lanes(energy) & lanes_in_use(batch->count - n);
        store_floats(values + n, energy);
    }
    if (QUENCH_UNLIKELY(doubts))
        settle_doubts(spline, batch, pose, values);
}

QUENCH_INLINE void spline_energies(const struct quench_spline *spline,
                                   const struct quench_neighbours *batch, float *energies)
{
    unsigned doubts = 0;
    for (uint32_t n = 0; n < batch->count; n += LANES) {
        const struct sphere_lanes lanes = gather_spheres(batch, n);
        floats energy = spline_at(spline, squares_from(batch->all, &lanes, batch->pose));
        doubts |= nan_lanes(energy) & lanes_in_use(batch->count - n);
        store_floats(energies + n, energy);
    }
    if (QUENCH_UNLIKELY(doubts))
        settle_doubts(spline, batch, batch->pose, energies);
}

/* In a square well: the bonds that a particle gains in going from a batch's pose to its other one,
 * unless it overlaps there, or single precision cannot tell. */
struct well_change {
    int32_t gained;
    bool overlaps, is_in_doubt;
};

QUENCH_INLINE struct well_change count_bonds_gained(const struct quench_spline *spline,
                                                    const struct quench_neighbours *batch)
{
    const floats core[2] = {all_floats(spline->core[0]), all_floats(spline->core[1])};
    const floats range[2] = {all_floats(spline->range[0]), all_floats(spline->range[1])};
    unsigned overlaps = 0, doubts = 0, gained = 0;
    for (uint32_t n = 0; n < batch->count; n += LANES) {
        const struct sphere_lanes lanes = gather_spheres(batch, n);
        const unsigned used = lanes_in_use(batch->count - n);
        floats before = squares_from(batch->all, &lanes, batch->pose);
        floats after = squares_from(batch->all, &lanes, batch->other_pose);
        unsigned had = floats_below(before, range[0]) & used;
        unsigned has = floats_below(after, range[0]) & used;
        overlaps |= floats_below(after, core[0]) & used;
        doubts |= ((floats_below(before, range[1]) ^ had) | (floats_below(after, range[1]) ^ has) |
                   floats_below(after, core[1])) &
                  used;
        gained += count_bits(has) - count_bits(had);
    }
    return (struct well_change){(int32_t)gained, overlaps, doubts};
}

/* Particles that are of no interest: those whose marks are at least a bound. */
struct quench_ignored {
    const uint32_t *marks; /* or NULL for none */
    uint32_t least;
};

/* Keeps the partners that may be in range of either of a batch's poses, with their energies in
 * each. Returns their number. */
QUENCH_INLINE uint32_t spline_survey_both(const struct quench_spline *spline,
                                          const struct quench_neighbours *batch,
                                          struct quench_ignored ignored, uint32_t *restrict kept,
                                          float *restrict energies, float *restrict other_energies)
{
    const floats reach = all_floats(spline->range[1]);
    uint32_t count = 0;
    for (uint32_t n = 0; n < batch->count; n += LANES) {
        const struct sphere_lanes lanes = gather_spheres(batch, n);
        floats one = squares_from(batch->all, &lanes, batch->pose);
        floats other = squares_from(batch->all, &lanes, batch->other_pose);
        unsigned near = floats_below(lesser(one, other), reach) & lanes_in_use(batch->count - n);
        if (ignored.marks)
            near &= words_below(gather_words(ignored.marks, batch->partner + n),
                                all_words(ignored.least));
        store_chosen((uint32_t *)energies + count, (words)one, near);
        store_chosen((uint32_t *)other_energies + count, (words)other, near);
        count += store_chosen(kept + count, load_words(batch->partner + n), near);
    }
    const struct quench_neighbours near = {batch->all, NULL, kept, batch->particle, count, NULL};
    unsigned doubts = 0;
    for (uint32_t n = 0; n < count; n += LANES) {
        floats one = spline_at(spline, load_floats(energies + n));
        floats other = spline_at(spline, load_floats(other_energies + n));
        doubts |= nan_lanes(one + other) & lanes_in_use(count - n);
        store_floats(energies + n, one);
        store_floats(other_energies + n, other);
    }
    if (QUENCH_UNLIKELY(doubts)) {
        settle_doubts(spline, &near, batch->pose, energies);
        settle_doubts(spline, &near, batch->other_pose, other_energies);
    }
    return count;
}

#endif
