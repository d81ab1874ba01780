/* Frames out of a result file. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/parameters.h"
#include "store/result.h"

/* One frame's row of the datasets that begin with `prefix`. */
struct source {
    const struct quench_result *result;
    const char *prefix;
    size_t row, particles; /* particles: the length of that dimension */
    struct quench_error *error;
    int status;
};

/* Reads part of the row. False if the file has no such dataset, or this point has no values. */
static bool take(struct source *source, const char *name, size_t width, size_t first, size_t count,
                 double *values)
{
    char full[QUENCH_NAME_SIZE];
    snprintf(full, sizeof full, "%s%s", source->prefix, name);
    if (source->status != QUENCH_OK || count == 0 || !quench_result_has(source->result, full))
        return false;
    source->status = quench_result_read(source->result, full, source->row * width + first, count,
                                        values, source->error);
    return source->status == QUENCH_OK && !isnan(values[0]);
}

static int read_box(struct source *source, const char *box, size_t first, size_t count,
                    double *scratch, struct quench_frame *frame)
{
    size_t all = source->particles;
    quench_frame_free(frame);
    QUENCH_TRY(quench_frame_resize(frame, count, source->error));
    take(source, box, 3, 0, 3, frame->box);
    take(source, "positions", 3 * all, 3 * first, 3 * count, (double *)frame->position);
    if (take(source, "diameters", all, first, count, scratch))
        memcpy(frame->diameter, scratch, count * sizeof *scratch);
    if (take(source, "species", all, first, count, scratch))
        for (size_t i = 0; i < count; i++)
            frame->species[i] =
                scratch[i] > 0 && scratch[i] < QUENCH_MAX_SPECIES ? (uint8_t)scratch[i] : 0;
    if (take(source, "orientations", 4 * all, 4 * first, 4 * count, scratch)) {
        QUENCH_TRY(quench_frame_orient(frame, source->error));
        memcpy(frame->orientation, scratch, 4 * count * sizeof *scratch);
    }
    frame->is_two_dimensional = frame->box[2] == 1;
    for (size_t i = 0; i < count; i++)
        frame->is_two_dimensional &= frame->position[i][2] == 0;
    return source->status;
}

static int name_species(const struct quench_result *result, size_t point,
                        struct quench_frame *frame, struct quench_frame *other,
                        struct quench_error *error)
{
    char *parameters, names[QUENCH_MAX_SPECIES * QUENCH_SPECIES_NAME_SIZE] = "", *cursor = names;
    QUENCH_TRY(quench_result_parameters(result, point, &parameters, error));
    quench_parameters_word(parameters, "system.species_names", names, sizeof names);
    free(parameters);
    const char *name;
    for (size_t species = 0; (name = quench_next_word(&cursor)); species++) {
        QUENCH_TRY(quench_frame_name_species(frame, species, name, error));
        if (other)
            QUENCH_TRY(quench_frame_name_species(other, species, name, error));
    }
    return QUENCH_OK;
}

static int read_boxes(struct source *source, double *scratch, struct quench_frame *frame,
                      struct quench_frame *other)
{
    size_t all = source->particles, count = 0;
    if (take(source, "positions", 3 * all, 0, 3 * all, scratch))
        while (count < all && !isnan(scratch[3 * count]))
            count++;
    double stored;
    size_t split = take(source, "split", 1, 0, 1, &stored)
                       ? (size_t)fmin(fmax(stored, 0), (double)count)
                       : count;
    QUENCH_TRY(read_box(source, "box", 0, split, scratch, frame));
    return other ? read_box(source, "second_box", split, count - split, scratch, other) : QUENCH_OK;
}

int quench_result_frame(const struct quench_result *result, size_t point, size_t replica,
                        size_t index, struct quench_frame *frame, struct quench_frame *other,
                        struct quench_error *error)
{
    if (point >= result->points || replica >= result->replicas)
        return quench_refuse(error, "", "%s has replicas 0 to %zu of points 0 to %zu", result->path,
                             result->replicas - 1, result->points - 1);
    struct source source = {result, "", point * result->replicas + replica, 0, error, QUENCH_OK};
    struct quench_shape shape = {0};
    if (index != QUENCH_LAST_FRAME) {
        if (quench_result_has(result, "frame"))
            QUENCH_TRY(quench_result_shape(result, "frame", &shape, error));
        if (index >= shape.count)
            return quench_refuse(error, "", "%s keeps %zu frames besides the last; see run.frames",
                                 result->path, shape.count);
        source.prefix = "frame_";
        source.row = source.row * shape.count + index;
    }
    QUENCH_TRY(quench_result_shape(result, "particle", &shape, error));
    source.particles = shape.count;
    double *scratch = quench_allocate(4 * shape.count, sizeof *scratch);
    int status = scratch ? read_boxes(&source, scratch, frame, other) : quench_out_of_memory(error);
    free(scratch);
    return status == QUENCH_OK ? name_species(result, point, frame, other, error) : status;
}
