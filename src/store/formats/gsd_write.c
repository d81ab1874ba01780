/* Writing GSD version 2 with the hoomd schema. The index and the names follow the last frame. */
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "store/formats/gsd.h"

/* Readers search the index by frame and name, so a frame's chunks are written in this order. */
enum chunk {
    STEP,
    DIMENSIONS,
    BOX,
    COUNT,
    TYPES,
    TYPE,
    DIAMETER,
    POSITION,
    ORIENTATION,
    EXACT_BOX,
    EXACT_DIAMETER,
    EXACT_POSITION,
    EXACT_ORIENTATION,
    TIME,
    STRUCTURE,
    CLUSTER,
    PHASE,
    CHUNK_COUNT,
};

static const struct {
    const char *name;
    uint8_t type, size, columns;
} chunks[CHUNK_COUNT] = {
    [STEP] = {"configuration/step", QUENCH_GSD_U64, 8, 1},
    [DIMENSIONS] = {"configuration/dimensions", QUENCH_GSD_U8, 1, 1},
    [BOX] = {"configuration/box", QUENCH_GSD_F32, 4, 1},
    [COUNT] = {"particles/N", QUENCH_GSD_U32, 4, 1},
    [TYPES] = {"particles/types", QUENCH_GSD_I8, 1, 2},
    [TYPE] = {"particles/typeid", QUENCH_GSD_U32, 4, 1},
    [DIAMETER] = {"particles/diameter", QUENCH_GSD_F32, 4, 1},
    [POSITION] = {"particles/position", QUENCH_GSD_F32, 4, 3},
    [ORIENTATION] = {"particles/orientation", QUENCH_GSD_F32, 4, 4},
    [EXACT_BOX] = {QUENCH_GSD_EXACT_BOX, QUENCH_GSD_F64, 8, 1},
    [EXACT_DIAMETER] = {QUENCH_GSD_EXACT_DIAMETER, QUENCH_GSD_F64, 8, 1},
    [EXACT_POSITION] = {QUENCH_GSD_EXACT_POSITION, QUENCH_GSD_F64, 8, 3},
    [EXACT_ORIENTATION] = {QUENCH_GSD_EXACT_ORIENTATION, QUENCH_GSD_F64, 8, 4},
    [TIME] = {"log/time", QUENCH_GSD_F64, 8, 1},
    [STRUCTURE] = {"log/particles/structure", QUENCH_GSD_U8, 1, 1},
    [CLUSTER] = {"log/particles/cluster", QUENCH_GSD_U32, 4, 1},
    [PHASE] = {"log/particles/phase", QUENCH_GSD_U8, 1, 1},
};

static void put(struct quench_gsd_writer *writer, const void *data, size_t size)
{
    writer->size += fwrite(data, 1, size, writer->file);
}

static void put_float(struct quench_gsd_writer *writer, double number)
{
    float rounded = (float)number;
    put(writer, &rounded, sizeof rounded);
}

static void open_chunk(struct quench_gsd_writer *writer, enum chunk chunk, size_t rows)
{
    writer->index[writer->entries++] = (struct quench_gsd_entry){.frame = writer->frames,
                                                                 .rows = rows,
                                                                 .location = writer->size,
                                                                 .columns = chunks[chunk].columns,
                                                                 .name = chunk,
                                                                 .type = chunks[chunk].type};
}

/* Leaves the chunk out if there is no data. */
static void put_chunk(struct quench_gsd_writer *writer, enum chunk chunk, size_t rows,
                      const void *data)
{
    if (!data)
        return;
    open_chunk(writer, chunk, rows);
    put(writer, data, rows * chunks[chunk].columns * chunks[chunk].size);
}

/* The box is centred on the origin, and a position must lie strictly inside it after rounding. */
static float centred(double x, double length)
{
    float inside = nextafterf((float)length / 2, 0);
    return fmaxf(-inside, fminf((float)(x - length / 2), inside));
}

static bool is_flat(const struct quench_frame *frame)
{
    bool flat = frame->box[2] == 1;
    for (size_t i = 0; i < frame->count && flat; i++)
        flat = frame->position[i][2] == 0;
    return flat;
}

static void put_particles(struct quench_gsd_writer *writer, const struct quench_frame *frame,
                          bool flat)
{
    uint32_t count = (uint32_t)frame->count;
    put_chunk(writer, COUNT, 1, &count);
    put_chunk(writer, TYPES, count && memchr(frame->species, 1, count) ? 2 : 1, "A\0B");
    open_chunk(writer, TYPE, count);
    for (size_t i = 0; i < count; i++)
        put(writer, &(uint32_t){frame->species[i]}, sizeof(uint32_t));
    open_chunk(writer, DIAMETER, count);
    for (size_t i = 0; i < count; i++)
        put_float(writer, frame->diameter[i]);
    open_chunk(writer, POSITION, count);
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < 3; k++)
            put_float(writer, flat && k == 2 ? 0 : centred(frame->position[i][k], frame->box[k]));
    if (!frame->orientation)
        return;
    open_chunk(writer, ORIENTATION, count);
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < 4; k++)
            put_float(writer, frame->orientation[i][k]);
    put_chunk(writer, EXACT_ORIENTATION, count, frame->orientation);
}

void quench_gsd_begin(struct quench_gsd_writer *writer, FILE *file)
{
    static const struct quench_gsd_header room;
    *writer = (struct quench_gsd_writer){.file = file};
    put(writer, &room, sizeof room);
}

int quench_gsd_add(struct quench_gsd_writer *writer, const struct quench_frame *frame,
                   const struct quench_frame_notes *notes, struct quench_error *error)
{
    if (!quench_reserve(&writer->index, &writer->capacity, writer->entries + CHUNK_COUNT,
                        sizeof *writer->index))
        return quench_out_of_memory(error);
    bool flat = is_flat(frame);
    const double *box = frame->box;
    put_chunk(writer, STEP, 1, &writer->frames);
    put_chunk(writer, DIMENSIONS, 1, &(uint8_t){flat ? 2 : 3});
    put_chunk(writer, BOX, 6, (float[6]){(float)box[0], (float)box[1], flat ? 0 : (float)box[2]});
    put_particles(writer, frame, flat);
    put_chunk(writer, EXACT_BOX, 3, box);
    put_chunk(writer, EXACT_DIAMETER, frame->count, frame->diameter);
    put_chunk(writer, EXACT_POSITION, frame->count, frame->position);
    put_chunk(writer, TIME, 1, notes->has_time ? &notes->time : NULL);
    put_chunk(writer, STRUCTURE, frame->count, notes->structure);
    put_chunk(writer, CLUSTER, frame->count, notes->cluster);
    put_chunk(writer, PHASE, frame->count, notes->phase);
    writer->frames++;
    return QUENCH_OK;
}

/* Readers take every listed name for a quantity that was logged, so unused ones are left out. */
static void put_names(struct quench_gsd_writer *writer)
{
    char names[CHUNK_COUNT * QUENCH_GSD_NAME_SIZE] = "", *end = names;
    bool is_used[CHUNK_COUNT] = {false};
    uint16_t number[CHUNK_COUNT], used = 0;
    for (size_t e = 0; e < writer->entries; e++)
        is_used[writer->index[e].name] = true;
    for (int c = 0; c < CHUNK_COUNT; c++) {
        number[c] = used;
        if (is_used[c]) {
            end = stpcpy(end, chunks[c].name) + 1;
            used++;
        }
    }
    for (size_t e = 0; e < writer->entries; e++)
        writer->index[e].name = number[writer->index[e].name];
    put(writer, names, sizeof names);
}

bool quench_gsd_end(struct quench_gsd_writer *writer)
{
    static const struct quench_gsd_entry last;
    struct quench_gsd_header header = {.magic = QUENCH_GSD_MAGIC,
                                       .index_entries = writer->entries + 1,
                                       .names_location = writer->size,
                                       .names_entries = CHUNK_COUNT,
                                       .schema_version = 1 << 16 | 4,
                                       .gsd_version = 2 << 16,
                                       .application = "quench",
                                       .schema = "hoomd"};
    put_names(writer);
    header.index_location = writer->size;
    if (writer->entries)
        put(writer, writer->index, writer->entries * sizeof *writer->index);
    put(writer, &last, sizeof last);
    if (fseeko(writer->file, 0, SEEK_SET) != 0)
        return false;
    put(writer, &header, sizeof header);
    return true;
}
