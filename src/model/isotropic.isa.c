/* The batch functions of spheres: a screen in single precision, and energies from distances in
 * double precision. */
#include "model/interaction.h"
#include "model/pair_table.h"

QUENCH_INLINE floats rough_squares(const words apart[3], quench_point quantum)
{
    floats x = to_floats(apart[0]) * quantum[0], y = to_floats(apart[1]) * quantum[1];
    floats z = to_floats(apart[2]) * quantum[2];
    return x * x + y * y + z * z;
}

/* The furthest that a particle reaches, to the widest partner. */
QUENCH_INLINE double reach_of(const struct quench_potential *potential,
                              const struct quench_neighbours *batch)
{
    const struct quench_particles *all = batch->all;
    if (all->has_one_size)
        return potential->range;
    return potential->range * 0.5 * (all->diameter[batch->particle] + potential->widest);
}

uint32_t QUENCH_ISA_SYMBOL(quench_screen_by_range)(const struct quench_potential *potential,
                                                   const struct quench_neighbours *batch,
                                                   uint32_t *restrict kept)
{
    const quench_fixed_point *points = batch->all->points, from = batch->pose->at;
    const quench_point quantum = batch->all->quantum_float;
    const double range = reach_of(potential, batch);
    const floats reach = all_floats((float)(range * range * (1 + 1e-5)));
    const uint32_t *partner = batch->partner, length = batch->count;
    uint32_t count = 0;
    for (uint32_t n = 0; n < length; n += LANES) {
        words apart[3];
        gather_separations(points, partner + n, from, apart);
        unsigned near = floats_below(rough_squares(apart, quantum), reach);
        if (batch->other_pose) {
            for (int k = 0; k < 3; k++)
                apart[k] += from[k] - batch->other_pose->at[k];
            near |= floats_below(rough_squares(apart, quantum), reach);
        }
        near &= lanes_in_use(length - n);
        count += store_chosen(kept + count, load_words(partner + n), near);
    }
    return count;
}

/* Converts each lane to that of another vector type. GCC 8 lacks the built-in. */
#if defined(__clang__) || __GNUC__ >= 9
#define CONVERTED(vector, type) __builtin_convertvector(vector, type)
#else
#define CONVERTED(vector, type)                                                                    \
    ({                                                                                             \
        const __typeof__(vector) from_ = (vector);                                                 \
        type to_ = {0};                                                                            \
        for (unsigned lane_ = 0; lane_ < sizeof to_ / sizeof to_[0]; lane_++)                      \
            to_[lane_] = from_[lane_];                                                             \
        to_;                                                                                       \
    })
#endif

typedef double doubles __attribute__((vector_size(8 * LANES)));

/* The squared distances to LANES partners, each in units of the pair's mean diameter. */
QUENCH_INLINE void measure(const struct quench_neighbours *batch, uint32_t first, doubles *squared)
{
    const struct quench_particles *all = batch->all;
    words apart[3];
    gather_separations(all->points, batch->partner + first, batch->pose->at, apart);
    doubles x = CONVERTED((ints)apart[0], doubles) * all->quantum[0];
    doubles y = CONVERTED((ints)apart[1], doubles) * all->quantum[1];
    doubles z = CONVERTED((ints)apart[2], doubles) * all->quantum[2];
    *squared = x * x + y * y + z * z - all->clearance;
    if (all->has_one_size)
        return;
    doubles sum = {0};
    for (unsigned lane = 0; lane < LANES; lane++)
        sum[lane] = all->diameter[batch->particle] + all->diameter[batch->partner[first + lane]];
    *squared *= 4 / (sum * sum);
}

/* The differences keep their signs when they are rounded, so the edges are exact. */
static void well_energies(const struct quench_potential *potential,
                          const struct quench_neighbours *batch, float *energies)
{
    const double core = potential->core * potential->core;
    const double range = potential->range * potential->range;
    const words depth = (words)all_floats((float)(0 - potential->depth));
    for (uint32_t n = 0; n < batch->count; n += LANES) {
        doubles squared;
        measure(batch, n, &squared);
        ints overlaps = CONVERTED(squared - core, floats) < 0;
        ints is_inside = CONVERTED(squared - range, floats) <= 0;
        store_words(energies + n, choose(overlaps, (words)all_floats((float)QUENCH_OVERLAP),
                                         depth & (words)is_inside));
    }
}

enum { CHUNK = 128 };

/* Evaluates the pairs of one shape together, and marks them done by taking their kind away. */
static void shape_energies(const struct quench_potential *shape, const double *squared,
                           const struct quench_potential **kind, uint32_t count, float *energies)
{
    double reduced[CHUNK + QUENCH_PAIRS], exact[CHUNK];
    uint32_t place[CHUNK], chosen = 0;
    for (uint32_t n = 0; n < count; n++) {
        if (!kind[n] || kind[n]->shape != shape)
            continue;
        reduced[chosen] = quench_shape_squared(kind[n], squared[n]);
        place[chosen++] = n;
    }
    quench_pairs_store(reduced + chosen, (quench_pairs){0} + 1);
    shape->energies(shape, reduced, exact, (chosen + QUENCH_PAIRS - 1) & -QUENCH_PAIRS);
    for (uint32_t k = 0; k < chosen; k++) {
        energies[place[k]] = (float)(kind[place[k]]->epsilon * exact[k]);
        kind[place[k]] = NULL;
    }
}

/* Where pairs of species differ. Each kind's own core and range decide, not its shape's. */
static void mixed_energies(const struct quench_pair_table *pairs,
                           const struct quench_neighbours *batch, float *energies)
{
    const uint8_t *species = batch->all->species;
    const uint16_t *kind_of = pairs->kind_of + species[batch->particle] * pairs->species_count;
    for (uint32_t first = 0; first < batch->count; first += CHUNK) {
        uint32_t count = batch->count - first < CHUNK ? batch->count - first : CHUNK;
        doubles measured[CHUNK / LANES];
        const double *squared = (const double *)measured;
        const struct quench_potential *pending[CHUNK];
        for (uint32_t n = 0; n < count; n += LANES)
            measure(batch, first + n, &measured[n / LANES]);
        for (uint32_t n = 0; n < count; n++) {
            const struct quench_potential *own =
                &pairs->kinds[kind_of[species[batch->partner[first + n]]]];
            bool overlaps = own->core > 0 && squared[n] < own->core * own->core;
            bool is_near = squared[n] <= own->range * own->range;
            energies[first + n] = (float)(overlaps * QUENCH_OVERLAP - is_near * own->depth);
            pending[n] = is_near && !overlaps && own->epsilon != 0 ? own : NULL;
        }
        for (uint32_t n = 0; n < count && !pairs->has_square_wells; n++)
            if (pending[n])
                shape_energies(pending[n]->shape, squared + n, pending + n, count - n,
                               energies + first + n);
    }
}

void QUENCH_ISA_SYMBOL(quench_isotropic_energies)(const struct quench_potential *potential,
                                                  const struct quench_neighbours *batch,
                                                  float *energies)
{
    if (quench_is_square_well(potential)) {
        well_energies(potential, batch, energies);
        return;
    }
    if (quench_has_pair_table(potential)) {
        mixed_energies(potential->pairs, batch, energies);
        return;
    }
    typedef float rounded __attribute__((vector_size(4 * QUENCH_PAIRS)));
    for (uint32_t first = 0; first < batch->count; first += CHUNK) {
        uint32_t count = batch->count - first < CHUNK ? batch->count - first : CHUNK;
        doubles squared[CHUNK / LANES];
        double exact[CHUNK];
        for (uint32_t n = 0; n < count; n += LANES)
            measure(batch, first + n, &squared[n / LANES]);
        potential->energies(potential, (const double *)squared, exact,
                            (count + QUENCH_PAIRS - 1) & -QUENCH_PAIRS);
        for (uint32_t n = 0; n < count; n += QUENCH_PAIRS) {
            rounded four = CONVERTED(quench_pairs_load(exact + n), rounded);
            memcpy(energies + first + n, &four, sizeof four);
        }
    }
}
