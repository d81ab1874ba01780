#include "store/formats/gsd_read.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/formats/cell.h"
#include "store/formats/species.h"

enum chunk {
    STEP,
    TIME,
    BOX,
    DIMENSIONS,
    COUNT,
    EXACT_BOX,
    OPEN_AXES,
    TYPE_NAMES,
    TYPE_SHAPES, /* where HOOMD-blue keeps hard particles' sizes */
    TYPE_RADII,  /* and where version 2 did */
    POSITION,    /* from here on, a row per particle */
    DIAMETER,
    TYPE,
    ORIENTATION,
    EXACT_POSITION,
    EXACT_DIAMETER,
    EXACT_ORIENTATION,
    CHUNK_COUNT,
};

static const char *const chunk_names[CHUNK_COUNT] = {
    [STEP] = "configuration/step",
    [TIME] = "log/time",
    [BOX] = "configuration/box",
    [DIMENSIONS] = "configuration/dimensions",
    [COUNT] = "particles/N",
    [EXACT_BOX] = QUENCH_GSD_EXACT_BOX,
    [OPEN_AXES] = QUENCH_GSD_OPEN_AXES,
    [TYPE_NAMES] = "particles/types",
    [TYPE_SHAPES] = "particles/type_shapes",
    [TYPE_RADII] = "state/hpmc/sphere/radius",
    [POSITION] = "particles/position",
    [DIAMETER] = "particles/diameter",
    [TYPE] = "particles/typeid",
    [ORIENTATION] = "particles/orientation",
    [EXACT_POSITION] = QUENCH_GSD_EXACT_POSITION,
    [EXACT_DIAMETER] = QUENCH_GSD_EXACT_DIAMETER,
    [EXACT_ORIENTATION] = QUENCH_GSD_EXACT_ORIENTATION,
};

struct quench_gsd_reader {
    struct quench_gsd_file file;
    struct quench_gsd_entry initial[CHUNK_COUNT], current[CHUNK_COUNT];
};

int quench_gsd_reader_open(const char *path, struct quench_gsd_reader **reader,
                           struct quench_error *error)
{
    *reader = calloc(1, sizeof **reader);
    return *reader ? quench_gsd_open(&(*reader)->file, path, error) : quench_out_of_memory(error);
}

void quench_gsd_reader_close(struct quench_gsd_reader *reader)
{
    if (reader)
        quench_gsd_close(&reader->file);
    free(reader);
}

static void note_entries(struct quench_gsd_reader *reader)
{
    const struct quench_gsd_file *file = &reader->file;
    memset(reader->current, 0, sizeof reader->current);
    for (size_t e = 0; e < file->entry_count; e++)
        for (int c = 0; c < CHUNK_COUNT; c++)
            if (strcmp(file->names[file->entries[e].name], chunk_names[c]) == 0)
                reader->current[c] = file->entries[e];
    if (file->next_frame == 1)
        memcpy(reader->initial, reader->current, sizeof reader->initial);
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

static bool is_numeric(uint8_t type)
{
    return type == QUENCH_GSD_U8 || type == QUENCH_GSD_U32 || type == QUENCH_GSD_U64 ||
           type == QUENCH_GSD_F32 || type == QUENCH_GSD_F64;
}

static double widen(const void *data, uint8_t type, size_t k)
{
    switch (type) {
    case QUENCH_GSD_U8:
        return ((const uint8_t *)data)[k];
    case QUENCH_GSD_U32:
        return ((const uint32_t *)data)[k];
    case QUENCH_GSD_U64:
        return (double)((const uint64_t *)data)[k];
    case QUENCH_GSD_F32:
        return ((const float *)data)[k];
    default:
        return ((const double *)data)[k];
    }
}

static bool has_shape(const struct quench_gsd_entry *entry, size_t rows, size_t columns)
{
    return entry && is_numeric(entry->type) && entry->rows == rows && entry->columns == columns;
}

/* Leaves `numbers` alone if the chunk is missing. */
static int load(const struct quench_gsd_reader *reader, enum chunk chunk, size_t rows,
                size_t columns, double *numbers, struct quench_error *error)
{
    const struct quench_gsd_entry *entry = find(reader, chunk, rows);
    if (!entry)
        return QUENCH_OK;
    if (!has_shape(entry, rows, columns))
        return quench_refuse(error, "", "%s does not hold the %zu x %zu numbers that it should",
                             chunk_names[chunk], rows, columns);
    void *data;
    int status = quench_gsd_load(&reader->file, entry, &data, error);
    for (size_t k = 0; k < rows * columns && status == QUENCH_OK; k++) {
        numbers[k] = widen(data, entry->type, k);
        if (!(fabs(numbers[k]) <= QUENCH_MAX_COORDINATE) && chunk > TIME)
            status =
                quench_refuse(error, "", "%s holds %g in row %zu, which is not a usable number",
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

/* The box is centred on the origin, and its tilts are shares of the sides along y, z and z. */
static int read_box(const struct quench_gsd_reader *reader, struct quench_file_frame *frame,
                    struct quench_error *error)
{
    double stored[6] = {1, 1, 1, 0, 0, 0}, exact[3] = {0}, is_open[3] = {0}, dimensions = 3;
    QUENCH_TRY(load(reader, BOX, 6, 1, stored, error));
    QUENCH_TRY(load(reader, EXACT_BOX, 3, 1, exact, error));
    QUENCH_TRY(load(reader, OPEN_AXES, 3, 1, is_open, error));
    QUENCH_TRY(load(reader, DIMENSIONS, 1, 1, &dimensions, error));
    if (!find(reader, BOX, 6))
        return quench_refuse(error, "", "there is no box; set configuration.box");
    if (dimensions == 2 || stored[2] == 0) {
        frame->particles.is_two_dimensional = true;
        stored[2] = 1;
        stored[4] = stored[5] = 0;
    }
    double(*cell)[3] = frame->cell;
    for (int k = 0; k < 3; k++) {
        cell[k][k] = (float)exact[k] == stored[k] ? exact[k] : as_typed(stored[k]);
        frame->is_open[k] = is_open[k] != 0;
        if (!(cell[k][k] > 0))
            return quench_refuse(error, "", "the box side along %c is %g; it must be above 0",
                                 'x' + k, cell[k][k]);
    }
    cell[1][0] = as_typed(stored[3]) * cell[1][1];
    cell[2][0] = as_typed(stored[4]) * cell[2][2];
    cell[2][1] = as_typed(stored[5]) * cell[2][2];
    for (int k = 0; k < (frame->particles.is_two_dimensional ? 2 : 3); k++)
        frame->origin[k] = -0.5 * (cell[0][k] + cell[1][k] + cell[2][k]);
    return quench_cell_check(frame, error);
}

/* Another program may have edited the frame and kept the log, so the logged positions count only
 * if all of them agree with the schema's. They are measured from the box's corner. `exact` is room
 * for them. */
static int read_positions(const struct quench_gsd_reader *reader, struct quench_file_frame *frame,
                          double (*exact)[3], struct quench_error *error)
{
    struct quench_frame *particles = &frame->particles;
    size_t count = particles->count;
    bool is_exact = has_shape(find(reader, EXACT_POSITION, count), count, 3);
    QUENCH_TRY(load(reader, POSITION, count, 3, particles->position[0], error));
    if (is_exact)
        QUENCH_TRY(load(reader, EXACT_POSITION, count, 3, exact[0], error));
    for (int k = 0; k < 3; k++) {
        double side = frame->cell[k][k];
        for (size_t i = 0; i < count; i++) {
            double *x = &particles->position[i][k];
            *x = particles->is_two_dimensional && k == 2 ? 0 : *x;
            is_exact = is_exact && fabs(remainder(*x - frame->origin[k] - exact[i][k], side)) <=
                                       FLT_EPSILON * side;
        }
        particles->rounding = fmax(particles->rounding, 2 * FLT_EPSILON * side);
    }
    if (is_exact) {
        memcpy(particles->position, exact, count * sizeof *exact);
        memset(frame->origin, 0, sizeof frame->origin);
        particles->rounding = 0;
    }
    return QUENCH_OK;
}

/* `scratch` has room for a number per particle. */
static int read_diameters(const struct quench_gsd_reader *reader, struct quench_frame *frame,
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
    }
    return QUENCH_OK;
}

/* What the file says about each type. */
struct type_table {
    const struct quench_gsd_entry *entry[3]; /* names, shapes and radii; NULL if missing */
    void *data[3];
};

static void copy_row(const struct type_table *table, int part, double type, char *text, size_t size)
{
    const struct quench_gsd_entry *entry = table->entry[part];
    *text = '\0';
    if (entry && type < (double)entry->rows && quench_gsd_type_size(entry->type) == 1)
        quench_append(text, size, "%.*s", (int)(entry->columns < size ? entry->columns : size),
                      (const char *)table->data[part] + (size_t)type * entry->columns);
}

/* The number after a quoted key in a flat JSON object, or 0. */
static double json_number(const char *json, const char *key)
{
    char word[QUENCH_NUMBER_SIZE] = "";
    const char *at = strstr(json, key);
    double number;
    if (!at)
        return 0;
    at += strlen(key);
    at += strspn(at, " :");
    quench_append(word, sizeof word, "%.*s", (int)strcspn(at, " ,}"), at);
    return quench_is_number(word, &number) ? number : 0;
}

/* 1 where the file gives none. */
static double type_diameter(const struct type_table *table, double type,
                            struct quench_file_frame *frame)
{
    const struct quench_gsd_entry *radii = table->entry[2];
    char shape[256];
    copy_row(table, 1, type, shape, sizeof shape);
    double diameter = json_number(shape, "\"diameter\""), a = json_number(shape, "\"a\"");
    if (a > 0 && a == json_number(shape, "\"b\"") && a == json_number(shape, "\"c\""))
        diameter = 2 * a;
    if (diameter == 0 && radii && type < (double)radii->rows && has_shape(radii, radii->rows, 1))
        diameter = 2 * widen(table->data[2], radii->type, (size_t)type);
    if (diameter > 0 && diameter <= QUENCH_MAX_COORDINATE)
        return as_typed(diameter);
    if (strchr(shape, ':') && !strstr(frame->note, "shapes"))
        quench_file_frame_note(
            frame,
            "shapes that are not spheres, or have no size, are treated as spheres of diameter 1");
    return 1;
}

/* Hard particles' sizes go by type, and leave every particle's own diameter at 1. */
static int apply_types(const struct type_table *table, const double *type,
                       struct quench_file_frame *frame, struct quench_error *error)
{
    enum { REMEMBERED = 64 };
    struct quench_frame *particles = &frame->particles;
    struct quench_file_types types = {0};
    struct {
        double type, diameter;
        uint8_t place;
    } seen[REMEMBERED] = {{0}};
    bool has_sizes = false;
    for (size_t i = 0; i < particles->count; i++)
        has_sizes |= particles->diameter[i] != 1;
    for (size_t i = 0; i < particles->count; i++) {
        if (type[i] < 0)
            return quench_refuse(error, "", "the type of particle %zu is negative", i + 1);
        size_t slot = (size_t)type[i] % REMEMBERED;
        if (seen[slot].diameter == 0 || seen[slot].type != type[i]) {
            char number[QUENCH_NUMBER_SIZE], name[QUENCH_SPECIES_NAME_SIZE];
            copy_row(table, 0, type[i], name, sizeof name);
            snprintf(number, sizeof number, "%.0f", type[i]);
            seen[slot].type = type[i];
            seen[slot].diameter = has_sizes ? 1 : type_diameter(table, type[i], frame);
            seen[slot].place = quench_file_types_find(&types, number, *name ? name : "X");
        }
        particles->species[i] = seen[slot].place;
        particles->diameter[i] *= seen[slot].diameter;
    }
    return quench_species_assign(&types, frame, error);
}

static int read_types(const struct quench_gsd_reader *reader, struct quench_file_frame *frame,
                      double *scratch, struct quench_error *error)
{
    struct type_table table = {0};
    memset(scratch, 0, frame->particles.count * sizeof *scratch);
    int status = load(reader, TYPE, frame->particles.count, 1, scratch, error);
    for (int part = 0; part < 3 && status == QUENCH_OK; part++)
        if ((table.entry[part] = find(reader, TYPE_NAMES + part, 0)))
            status = quench_gsd_load(&reader->file, table.entry[part], &table.data[part], error);
    if (status == QUENCH_OK)
        status = apply_types(&table, scratch, frame, error);
    for (int part = 0; part < 3; part++)
        free(table.data[part]);
    return status;
}

/* Takes the logged orientations where they still round to the schema's. */
static int sharpen_orientations(const struct quench_gsd_reader *reader, struct quench_frame *frame,
                                struct quench_error *error)
{
    const struct quench_gsd_entry *logged = find(reader, EXACT_ORIENTATION, frame->count);
    if (!logged || logged->rows != frame->count)
        return QUENCH_OK;
    double(*exact)[4];
    QUENCH_TRY(quench_new(exact, frame->count, error));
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
    return sharpen_orientations(reader, frame, error);
}

static int read_count(const struct quench_gsd_reader *reader, size_t *count,
                      struct quench_error *error)
{
    double number = 0;
    QUENCH_TRY(load(reader, COUNT, 1, 1, &number, error));
    QUENCH_TRY(quench_check_particle_count(number, count, error));
    const struct quench_gsd_entry *positions = find(reader, POSITION, *count);
    if (positions ? !has_shape(positions, *count, 3) : *count > 1)
        return quench_refuse(error, "", "particles/position does not hold %zu positions; set it",
                             *count);
    return positions ? quench_gsd_check(&reader->file, positions, error) : QUENCH_OK;
}

static int read_clocks(const struct quench_gsd_reader *reader, struct quench_file_frame *frame,
                       struct quench_error *error)
{
    frame->has_step = has_shape(find(reader, STEP, 1), 1, 1);
    frame->has_time = has_shape(find(reader, TIME, 1), 1, 1);
    if (frame->has_step)
        QUENCH_TRY(load(reader, STEP, 1, 1, &frame->step, error));
    return frame->has_time ? load(reader, TIME, 1, 1, &frame->time, error) : QUENCH_OK;
}

int quench_gsd_read(struct quench_gsd_reader *reader, struct quench_file_frame *frame, bool *found,
                    struct quench_error *error)
{
    QUENCH_TRY(quench_gsd_next(&reader->file, found, error));
    if (!*found)
        return QUENCH_OK;
    size_t count;
    note_entries(reader);
    quench_file_frame_clear(frame);
    frame->format = QUENCH_GSD;
    frame->source.gsd = &reader->file;
    QUENCH_TRY(read_count(reader, &count, error));
    QUENCH_TRY(read_clocks(reader, frame, error));
    QUENCH_TRY(read_box(reader, frame, error));
    QUENCH_TRY(quench_frame_resize(&frame->particles, count, error));
    double(*scratch)[3];
    QUENCH_TRY(quench_new(scratch, count, error));
    int status = read_positions(reader, frame, scratch, error);
    if (status == QUENCH_OK)
        status = read_diameters(reader, &frame->particles, (double *)scratch, error);
    if (status == QUENCH_OK)
        status = read_types(reader, frame, (double *)scratch, error);
    free(scratch);
    return status == QUENCH_OK ? read_orientations(reader, &frame->particles, error) : status;
}
