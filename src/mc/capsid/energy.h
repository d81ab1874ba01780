/* Pair energies in single precision. A pair takes four lanes, its three attractions and its
 * repulsion, so a vector holds PAIRS of them. Every step is symmetric in the two subunits: either
 * finds the same bits for their energy. */
#ifndef QUENCH_MC_CAPSID_ENERGY_H
#define QUENCH_MC_CAPSID_ENERGY_H

#include "core/vector.h"
#include "mc/capsid/space.h"

enum { PAIRS = LANES / 4 };

/* Reorders each pair's four lanes alike. */
#if LANES == 16
#define WITHIN_PAIRS(v, a, b, c, d) ((floats)_mm512_permute_ps(v, _MM_SHUFFLE(d, c, b, a)))
#elif LANES == 8
#define WITHIN_PAIRS(v, a, b, c, d) ((floats)_mm256_permute_ps(v, _MM_SHUFFLE(d, c, b, a)))
#else
#define WITHIN_PAIRS(v, a, b, c, d) ((floats){(v)[a], (v)[b], (v)[c], (v)[d]})
#endif

QUENCH_INLINE floats repeated(quench_point part)
{
#if LANES == 16
    return _mm512_broadcast_f32x4(part);
#elif LANES == 8
    return _mm256_set_m128(part, part);
#else
    return part;
#endif
}

QUENCH_INLINE floats joined(const quench_point parts[PAIRS])
{
#if LANES == 16
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_set_m128(parts[1], parts[0])),
                              _mm256_set_m128(parts[3], parts[2]), 1);
#elif LANES == 8
    return _mm256_set_m128(parts[1], parts[0]);
#else
    return parts[0];
#endif
}

/* PAIRS poses, side by side. */
struct poses {
    words at;
    floats arms[3];
};

QUENCH_INLINE struct poses gathered(const struct pose *const from[PAIRS])
{
    quench_point at[PAIRS], arms[3][PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++) {
        at[p] = (quench_point)from[p]->at;
        arms[0][p] = from[p]->arms[0];
        arms[1][p] = from[p]->arms[1];
        arms[2][p] = from[p]->arms[2];
    }
    return (struct poses){(words)joined(at), {joined(arms[0]), joined(arms[1]), joined(arms[2])}};
}

QUENCH_INLINE struct poses listed(const struct pose *poses, const uint32_t subunits[PAIRS])
{
    const struct pose *from[PAIRS];
#pragma GCC unroll 4
    for (int p = 0; p < PAIRS; p++)
        from[p] = &poses[subunits[p]];
    return gathered(from);
}

QUENCH_INLINE struct poses copies_of(const struct pose *pose)
{
    return (struct poses){
        (words)repeated((quench_point)pose->at),
        {repeated(pose->arms[0]), repeated(pose->arms[1]), repeated(pose->arms[2])}};
}

QUENCH_INLINE floats dot(const floats a[3], const floats b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

QUENCH_INLINE floats at_least(floats values, float least)
{
    return (floats)choose(values < least, (words)all_floats(least), (words)values);
}

/* The directions a and b that meet in each lane, and the squares of a + b, of a - b, and of the
 * gap between the tips. Lane 3 has no vectors, so its gap is the line of centres. */
struct meeting {
    floats line[3], a[3], b[3];
    floats chord, spread, gap;
    unsigned active; /* the lanes whose terms are within their cut-offs */
};

QUENCH_INLINE struct meeting meet(const struct law *law, struct poses own, struct poses other)
{
    floats line = to_floats(other.at - own.at) * repeated(law->quantum), sum[3], span[3], gap[3];
    struct meeting m = {.line = {WITHIN_PAIRS(line, 0, 0, 0, 0), WITHIN_PAIRS(line, 1, 1, 1, 1),
                                 WITHIN_PAIRS(line, 2, 2, 2, 2)}};
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        m.a[k] = WITHIN_PAIRS(own.arms[k], 1, 0, 2, 3);
        m.b[k] = other.arms[k];
        sum[k] = m.b[k] + m.a[k];
        span[k] = m.b[k] - m.a[k];
        gap[k] = m.line[k] + span[k] * (float)(QUENCH_CAPSID_CONTACT / 2);
    }
    m.chord = dot(sum, sum);
    m.spread = dot(span, span);
    m.gap = dot(gap, gap);
    m.active = floats_below(m.chord, all_floats(law->widest_chord)) &
               floats_below(m.gap, repeated(law->reach));
    return m;
}

/* (1 + cos(pi theta / theta_max)) / 2. The chord is 2 sin(theta / 2), and the spread the cosine's
 * double, which gives 1 - cos(theta / 2) without cancellation. */
QUENCH_INLINE floats bend_factor(const struct law *law, const struct meeting *m)
{
    const float *c = law->alignment;
    floats t = m->chord * law->per_bend / (4 + 2 * square_root(m->spread)) - 1;
    floats t2 = t * t, t4 = t2 * t2;
    floats low = (c[0] + c[1] * t) + t2 * (c[2] + c[3] * t);
    floats high = (c[4] + c[5] * t) + t2 * (c[6] + c[7] * t) + t4 * c[8];
    floats root = low + t4 * high;
    return root * root;
}

/* (1 + cos phi) / 2. Lanes 0 and 1 each take the other's dihedral, and lane 2 their mean. */
QUENCH_INLINE floats twist_factor(const struct meeting *m)
{
    floats squared = dot(m->line, m->line), a = dot(m->a, m->line), b = dot(m->b, m->line);
    floats norm = at_least((squared - a * a) * (squared - b * b), 1e-12F);
    floats cosine = (dot(m->a, m->b) * squared - a * b) / square_root(norm);
    cosine = -at_least(-at_least(cosine, -1), -1);
    return 0.5F + 0.25F * (WITHIN_PAIRS(cosine, 1, 0, 0, 3) + WITHIN_PAIRS(cosine, 1, 0, 1, 3));
}

/* Each pair's energy, in all four of its lanes. Centres that coincide get a finite one. */
QUENCH_INLINE floats pair_energies(const struct law *law, struct poses own, struct poses other)
{
    const struct meeting m = meet(law, own, other);
    floats x = square_root(m.gap) + repeated(law->core), cube = at_least(x * x * x, 1e-6F);
    floats sixth = 1 / (cube * cube);
    floats radial = (sixth * (sixth - 1) + repeated(law->shift)) * repeated(law->strength);
    floats aligned = (floats)choose((lane_numbers() & 3) == 3, (words)all_floats(1),
                                    (words)(bend_factor(law, &m) * twist_factor(&m)));
    floats terms = keep_lanes(radial * aligned, m.active);
    terms += WITHIN_PAIRS(terms, 1, 0, 3, 2);
    return terms + WITHIN_PAIRS(terms, 2, 3, 0, 1);
}

#endif
