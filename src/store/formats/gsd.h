/* The GSD file layer, versions 1 and 2: named arrays ("chunks") in frames, found by an index. */
#ifndef QUENCH_STORE_FORMATS_GSD_H
#define QUENCH_STORE_FORMATS_GSD_H

#include <stdint.h>
#include <stdio.h>

#include "store/formats/frame_formats.h"
#include "store/formats/frame_writer.h"

#define QUENCH_GSD_MAGIC UINT64_C(0x65DF65DF65DF65DF)

enum { QUENCH_GSD_NAME_SIZE = 64 };

enum quench_gsd_type {
    QUENCH_GSD_U8 = 1,
    QUENCH_GSD_U32 = 3,
    QUENCH_GSD_U64 = 4,
    QUENCH_GSD_I8 = 5,
    QUENCH_GSD_F32 = 9,
    QUENCH_GSD_F64 = 10,
};

/* Both structs lie on disk as they do in memory. */
struct quench_gsd_header {
    uint64_t magic;
    uint64_t index_location, index_entries;
    uint64_t names_location, names_entries; /* of QUENCH_GSD_NAME_SIZE bytes each */
    uint32_t schema_version, gsd_version;   /* major << 16 | minor */
    char application[64], schema[64], reserved[80];
};

struct quench_gsd_entry {
    uint64_t frame, rows;
    uint64_t location; /* 0 after the last entry */
    uint32_t columns;
    uint16_t name;
    uint8_t type, flags;
};

_Static_assert(sizeof(struct quench_gsd_header) == 256, "GSD's header has 256 bytes");
_Static_assert(sizeof(struct quench_gsd_entry) == 32, "GSD's index entries have 32 bytes");

/* The schema's positions are single precision. Quench logs the exact values beside them. */
#define QUENCH_GSD_EXACT_BOX "log/quench/box"
#define QUENCH_GSD_EXACT_POSITION "log/particles/quench/position"
#define QUENCH_GSD_EXACT_ORIENTATION "log/particles/quench/orientation"
#define QUENCH_GSD_EXACT_DIAMETER "log/particles/quench/diameter"

struct quench_gsd_reader;

/* Their messages leave the path to the caller. */
int quench_gsd_open(const char *path, struct quench_gsd_reader **reader,
                    struct quench_error *error);
int quench_gsd_next(struct quench_gsd_reader *reader, struct quench_frame *frame,
                    struct quench_frame_traits *traits, bool *found, struct quench_error *error);
void quench_gsd_close(struct quench_gsd_reader *reader);

/* The caller checks the stream for errors, and frees `index`. */
struct quench_gsd_writer {
    FILE *file;
    uint64_t size, frames;
    struct quench_gsd_entry *index;
    size_t entries, capacity;
};

void quench_gsd_begin(struct quench_gsd_writer *writer, FILE *file);
int quench_gsd_add(struct quench_gsd_writer *writer, const struct quench_frame *frame,
                   const struct quench_frame_notes *notes, struct quench_error *error);

/* False, with errno set, if it cannot go back to the header. */
bool quench_gsd_end(struct quench_gsd_writer *writer);

#endif
