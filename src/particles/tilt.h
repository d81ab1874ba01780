/* Tilted boxes. The rectangle [0, box) fills space under a tilted box's periods too, as bricks fill
 * a wall, so positions stay in it, and only crossing a face differs: it also shifts sideways. */
#ifndef QUENCH_PARTICLES_TILT_H
#define QUENCH_PARTICLES_TILT_H

#include <quench/frame.h>

#include "particles/box.h"

static inline bool quench_frame_is_tilted(const struct quench_frame *frame)
{
    return frame->tilt[0] != 0 || frame->tilt[1] != 0 || frame->tilt[2] != 0;
}

/* Adds a multiple of the period that crosses the faces along `axis`. */
static inline void quench_tilt_shift(const struct quench_frame *frame, int axis, double periods,
                                     double vector[3])
{
    vector[axis] += periods * frame->box[axis];
    for (int k = 0; k < axis; k++)
        vector[k] += periods * frame->tilt[axis - 1 + k];
}

/* quench_separation from particle i to particle j, in any box. In a tilted one the image is the
 * nearest whenever that is within half of the shortest of the three sides. */
static inline double quench_frame_separation(const struct quench_frame *frame, size_t i, size_t j,
                                             double separation[3])
{
    if (!quench_frame_is_tilted(frame))
        return quench_separation(frame->box, frame->position[i], frame->position[j], separation);
    double squared = 0;
    for (int k = 0; k < 3; k++)
        separation[k] = frame->position[j][k] - frame->position[i][k];
    for (int k = 2; k >= 0; k--) {
        quench_tilt_shift(frame, k, -rint(separation[k] / frame->box[k]), separation);
        squared += separation[k] * separation[k];
    }
    return squared;
}

/* A tilted frame's particles, then their images around them, in a rectangular box so large that no
 * pair is in reach across its faces. Any search for rectangular boxes can run on it. */
struct quench_halo {
    const struct quench_frame *tilted;
    struct quench_frame frame;
    uint32_t *original; /* of each particle */
};

/* `reach` is in mean diameters. The halo must be freed after a failure too. */
int quench_halo_build(struct quench_halo *halo, const struct quench_frame *tilted, double reach,
                      struct quench_error *error);

/* Whether a pair i < j of the halo is the one that stands for a pair of the tilted frame. That
 * pair is then i < original[j]. */
bool quench_halo_counts(const struct quench_halo *halo, uint32_t i, uint32_t j);

void quench_halo_free(struct quench_halo *halo);

#endif
