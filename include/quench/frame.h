/* One configuration of particles in a periodic, rectangular box. */
#ifndef QUENCH_FRAME_H
#define QUENCH_FRAME_H

#include <stddef.h>
#include <stdint.h>

#include <quench/error.h>

/* A zeroed frame is a valid empty one. Lengths are in large diameters. */
struct quench_frame {
    size_t count;
    double box[3];            /* a two-dimensional lattice has box[2] = 1 and z = 0 */
    double (*position)[3];    /* in [0, box) */
    double *diameter;         /* 1 unless the frame holds several sizes */
    uint8_t *species;         /* 0 for large spheres, 1 for small ones */
    double (*orientation)[4]; /* unit quaternions (w, x, y, z); NULL for isotropic particles */
};

/* Keeps the particles that fit. New ones are large spheres at the origin. */
int quench_frame_resize(struct quench_frame *frame, size_t count, struct quench_error *error);

/* Gives a frame without orientations the identity for each particle. */
int quench_frame_orient(struct quench_frame *frame, struct quench_error *error);

int quench_frame_copy(struct quench_frame *to, const struct quench_frame *from,
                      struct quench_error *error);

/* Moves every particle to its periodic image in [0, box). */
void quench_frame_wrap(struct quench_frame *frame);

void quench_frame_free(struct quench_frame *frame);

#endif
