/* The GSD file layer, versions 1 and 2: named arrays ("chunks") in frames, found by an index. */
#ifndef QUENCH_STORE_FORMATS_GSD_H
#define QUENCH_STORE_FORMATS_GSD_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <quench/error.h>

#define QUENCH_GSD_MAGIC UINT64_C(0x65DF65DF65DF65DF)

enum { QUENCH_GSD_NAME_SIZE = 64, QUENCH_GSD_MAX_NAMES = 65535 };

enum quench_gsd_type {
    QUENCH_GSD_U8 = 1,
    QUENCH_GSD_U32 = 3,
    QUENCH_GSD_U64 = 4,
    QUENCH_GSD_I8 = 5,
    QUENCH_GSD_F32 = 9,
    QUENCH_GSD_F64 = 10,
    QUENCH_GSD_CHARACTER = 11,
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

/* The schema's positions are single precision. Quench logs the exact values beside them, and
 * which axes are open, for which the schema has no place. */
#define QUENCH_GSD_OPEN_AXES "log/quench/open_axes"
#define QUENCH_GSD_EXACT_BOX "log/quench/box"
#define QUENCH_GSD_EXACT_POSITION "log/particles/quench/position"
#define QUENCH_GSD_EXACT_ORIENTATION "log/particles/quench/orientation"
#define QUENCH_GSD_EXACT_DIAMETER "log/particles/quench/diameter"

/* The bytes of one element; 0 for an unknown type. */
size_t quench_gsd_type_size(uint8_t type);

/* A file that is being read. Messages leave its path to the caller. */
struct quench_gsd_file {
    int descriptor;
    uint64_t size;
    struct quench_gsd_header header;
    char *name_block;
    const char **names;
    size_t name_count;
    uint64_t next_entry, next_frame;
    struct quench_gsd_entry *entries; /* of the current frame */
    size_t entry_count, capacity;
};

/* Close it after a failure too. */
int quench_gsd_open(struct quench_gsd_file *file, const char *path, struct quench_error *error);

/* Moves to the next frame, which has no entries if it repeats frame 0. */
int quench_gsd_next(struct quench_gsd_file *file, bool *found, struct quench_error *error);

/* Refuses a chunk that does not lie within the file. */
int quench_gsd_check(const struct quench_gsd_file *file, const struct quench_gsd_entry *entry,
                     struct quench_error *error);

/* A chunk's bytes and a NUL. Release them with free(), after a failure too. */
int quench_gsd_load(const struct quench_gsd_file *file, const struct quench_gsd_entry *entry,
                    void **data, struct quench_error *error);

void quench_gsd_close(struct quench_gsd_file *file);

/* A file of version 2 that is being written. The index and the names follow the last frame, and
 * the index waits in a temporary file, so that memory does not grow with the frames. */
struct quench_gsd_output {
    FILE *file, *index;
    struct quench_gsd_header header;
    uint64_t size, frames;
    char *names;
    size_t names_size, names_capacity;
    struct quench_gsd_entry *entries; /* of the current frame */
    size_t entry_count, capacity;
    bool is_out_of_memory;
};

/* These give false with errno set. The caller also checks the stream for errors. */
bool quench_gsd_begin(struct quench_gsd_output *output, FILE *file);
bool quench_gsd_end_frame(struct quench_gsd_output *output);
bool quench_gsd_end(struct quench_gsd_output *output);

/* Starts a chunk, and writes all of it unless `data` is NULL; then quench_gsd_put must. */
void quench_gsd_chunk(struct quench_gsd_output *output, const char *name, uint8_t type, size_t rows,
                      size_t columns, const void *data);
void quench_gsd_put(struct quench_gsd_output *output, const void *data, size_t size);

void quench_gsd_output_free(struct quench_gsd_output *output);

#endif
