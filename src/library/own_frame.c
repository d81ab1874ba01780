#include "library/own_frame.h"

#include <math.h>

#include "core/error.h"
#include "particles/tilt.h"
#include "store/formats/cell.h"

static int check_particles(const struct quench_frame *frame, struct quench_error *error)
{
    size_t count;
    QUENCH_TRY(quench_check_particle_count((double)frame->count, &count, error));
    if (!frame->position || !frame->diameter || !frame->species)
        return quench_refuse(error, "",
                             "the frame lacks an array; make it with quench_frame_resize");
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++)
            if (!(fabs(frame->position[i][k]) <= QUENCH_MAX_COORDINATE))
                return quench_refuse(
                    error, "",
                    "particle %zu (counting from 1) has %c = %g; a coordinate must "
                    "be finite, and at most %g in size",
                    i + 1, 'x' + k, frame->position[i][k], QUENCH_MAX_COORDINATE);
        if (!(frame->diameter[i] > 0 && frame->diameter[i] <= QUENCH_MAX_COORDINATE))
            return quench_refuse(error, "",
                                 "particle %zu (counting from 1) has the diameter %g; it must be "
                                 "above 0 and at most %g",
                                 i + 1, frame->diameter[i], QUENCH_MAX_COORDINATE);
    }
    for (int k = 0; k < 3; k++)
        if (!isfinite(frame->box[k]) || !isfinite(frame->tilt[k]))
            return quench_refuse(error, "", "the box must be finite");
    return QUENCH_OK;
}

static int settle(struct quench_file_frame *frame, bool is_oriented, struct quench_error *error)
{
    for (int k = 0; k < 3; k++)
        frame->is_open[k] = frame->cell[k][k] == 0;
    QUENCH_TRY(quench_cell_check(frame, error));
    QUENCH_TRY(quench_cell_find_dimensions(frame, error));
    quench_file_frame_check_orientations(frame);
    if (is_oriented && !frame->particles.orientation)
        return quench_refuse(error, "",
                             "the orientations must be quaternions (w, x, y, z) of length 1");
    return QUENCH_OK;
}

int quench_own_frame_copy(const struct quench_frame *from, double gap, struct quench_frame *to,
                          struct quench_error *error)
{
    QUENCH_TRY(check_particles(from, error));
    struct quench_file_frame own = quench_file_frame_view(from);
    own.particles = (struct quench_frame){0};
    int status = quench_frame_copy(&own.particles, from, error);
    if (status == QUENCH_OK)
        status = settle(&own, from->orientation != NULL, error);
    if (status == QUENCH_OK)
        status = quench_cell_to_frame(&own, gap, to, error);
    quench_file_frame_free(&own);
    return status;
}

int quench_own_frame_start(const struct quench_frame *from, struct quench_frame *to,
                           struct quench_error *error)
{
    for (int k = 0; k < (from->is_two_dimensional ? 2 : 3); k++)
        if (from->box[k] == 0)
            return quench_refuse(error, "system.start",
                                 "the frame is open along %c, but a simulation needs a periodic "
                                 "box; give it one",
                                 'x' + k);
    if (quench_frame_is_tilted(from))
        return quench_refuse(error, "system.start",
                             "the box is tilted, but a simulation needs a rectangular one");
    return quench_own_frame_copy(from, 0, to, error);
}
