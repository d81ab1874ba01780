#include "store/formats/file_frame.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/text.h"

struct quench_file_frame quench_file_frame_view(const struct quench_frame *frame)
{
    const double *box = frame->box, *tilt = frame->tilt;
    return (struct quench_file_frame){
        .particles = *frame,
        .cell = {{box[0], 0, 0}, {tilt[0], box[1], 0}, {tilt[1], tilt[2], box[2]}}};
}

void quench_file_frame_clear(struct quench_file_frame *frame)
{
    quench_frame_free(&frame->particles);
    free(frame->id);
    free(frame->particle);
    *frame = (struct quench_file_frame){.source = frame->source};
}

void quench_file_frame_free(struct quench_file_frame *frame)
{
    quench_file_frame_clear(frame);
    free(frame->source.lines);
    frame->source = (struct quench_frame_source){0};
}

void quench_file_frame_note(struct quench_file_frame *frame, const char *sentence)
{
    quench_append(frame->note, sizeof frame->note, "%s%s", *frame->note ? "; " : "", sentence);
}

int quench_check_particle_count(double number, size_t *count, struct quench_error *error)
{
    if (!(number >= 1 && number <= QUENCH_MAX_FRAME_PARTICLES) || number != floor(number))
        return quench_refuse(error, "", "a frame can hold from 1 to %d particles, not %.15g",
                             QUENCH_MAX_FRAME_PARTICLES, number);
    *count = (size_t)number;
    return QUENCH_OK;
}

static bool normalise(double quaternion[4])
{
    double squared = 0;
    for (int k = 0; k < 4; k++)
        squared += quaternion[k] * quaternion[k];
    if (!(fabs(squared - 1) < 0.05))
        return false;
    /* One that was saved with all its digits keeps its bits. */
    for (int k = 0; k < 4 && fabs(squared - 1) > 1e-14; k++)
        quaternion[k] /= sqrt(squared);
    return true;
}

void quench_file_frame_check_orientations(struct quench_file_frame *frame)
{
    struct quench_frame *particles = &frame->particles;
    for (size_t i = 0; i < particles->count && particles->orientation; i++) {
        if (normalise(particles->orientation[i]))
            continue;
        free(particles->orientation);
        particles->orientation = NULL;
        quench_file_frame_note(frame, "the orientations are left out, as they are not all "
                                      "quaternions of length 1");
    }
}
