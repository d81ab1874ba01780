/* One proposed move, and the map that it applies to a group. */
#ifndef QUENCH_MC_MOVE_H
#define QUENCH_MC_MOVE_H

#include "mc/proposal.h"

/* x, y, z and a zero. */
typedef float quench_point __attribute__((vector_size(16)));

struct quench_move {
    quench_point axis;  /* unit vector: the direction, or the axis of rotation */
    quench_point shift; /* of a translation */
    float cosine, sine; /* of half a rotation's angle */
    float luck;
    uint32_t seed, salt, spare;
    bool is_rotation;
};

QUENCH_INLINE struct quench_move quench_move_from(const struct quench_batch *batch, unsigned at,
                                                  bool is_rotation)
{
    return (struct quench_move){
        .axis = {batch->axis[0][at], batch->axis[1][at], batch->axis[2][at], 0},
        .shift = {batch->shift[0][at], batch->shift[1][at], batch->shift[2][at], 0},
        .cosine = batch->cosine[at],
        .sine = batch->sine[at],
        .luck = batch->luck[at],
        .seed = batch->seed[at],
        .salt = batch->salt[at],
        .spare = batch->spare[at],
        .is_rotation = is_rotation,
    };
}

/* Further uniform numbers of an attempt, on (0, 1). They are the draws of links to particles
 * that cannot exist. */
QUENCH_INLINE double quench_move_uniform(const struct quench_move *move, uint32_t number)
{
    uint32_t draw;
    quench_link_draw(draw, move->salt, move->spare, UINT32_MAX - number);
    return (draw + 0.5) * 0x1p-32;
}

QUENCH_INLINE quench_point quench_point_rolled(quench_point p)
{
    return (quench_point){p[1], p[2], p[0], p[3]};
}

QUENCH_INLINE quench_point quench_point_cross(quench_point a, quench_point b)
{
    return quench_point_rolled(a * quench_point_rolled(b) - quench_point_rolled(a) * b);
}

QUENCH_INLINE float quench_point_square(quench_point p)
{
    p *= p;
    return p[0] + p[1] + p[2];
}

/* How far the move, and its reverse, carry a point that lies at `offset` from the pivot. */
QUENCH_INLINE void quench_move_displace(const struct quench_move *move, quench_point offset,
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

/* A rotation's matrix, orthogonal to double precision so that groups keep their shape. */
QUENCH_INLINE void quench_move_matrix(const struct quench_move *move, double matrix[3][3])
{
    double w = move->cosine, v[3];
    for (int k = 0; k < 3; k++)
        v[k] = (double)move->sine * move->axis[k];
    double scale = 2 / (w * w + v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3, c = (a + 2) % 3;
        matrix[a][a] = 1 - scale * (v[b] * v[b] + v[c] * v[c]);
        matrix[a][b] = scale * (v[a] * v[b] - w * v[c]);
        matrix[a][c] = scale * (v[a] * v[c] + w * v[b]);
    }
}

#endif
