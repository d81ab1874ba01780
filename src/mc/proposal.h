/* Proposed moves. Attempt number k depends on the key and on k alone, never on the state, so
 * proposals are drawn in vectors, and the count of attempts is all the random state there is. */
#ifndef QUENCH_MC_PROPOSAL_H
#define QUENCH_MC_PROPOSAL_H

#include "mc/rules.h"
#include "particles/pose.h"

enum { QUENCH_BATCH = 32 };

/* The attempts from QUENCH_BATCH * number on. */
struct quench_batch {
    uint32_t seed[QUENCH_BATCH];  /* the particle */
    uint32_t salt[QUENCH_BATCH];  /* for quench_link_draw */
    uint32_t spare[QUENCH_BATCH]; /* uniform bits, for a rotation's partner or pivot */
    float uniform[QUENCH_BATCH];  /* on (0, 1]: decides size and drag, or Metropolis */
    float axis[3][QUENCH_BATCH];  /* unit vector: the direction, or the axis of rotation */
    float shift[3][QUENCH_BATCH]; /* the translation */
    float cosine[QUENCH_BATCH], sine[QUENCH_BATCH]; /* of half the angle of rotation */
    uint32_t rotations;                             /* one bit per attempt */
} __attribute__((aligned(64)));

typedef void quench_batch_drawer(struct quench_batch *batch, const struct quench_rules *rules,
                                 struct quench_key key, uint32_t particles, uint64_t number);
QUENCH_ISA_DECLARE(quench_batch_drawer, quench_batch_draw);

/* Sets w to the uniform word that decides the link from `from` to `to` in one attempt. Being a
 * hash, it does not depend on the order in which links are tested. `to` and w may be vectors. The
 * mixer is Wellons's lowbias32. */
#define quench_link_draw(w, salt, from, to)                                                        \
    do {                                                                                           \
        (w) = (to)*0x9E3779B1U + ((salt) + (from)*0x6C8E9CF5U);                                    \
        (w) = ((w) ^ (w) >> 16) * 0x7FEB352DU;                                                     \
        (w) = ((w) ^ (w) >> 15) * 0x846CA68BU;                                                     \
        (w) ^= (w) >> 16;                                                                          \
    } while (0)

/* One attempt of a batch, and the rigid map that it applies to a group. */
struct quench_proposal {
    quench_point axis;  /* unit vector: the direction, or the axis of rotation */
    quench_point shift; /* of a translation */
    float cosine, sine; /* of half a rotation's angle */
    float uniform;
    uint32_t seed, salt, spare;
    bool is_rotation;
};

QUENCH_INLINE struct quench_proposal quench_proposal_from(const struct quench_batch *batch,
                                                          unsigned at, bool is_rotation)
{
    return (struct quench_proposal){
        .axis = {batch->axis[0][at], batch->axis[1][at], batch->axis[2][at], 0},
        .shift = {batch->shift[0][at], batch->shift[1][at], batch->shift[2][at], 0},
        .cosine = batch->cosine[at],
        .sine = batch->sine[at],
        .uniform = batch->uniform[at],
        .seed = batch->seed[at],
        .salt = batch->salt[at],
        .spare = batch->spare[at],
        .is_rotation = is_rotation,
    };
}

/* What each further draw decides. Those from QUENCH_DRAW_FREE on are the move's own. */
enum { QUENCH_DRAW_METROPOLIS, QUENCH_DRAW_DRAG, QUENCH_DRAW_FREE, QUENCH_DRAW_KIND = 1 << 20 };

/* Further uniform numbers of an attempt, on (0, 1). They are the draws of links to particles
 * that cannot exist. */
QUENCH_INLINE double quench_proposal_draw(const struct quench_proposal *move, uint32_t number)
{
    uint32_t draw;
    quench_link_draw(draw, move->salt, move->spare, UINT32_MAX - number);
    return (draw + 0.5) * 0x1p-32;
}

/* How far the move, and its reverse, carry a point that lies at `offset` from the pivot. */
QUENCH_INLINE void quench_proposal_displace(const struct quench_proposal *move, quench_point offset,
                                            quench_point *forward, quench_point *reverse)
{
    if (!move->is_rotation) {
        *forward = move->shift;
        *reverse = -move->shift;
        return;
    }
    quench_point tangent = quench_point_cross(move->axis, offset);
    quench_point inward = quench_point_cross(move->axis, tangent) * (2 * move->sine * move->sine);
    tangent *= 2 * move->sine * move->cosine;
    *forward = inward + tangent;
    *reverse = inward - tangent;
}

/* Rodrigues's formula for the three axes of a pose at once. `way` is 1, or -1 for the reverse. */
QUENCH_INLINE void quench_proposal_turn_axes(const struct quench_proposal *move, float way,
                                             quench_point axes[3])
{
    const quench_point old[3] = {axes[0], axes[1], axes[2]}, axis = move->axis;
    quench_point along = old[0] * axis[0] + old[1] * axis[1] + old[2] * axis[2];
    float sine = 2 * way * move->sine * move->cosine, versine = 2 * move->sine * move->sine;
#pragma GCC unroll 3
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3, c = (a + 2) % 3;
        axes[a] = old[a] + (along * axis[a] - old[a]) * versine +
                  (old[c] * axis[b] - old[b] * axis[c]) * sine;
    }
}

/* A rotation's matrix, orthogonal to double precision so that groups keep their shape. */
QUENCH_INLINE void quench_proposal_matrix(const struct quench_proposal *move, double matrix[3][3])
{
    double w = move->cosine, v[3];
    for (int k = 0; k < 3; k++)
        v[k] = (double)move->sine * move->axis[k];
    double scale = 2 / (w * w + v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    double minus_w = -w;
    __asm__("" : "+m"(minus_w)); /* or GCC fuses the alternating sums and differences below */
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3, c = (a + 2) % 3;
        matrix[a][a] = 1 - scale * (v[b] * v[b] + v[c] * v[c]);
        matrix[a][b] = scale * (v[a] * v[b] + minus_w * v[c]);
        matrix[a][c] = scale * (v[a] * v[c] + w * v[b]);
    }
}

#endif
