#include <quench/frame.h>

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"

static void reset_orientations(struct quench_frame *frame, size_t from)
{
    static const double identity[4] = {1, 0, 0, 0};
    for (size_t i = from; i < frame->count; i++)
        memcpy(frame->orientation[i], identity, sizeof identity);
}

int quench_frame_resize(struct quench_frame *frame, size_t count, struct quench_error *error)
{
    size_t kept = count < frame->count ? count : frame->count;
    frame->count = kept;
    if (!quench_reallocate(&frame->position, count, sizeof *frame->position) ||
        !quench_reallocate(&frame->diameter, count, sizeof *frame->diameter) ||
        !quench_reallocate(&frame->species, count, sizeof *frame->species) ||
        (frame->orientation &&
         !quench_reallocate(&frame->orientation, count, sizeof *frame->orientation)))
        return quench_out_of_memory(error);
    frame->count = count;
    for (size_t i = kept; i < count; i++) {
        memset(frame->position[i], 0, sizeof *frame->position);
        frame->diameter[i] = 1;
        frame->species[i] = 0;
    }
    if (frame->orientation)
        reset_orientations(frame, kept);
    return QUENCH_OK;
}

int quench_frame_orient(struct quench_frame *frame, struct quench_error *error)
{
    if (frame->orientation)
        return QUENCH_OK;
    if (!quench_reallocate(&frame->orientation, frame->count, sizeof *frame->orientation))
        return quench_out_of_memory(error);
    reset_orientations(frame, 0);
    return QUENCH_OK;
}

int quench_frame_copy(struct quench_frame *to, const struct quench_frame *from,
                      struct quench_error *error)
{
    free(to->orientation);
    to->orientation = NULL;
    QUENCH_TRY(quench_frame_resize(to, from->count, error));
    memcpy(to->box, from->box, sizeof to->box);
    if (from->count == 0)
        return QUENCH_OK;
    memcpy(to->position, from->position, from->count * sizeof *from->position);
    memcpy(to->diameter, from->diameter, from->count * sizeof *from->diameter);
    memcpy(to->species, from->species, from->count * sizeof *from->species);
    if (!from->orientation)
        return QUENCH_OK;
    QUENCH_TRY(quench_frame_orient(to, error));
    memcpy(to->orientation, from->orientation, from->count * sizeof *from->orientation);
    return QUENCH_OK;
}

void quench_frame_wrap(struct quench_frame *frame)
{
    for (size_t i = 0; i < frame->count; i++)
        for (int k = 0; k < 3; k++)
            frame->position[i][k] = quench_wrap(frame->position[i][k], frame->box[k]);
}

void quench_frame_free(struct quench_frame *frame)
{
    free(frame->position);
    free(frame->diameter);
    free(frame->species);
    free(frame->orientation);
    *frame = (struct quench_frame){0};
}
