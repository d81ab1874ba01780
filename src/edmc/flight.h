/* When two spheres in free flight collide: Castagnede, Filion and Smallenburg (2024), eqs. 2 to 4.
 *
 * This file alone decides the trajectory. A pair's random energy is a hash of the two flights, and
 * is spent from the moment the later of them began. So either partner finds the same time, to the
 * bit, whenever it asks: a pair never has two draws, and lists, calendar and screen, which only
 * choose whom to ask about, can be rebuilt at any moment without a trace. */
#ifndef QUENCH_EDMC_FLIGHT_H
#define QUENCH_EDMC_FLIGHT_H

#include "edmc/numerics.h"
#include "edmc/uphill.h"

/* A sphere's straight line since its last collision. Times count from the start of the epoch, and
 * positions are wrapped only then. */
struct quench_flight {
    double position[3], time;
    double velocity[3];
    uint64_t tag; /* random, and new with each flight */
};

enum quench_collision_rule {
    QUENCH_HARD_CORE,
    QUENCH_SQUARE_WELL,
    QUENCH_WCA,
    QUENCH_ANY_SMOOTH,
    QUENCH_BY_SPECIES, /* each kind of pair has one of the above */
};

/* Distances are reduced. */
struct quench_pair_parameters {
    enum quench_collision_rule rule;
    double core, range;
    double temperature;
    double escape; /* the chance to pass the edge of a well on the way out */
    double box[3], per_box[3];
    struct quench_uphill uphill;

    /* Of one kind of pair: its unit of length in mean diameters, and of energy in epsilon. */
    double scale, epsilon;
    const struct quench_potential *potential; /* in those units */
    bool owns_uphill;
};

/* A pair's relative motion from `origin` on. */
struct passage {
    double origin;
    double squared;      /* distance at the origin, squared */
    double closest;      /* time from the origin to the closest approach; negative if it is past */
    double miss_squared; /* distance then, squared */
    double slowness;     /* 1 / speed^2 */
    double uniform;      /* uniform on (0, 1) */
};

QUENCH_INLINE double position_at(const struct quench_flight *flight, int axis, double time)
{
    return flight->position[axis] + flight->velocity[axis] * (time - flight->time);
}

/* For the periodic image that is nearest `now`. Each image has a draw of its own, since a pair can
 * meet twice on the same flights. Swapping a and b changes only signs. */
QUENCH_INLINE struct passage passage_of(const struct quench_pair_parameters *pairs,
                                        const struct quench_flight *a,
                                        const struct quench_flight *b, double now)
{
    static const uint64_t odd[3] = {0xD1B54A32D192ED03U, 0xABC98388FB8FAC03U, 0x8CB92BA72F3D8DD7U};
    struct passage passage = {.origin = larger(a->time, b->time)};
    double r[3], v[3];
    uint64_t image = 0;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        r[k] = position_at(b, k, passage.origin) - position_at(a, k, passage.origin);
        v[k] = b->velocity[k] - a->velocity[k];
        double boxes = nearest_whole((r[k] + v[k] * (now - passage.origin)) * pairs->per_box[k]);
        r[k] -= boxes * pairs->box[k];
        image += (uint64_t)(int64_t)boxes * odd[k];
    }
    passage.squared = dot(r, r);
    passage.slowness = 1 / dot(v, v);
    passage.closest = -dot(r, v) * passage.slowness;
    /* Eq. 3 by way of the closest approach, which keeps its digits after a long flight. */
    double miss[3] = {r[0] + v[0] * passage.closest, r[1] + v[1] * passage.closest,
                      r[2] + v[2] * passage.closest};
    passage.miss_squared = dot(miss, miss);
    passage.uniform = uniform_from(scramble(a->tag + b->tag + (a < b ? image : -image)));
    return passage;
}

/* Half the time that the pair spends within a distance, or 0. */
QUENCH_INLINE double half_chord(const struct passage *passage, double squared)
{
    return sqrt(larger((squared - passage->miss_squared) * passage->slowness, 0));
}

/* When the pair comes within a distance: at once if it is there and approaching. */
QUENCH_INLINE double time_inward(const struct passage *passage, double squared)
{
    double time = passage->origin + larger(passage->closest - half_chord(passage, squared), 0);
    return never_unless((passage->closest > 0) & (passage->miss_squared < squared), time);
}

QUENCH_INLINE double time_outward(const struct passage *passage, double squared)
{
    double wait = passage->closest + half_chord(passage, squared);
    return never_unless((wait > 0) & (passage->miss_squared < squared), passage->origin + wait);
}

/* Eqs. 2 and 4, with u = ((cutoff / r)^6 - 1)^2. */
QUENCH_INLINE double wca_time(const struct quench_pair_parameters *pairs,
                              const struct passage *passage, double cutoff_squared)
{
    double ratio = larger(cutoff_squared / passage->squared, 1);
    double root = ratio * ratio * ratio - 1;
    double energy = root * root - pairs->temperature * logarithm(passage->uniform);
    return time_inward(passage, cutoff_squared * inverse_cube_root(1 + sqrt(energy)));
}

/* Falling into the well changes nothing, so it is no event and there are no bonds to keep. */
QUENCH_INLINE double well_time(const struct quench_pair_parameters *pairs,
                               const struct passage *passage, double size_squared)
{
    double core = time_inward(passage, pairs->core * pairs->core * size_squared);
    double edge = time_outward(passage, pairs->range * pairs->range * size_squared);
    return smaller(core, never_unless(passage->uniform > pairs->escape, edge));
}

QUENCH_INLINE double smooth_time(const struct quench_pair_parameters *pairs,
                                 const struct passage *passage, double size, double limit)
{
    double left = smaller(limit, 1e100) - passage->origin - passage->closest;
    struct quench_path path = {
        .first = sqrt(passage->squared) / size,
        .last = sqrt(passage->miss_squared + left * left / passage->slowness) / size,
    };
    /* A pair that is cut off on its way in still has its turn where it would be. */
    path.turn = passage->closest > 0 ? sqrt(passage->miss_squared) / size : path.first;
    path.is_cut_inward = left < 0;
    if (!(path.turn < pairs->range))
        return INFINITY;
    double energy = -pairs->temperature * logarithm(passage->uniform);
    double stop = size * quench_uphill_stop(&pairs->uphill, &path, energy);
    if (stop == 0)
        return INFINITY;
    return stop < 0 ? time_inward(passage, stop * stop) : time_outward(passage, stop * stop);
}

/* `size` is the mean diameter. A time after `limit` may be given as infinity. */
QUENCH_INLINE double collision_time(const struct quench_pair_parameters *pairs,
                                    enum quench_collision_rule rule, const struct quench_flight *a,
                                    const struct quench_flight *b, double size, double now,
                                    double limit)
{
    struct passage passage = passage_of(pairs, a, b, now);
    switch (rule) {
    case QUENCH_HARD_CORE:
        return time_inward(&passage, pairs->core * pairs->core * size * size);
    case QUENCH_SQUARE_WELL:
        return well_time(pairs, &passage, size * size);
    case QUENCH_WCA:
        return wca_time(pairs, &passage, pairs->range * pairs->range * size * size);
    default:
        return smooth_time(pairs, &passage, size, limit);
    }
}

/* Sums since the start of the epoch, in the order xx yy zz xy xz yz. */
struct quench_stress {
    double virial[6];  /* of r (x) dp over collisions */
    double kinetic[6]; /* of v (x) v times the duration, over finished flights */
};

QUENCH_INLINE void add_outer(double sum[6], const double vector[3], double weight)
{
    double x = weight * vector[0], y = weight * vector[1], z = weight * vector[2];
    sum[0] += x * vector[0];
    sum[1] += y * vector[1];
    sum[2] += z * vector[2];
    sum[3] += x * vector[1];
    sum[4] += x * vector[2];
    sum[5] += y * vector[2];
}

QUENCH_INLINE void end_flight(struct quench_flight *flight, double now,
                              struct quench_stress *stress)
{
    add_outer(stress->kinetic, flight->velocity, now - flight->time);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        flight->position[k] = position_at(flight, k, now);
    flight->time = now;
    flight->tag = scramble(flight->tag + 0x9E3779B97F4A7C15U);
}

/* An elastic collision of equal masses. The order of the sums is a's first, so a must be the
 * sphere with the lower number. */
QUENCH_INLINE void collide(const struct quench_pair_parameters *pairs, struct quench_flight *a,
                           struct quench_flight *b, double now, struct quench_stress *stress)
{
    end_flight(a, now, stress);
    end_flight(b, now, stress);
    double r[3], v[3];
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        r[k] = b->position[k] - a->position[k];
        r[k] -= nearest_whole(r[k] * pairs->per_box[k]) * pairs->box[k];
        v[k] = b->velocity[k] - a->velocity[k];
    }
    double kick = -dot(r, v) / dot(r, r);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        a->velocity[k] -= kick * r[k];
        b->velocity[k] += kick * r[k];
    }
    add_outer(stress->virial, r, kick);
}

#endif
