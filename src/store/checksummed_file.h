/* Files that survive a kill: written aside, synced, renamed, and checked by checksums on reading.
 *
 * Layout, little-endian: the 8 bytes "\x89QUENCH\n"; the format version and the number of
 * sections as u32; a u64 checksum of that much; a u64 size and a u64 checksum for each section;
 * then the sections, each a quench_archive. The version before the newest stays beside the file as
 * NAME.prev. */
#ifndef QUENCH_STORE_CHECKSUMMED_FILE_H
#define QUENCH_STORE_CHECKSUMMED_FILE_H

#include "core/archive.h"
#include "store/file_system.h"

enum { QUENCH_CHECKSUMMED_VERSION = 2, QUENCH_MAX_SECTIONS = 8 };

enum quench_integrity {
    QUENCH_ABSENT,
    QUENCH_INTACT,
    QUENCH_FELL_BACK, /* the newest version is damaged, and the one before it was read */
    QUENCH_DAMAGED,   /* all versions were read, and none is whole */
};

/* Guards against accidents, not against forgery. */
uint64_t quench_checksum(const void *bytes, size_t size);

/* A failure leaves the file as it was. Makes the file's folder if that is missing. */
int quench_checksummed_write(const char *path, const struct quench_archive *sections, size_t count,
                             struct quench_error *error);

/* Reads the first `count` sections, ready to load from; release them with quench_sections_free.
 * Damage is no failure. A file that a later release wrote is one, and so is an I/O error that
 * does not pass. */
int quench_checksummed_read(const char *path, struct quench_archive *sections, size_t count,
                            enum quench_integrity *integrity, struct quench_error *error);

/* Renames what quench_checksummed_read found damaged to NAME.damaged, so that no write keeps it as
 * the fallback. */
void quench_checksummed_set_aside(const char *path, enum quench_integrity integrity);

/* Removes both versions. */
void quench_checksummed_remove(const char *path);

void quench_sections_free(struct quench_archive *sections, size_t count);

#endif
