#include "particles/tilt.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"

/* Counts the images of particle i that lie within `margin` of the box, and stores them from
 * `count` on if the halo has room. The shifts along the axes above `axis` are already in `at`. */
static size_t add_images(struct quench_halo *halo, const double margin[3], uint32_t i, int axis,
                         const double at[3], bool is_image, size_t count)
{
    const struct quench_frame *tilted = halo->tilted;
    if (axis < 0) {
        if (is_image && count < halo->frame.count) {
            memcpy(halo->frame.position[count], at, sizeof *halo->frame.position);
            halo->original[count] = i;
        }
        return count + is_image;
    }
    double side = tilted->box[axis], inside = -floor(at[axis] / side);
    for (int n = -1; n <= 1; n++) {
        double image[3] = {at[0], at[1], at[2]};
        quench_tilt_shift(tilted, axis, inside + n, image);
        if (image[axis] >= -margin[axis] && image[axis] <= side + margin[axis])
            count =
                add_images(halo, margin, i, axis - 1, image, is_image || inside + n != 0, count);
    }
    return count;
}

static size_t add_all_images(struct quench_halo *halo, const double margin[3])
{
    size_t count = halo->tilted->count;
    for (uint32_t i = 0; i < halo->tilted->count; i++)
        count = add_images(halo, margin, i, 2, halo->tilted->position[i], false, count);
    return count;
}

int quench_halo_build(struct quench_halo *halo, const struct quench_frame *tilted, double reach,
                      struct quench_error *error)
{
    *halo = (struct quench_halo){.tilted = tilted};
    struct quench_frame *frame = &halo->frame;
    double width = reach * quench_frame_sizes(tilted).largest, margin[3];
    for (int k = 0; k < 3; k++) {
        margin[k] = fmin(width, 0.5 * tilted->box[k]) * (1 + 1e-6);
        frame->box[k] = tilted->box[k] + 2 * margin[k] + 2 * width;
    }
    if (tilted->is_two_dimensional)
        margin[2] = 0;
    size_t count = add_all_images(halo, margin);
    QUENCH_TRY(quench_frame_resize(frame, count, error));
    QUENCH_TRY(quench_new(halo->original, count, error));
    for (uint32_t i = 0; i < tilted->count; i++) {
        memcpy(frame->position[i], tilted->position[i], sizeof *frame->position);
        halo->original[i] = i;
    }
    add_all_images(halo, margin);
    for (size_t i = 0; i < count; i++) {
        frame->diameter[i] = tilted->diameter[halo->original[i]];
        for (int k = 0; k < 3; k++)
            frame->position[i][k] += margin[k];
    }
    return QUENCH_OK;
}

bool quench_halo_counts(const struct quench_halo *halo, uint32_t i, uint32_t j)
{
    if (i >= halo->original[j])
        return false;
    double nearest[3];
    quench_frame_separation(halo->tilted, i, halo->original[j], nearest);
    for (int k = 0; k < 3; k++) {
        double apart = halo->frame.position[j][k] - halo->frame.position[i][k];
        if (fabs(apart - nearest[k]) > 0.5 * halo->tilted->box[k])
            return false;
    }
    return true;
}

void quench_halo_free(struct quench_halo *halo)
{
    quench_frame_free(&halo->frame);
    free(halo->original);
    *halo = (struct quench_halo){0};
}
