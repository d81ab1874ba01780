/* Reading GSD files of the hoomd schema. */
#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"
#include "store/formats/gsd.h"

enum chunk {
    BOX,
    DIMENSIONS,
    COUNT,
    EXACT_BOX,
    POSITION, /* from here on, a row a particle */
    DIAMETER,
    TYPE,
    ORIENTATION,
    EXACT_POSITION,
    EXACT_DIAMETER,
    EXACT_ORIENTATION,
    CHUNK_COUNT,
};

static const char *const chunk_names[CHUNK_COUNT] = {
    "configuration/box",       "configuration/dimensions",  "particles/N",
    QUENCH_GSD_EXACT_BOX,      "particles/position",        "particles/diameter",
    "particles/typeid",        "particles/orientation",     QUENCH_GSD_EXACT_POSITION,
    QUENCH_GSD_EXACT_DIAMETER, QUENCH_GSD_EXACT_ORIENTATION};

enum { MAX_NAMES = 1 << 16 };

struct quench_gsd_reader {
    int file;
    uint64_t size;
    struct quench_gsd_header header;
    int name_of[CHUNK_COUNT]; /* -1 if the file has no such name */
    uint64_t next_entry, next_frame;
    struct quench_gsd_entry initial[CHUNK_COUNT], current[CHUNK_COUNT];
};

static int damaged(struct quench_error *error, const char *part)
{
    return quench_refuse(error, "", "this GSD file is damaged or cut short (in %s); write it again",
                         part);
}

static bool holds(const struct quench_gsd_reader *reader, uint64_t at, uint64_t count, size_t size)
{
    return at <= reader->size && count <= (reader->size - at) / size;
}

static int read_at(const struct quench_gsd_reader *reader, uint64_t at, void *data, size_t size,
                   const char *part, struct quench_error *error)
{
    if (!holds(reader, at, size, 1))
        return damaged(error, part);
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(reader->file, (char *)data + done, size - done, (off_t)(at + done));
        if (got == 0)
            return damaged(error, part);
        if (got < 0 && errno != EINTR)
            return quench_fail(error, "cannot read on: %s", strerror(errno));
        done += got > 0 ? (size_t)got : 0;
    }
    return QUENCH_OK;
}

/* Version 1 pads each name to a fixed size; version 2 packs them. */
static int read_names(struct quench_gsd_reader *reader, struct quench_error *error)
{
    const struct quench_gsd_header *header = &reader->header;
    if (!holds(reader, header->names_location, header->names_entries, QUENCH_GSD_NAME_SIZE))
        return damaged(error, "its names");
    size_t size = header->names_entries * QUENCH_GSD_NAME_SIZE;
    char *names = quench_allocate(size + 1, 1);
    if (!names)
        return quench_out_of_memory(error);
    int status = read_at(reader, header->names_location, names, size, "its names", error);
    memset(reader->name_of, -1, sizeof reader->name_of);
    size_t at = 0;
    for (int name = 0; name < MAX_NAMES && at < size && names[at]; name++) {
        for (int c = 0; c < CHUNK_COUNT; c++)
            if (strcmp(names + at, chunk_names[c]) == 0)
                reader->name_of[c] = name;
        at += header->gsd_version >> 16 < 2 ? QUENCH_GSD_NAME_SIZE : strlen(names + at) + 1;
    }
    free(names);
    return status;
}

static int read_header(struct quench_gsd_reader *reader, struct quench_error *error)
{
    struct quench_gsd_header *header = &reader->header;
    QUENCH_TRY(read_at(reader, 0, header, sizeof *header, "its header", error));
    if (header->gsd_version >> 16 > 2)
        return quench_refuse(error, "", "this is GSD version %u; versions up to 2 can be read",
                             header->gsd_version >> 16);
    if (strncmp(header->schema, "hoomd", sizeof header->schema) != 0)
        return quench_refuse(error, "", "this GSD file does not follow the hoomd schema");
    if (!holds(reader, header->index_location, header->index_entries,
               sizeof(struct quench_gsd_entry)))
        return damaged(error, "its index");
    return read_names(reader, error);
}

int quench_gsd_open(const char *path, struct quench_gsd_reader **reader, struct quench_error *error)
{
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode))
        return quench_refuse(error, "", "GSD cannot be read from a pipe; give the file's name");
    struct quench_gsd_reader *made = *reader = calloc(1, sizeof *made);
    if (!made)
        return quench_out_of_memory(error);
    made->size = (uint64_t)about.st_size;
    made->file = open(path, O_RDONLY | O_CLOEXEC);
    int status =
        made->file < 0 ? quench_refuse(error, "", "%s", strerror(errno)) : read_header(made, error);
    if (status != QUENCH_OK) {
        quench_gsd_close(made);
        *reader = NULL;
    }
    return status;
}

void quench_gsd_close(struct quench_gsd_reader *reader)
{
    if (reader && reader->file >= 0)
        close(reader->file);
    free(reader);
}

/* Gathers the index entries of the next frame, which has none if it repeats frame 0. */
static int read_entries(struct quench_gsd_reader *reader, bool *found, struct quench_error *error)
{
    memset(reader->current, 0, sizeof reader->current);
    for (; reader->next_entry < reader->header.index_entries; reader->next_entry++) {
        struct quench_gsd_entry entry;
        QUENCH_TRY(read_at(reader,
                           reader->header.index_location + reader->next_entry * sizeof entry,
                           &entry, sizeof entry, "its index", error));
        if (entry.location == 0)
            break;
        if (entry.frame < reader->next_frame || entry.frame >= reader->header.index_entries)
            return damaged(error, "its index");
        *found = true;
        if (entry.frame > reader->next_frame)
            break;
        for (int c = 0; c < CHUNK_COUNT; c++)
            if (entry.name == reader->name_of[c])
                reader->current[c] = entry;
    }
    if (reader->next_frame++ == 0)
        memcpy(reader->initial, reader->current, sizeof reader->initial);
    return QUENCH_OK;
}

/* A missing chunk is that of frame 0, provided that it has as many particles. */
static const struct quench_gsd_entry *find(const struct quench_gsd_reader *reader, enum chunk chunk,
                                           size_t rows)
{
    if (reader->current[chunk].location)
        return &reader->current[chunk];
    const struct quench_gsd_entry *initial = &reader->initial[chunk];
    return initial->location && (chunk < POSITION || initial->rows == rows) ? initial : NULL;
}

static double widen(const void *data, uint8_t type, size_t k)
{
    switch (type) {
    case QUENCH_GSD_U8:
        return ((const uint8_t *)data)[k];
    case QUENCH_GSD_U32:
        return ((const uint32_t *)data)[k];
    case QUENCH_GSD_F32:
        return ((const float *)data)[k];
    default:
        return ((const double *)data)[k];
    }
}

/* Leaves `numbers` alone if the chunk is missing. */
static int load(const struct quench_gsd_reader *reader, enum chunk chunk, size_t rows,
                size_t columns, double *numbers, struct quench_error *error)
{
    static const size_t sizes[UINT8_MAX + 1] = {
        [QUENCH_GSD_U8] = 1, [QUENCH_GSD_U32] = 4, [QUENCH_GSD_F32] = 4, [QUENCH_GSD_F64] = 8};
    const struct quench_gsd_entry *entry = find(reader, chunk, rows);
    if (!entry)
        return QUENCH_OK;
    size_t size = sizes[entry->type], count = rows * columns;
    if (size == 0 || entry->rows != rows || entry->columns != columns)
        return quench_refuse(error, "", "%s does not hold the %zu x %zu numbers that it should",
                             chunk_names[chunk], rows, columns);
    void *data = quench_allocate(count, size);
    if (!data)
        return quench_out_of_memory(error);
    int status = read_at(reader, entry->location, data, count * size, chunk_names[chunk], error);
    for (size_t k = 0; k < count && status == QUENCH_OK; k++) {
        numbers[k] = widen(data, entry->type, k);
        if (!(fabs(numbers[k]) <= QUENCH_MAX_COORDINATE))
            status = quench_refuse(error, "", "%s holds %g in row %zu, which is no usable number",
                                   chunk_names[chunk], numbers[k], k / columns + 1);
    }
    free(data);
    return status;
}

/* The short decimal that a single-precision number stands for: 0.78, not 0.77999997. */
static double as_typed(double number)
{
    char text[QUENCH_NUMBER_SIZE];
    double typed;
    snprintf(text, sizeof text, "%.*g", FLT_DIG, number);
    return quench_is_number(text, &typed) && (float)typed == number ? typed : number;
}

static int read_box(const struct quench_gsd_reader *reader, double box[3], bool *is_flat,
                    struct quench_error *error)
{
    double stored[6] = {1, 1, 1, 0, 0, 0}, exact[3] = {0}, dimensions = 3;
    QUENCH_TRY(load(reader, BOX, 6, 1, stored, error));
    QUENCH_TRY(load(reader, EXACT_BOX, 3, 1, exact, error));
    QUENCH_TRY(load(reader, DIMENSIONS, 1, 1, &dimensions, error));
    if (!find(reader, BOX, 6))
        return quench_refuse(error, "", "there is no box; set configuration.box");
    if (stored[3] != 0 || stored[4] != 0 || stored[5] != 0)
        return quench_refuse(
            error, "", "the box is tilted (triclinic); convert the frame to a rectangular box");
    *is_flat = dimensions == 2 || stored[2] == 0;
    if (*is_flat)
        stored[2] = 1;
    for (int k = 0; k < 3; k++) {
        box[k] = (float)exact[k] == stored[k] ? exact[k] : as_typed(stored[k]);
        if (!(box[k] > 0))
            return quench_refuse(error, "", "the box side along %c is %g; it must be above 0",
                                 'x' + k, box[k]);
    }
    return QUENCH_OK;
}

/* Another program may have edited the frame and kept the log, so the logged positions count only
 * if all of them agree with the schema's. `exact` is zeroed room for them. */
static int read_positions(const struct quench_gsd_reader *reader, struct quench_frame *frame,
                          bool is_flat, double (*exact)[3], double *rounding,
                          struct quench_error *error)
{
    const struct quench_gsd_entry *logged = find(reader, EXACT_POSITION, frame->count);
    bool is_exact = logged && logged->rows == frame->count;
    QUENCH_TRY(load(reader, POSITION, frame->count, 3, frame->position[0], error));
    if (is_exact)
        QUENCH_TRY(load(reader, EXACT_POSITION, frame->count, 3, exact[0], error));
    const double *box = frame->box;
    for (size_t i = 0; i < frame->count; i++)
        for (int k = 0; k < 3; k++) {
            double *x = &frame->position[i][k];
            *x = is_flat && k == 2 ? 0 : quench_wrap(*x + 0.5 * box[k], box[k]);
            is_exact &= fabs(quench_nearest(*x - exact[i][k], box[k])) <= FLT_EPSILON * box[k];
        }
    if (is_exact)
        memcpy(frame->position, exact, frame->count * sizeof *exact);
    *rounding = is_exact ? 0 : 2 * FLT_EPSILON * fmax(box[0], fmax(box[1], box[2]));
    return QUENCH_OK;
}

/* `scratch` has room for a number a particle. */
static int read_kinds(const struct quench_gsd_reader *reader, struct quench_frame *frame,
                      double *scratch, struct quench_error *error)
{
    size_t count = frame->count;
    const struct quench_gsd_entry *logged = find(reader, EXACT_DIAMETER, count);
    memset(scratch, 0, count * sizeof *scratch);
    QUENCH_TRY(load(reader, DIAMETER, count, 1, frame->diameter, error));
    if (logged && logged->rows == count)
        QUENCH_TRY(load(reader, EXACT_DIAMETER, count, 1, scratch, error));
    double last_stored = 1, last_typed = 1;
    for (size_t i = 0; i < count; i++) {
        double stored = frame->diameter[i];
        if (!(stored > 0))
            return quench_refuse(error, "", "the diameter of particle %zu must be above 0", i + 1);
        last_typed = stored == last_stored ? last_typed : as_typed(stored);
        last_stored = stored;
        frame->diameter[i] = (float)scratch[i] == stored ? scratch[i] : last_typed;
        scratch[i] = 0;
    }
    QUENCH_TRY(load(reader, TYPE, count, 1, scratch, error));
    double lowest = INFINITY;
    for (size_t i = 0; i < count; i++)
        lowest = fmin(lowest, scratch[i]);
    for (size_t i = 0; i < count; i++)
        frame->species[i] = scratch[i] > lowest;
    return QUENCH_OK;
}

/* Takes the logged orientations where they still round to the schema's. */
static int sharpen_orientations(const struct quench_gsd_reader *reader, struct quench_frame *frame,
                                struct quench_error *error)
{
    const struct quench_gsd_entry *logged = find(reader, EXACT_ORIENTATION, frame->count);
    if (!logged || logged->rows != frame->count)
        return QUENCH_OK;
    double(*exact)[4] = quench_allocate(frame->count, sizeof *exact);
    if (!exact)
        return quench_out_of_memory(error);
    int status = load(reader, EXACT_ORIENTATION, frame->count, 4, exact[0], error);
    for (size_t i = 0; i < frame->count && status == QUENCH_OK; i++)
        for (int k = 0; k < 4; k++)
            if (fabs(exact[i][k] - frame->orientation[i][k]) <= FLT_EPSILON)
                frame->orientation[i][k] = exact[i][k];
    free(exact);
    return status;
}

static int read_orientations(const struct quench_gsd_reader *reader, struct quench_frame *frame,
                             struct quench_error *error)
{
    if (!find(reader, ORIENTATION, frame->count))
        return QUENCH_OK;
    QUENCH_TRY(quench_frame_orient(frame, error));
    QUENCH_TRY(load(reader, ORIENTATION, frame->count, 4, frame->orientation[0], error));
    QUENCH_TRY(sharpen_orientations(reader, frame, error));
    for (size_t i = 0; i < frame->count; i++)
        if (!quench_quaternion_normalise(frame->orientation[i]))
            return quench_refuse(
                error, "", "the orientation of particle %zu is no quaternion of length 1", i + 1);
    return QUENCH_OK;
}

static int read_count(const struct quench_gsd_reader *reader, size_t *count,
                      struct quench_error *error)
{
    double number = 0;
    QUENCH_TRY(load(reader, COUNT, 1, 1, &number, error));
    if (number < 1 || number > QUENCH_MAX_FRAME_PARTICLES)
        return quench_refuse(error, "", "a frame can hold from 1 to %d particles, not %.15g",
                             QUENCH_MAX_FRAME_PARTICLES, number);
    *count = (size_t)number;
    const struct quench_gsd_entry *positions = find(reader, POSITION, *count);
    if (!positions && *count > 1)
        return quench_refuse(error, "", "there are no positions; set particles.position");
    if (positions && !holds(reader, positions->location, *count, 3 * sizeof(float)))
        return damaged(error, chunk_names[POSITION]);
    return QUENCH_OK;
}

int quench_gsd_next(struct quench_gsd_reader *reader, struct quench_frame *frame,
                    struct quench_frame_traits *traits, bool *found, struct quench_error *error)
{
    QUENCH_TRY(read_entries(reader, found, error));
    if (!*found)
        return QUENCH_OK;
    size_t count;
    bool is_flat;
    quench_frame_free(frame);
    QUENCH_TRY(read_count(reader, &count, error));
    QUENCH_TRY(read_box(reader, frame->box, &is_flat, error));
    QUENCH_TRY(quench_frame_resize(frame, count, error));
    double(*scratch)[3] = quench_allocate(count, sizeof *scratch);
    if (!scratch)
        return quench_out_of_memory(error);
    int status = read_positions(reader, frame, is_flat, scratch, &traits->rounding, error);
    if (status == QUENCH_OK)
        status = read_kinds(reader, frame, (double *)scratch, error);
    free(scratch);
    return status == QUENCH_OK ? read_orientations(reader, frame, error) : status;
}
