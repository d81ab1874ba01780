#include "store/checksummed_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"
#include "core/retry.h"

static const char magic[8] = "\x89QUENCH\n";

struct header {
    char magic[sizeof magic];
    uint32_t version, count;
    uint64_t checksum; /* of the three above */
    struct {
        uint64_t size, checksum;
    } section[QUENCH_MAX_SECTIONS];
};

static size_t header_size(size_t count)
{
    return offsetof(struct header, section) + count * 2 * sizeof(uint64_t);
}

static inline uint64_t rotate(uint64_t word, int bits)
{
    return word << bits | word >> (64 - bits);
}

/* Each step is one to one in the word and in the sum, so no change of a single word is missed. */
static inline uint64_t absorb(uint64_t sum, uint64_t word)
{
    return rotate((sum ^ word) * 0x9E3779B97F4A7C15U, 29) * 0xBF58476D1CE4E5B9U;
}

uint64_t quench_checksum(const void *bytes, size_t size)
{
    uint64_t sum = absorb(1, size), word = 0;
    size_t at = 0;
    for (; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, (const char *)bytes + at, sizeof word);
        sum = absorb(sum, word);
    }
    word = 0;
    if (at < size)
        memcpy(&word, (const char *)bytes + at, size - at);
    return absorb(sum, word);
}

static bool write_all(int file, const void *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        ssize_t written = write(file, (const char *)bytes + at, size - at);
        if (written < 0 && errno != EINTR)
            return false;
        at += written > 0 ? (size_t)written : 0;
    }
    return true;
}

/* If not, errno is the cause, or 0 for a file that ends too soon. */
static bool read_all(int file, void *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        errno = 0;
        ssize_t got = read(file, (char *)bytes + at, size - at);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        at += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static const char *suffixed(char name[QUENCH_PATH_SIZE], const char *path, const char *suffix)
{
    snprintf(name, QUENCH_PATH_SIZE, "%s%s", path, suffix);
    return name;
}

static int create(const char *path, char temporary[QUENCH_PATH_SIZE])
{
    int file = quench_create_temporary(path, "tmp", temporary);
    if (file >= 0 || errno != ENOENT)
        return file;
    char folder[QUENCH_PATH_SIZE];
    suffixed(folder, path, "");
    return quench_make_folder(dirname(folder), NULL)
               ? quench_create_temporary(path, "tmp", temporary)
               : -1;
}

static bool write_file(const char *path, char temporary[QUENCH_PATH_SIZE],
                       const struct quench_archive *sections, size_t count)
{
    struct header header = {.version = QUENCH_CHECKSUMMED_VERSION, .count = (uint32_t)count};
    memcpy(header.magic, magic, sizeof magic);
    header.checksum = quench_checksum(&header, offsetof(struct header, checksum));
    for (size_t k = 0; k < count; k++) {
        header.section[k].size = sections[k].size;
        header.section[k].checksum = quench_checksum(sections[k].bytes, sections[k].size);
    }
    int file = create(path, temporary);
    if (file < 0)
        return false;
    bool written = write_all(file, &header, header_size(count));
    for (size_t k = 0; k < count; k++)
        written = written && write_all(file, sections[k].bytes, sections[k].size);
    written = written && fsync(file) == 0;
    int cause = errno;
    if (close(file) != 0)
        return false;
    errno = cause;
    return written;
}

int quench_checksummed_write(const char *path, const struct quench_archive *sections, size_t count,
                             struct quench_error *error)
{
    char temporary[QUENCH_PATH_SIZE], previous[QUENCH_PATH_SIZE];
    suffixed(previous, path, ".prev");
    /* After a failed sync nothing is known of the file, so each try writes a new one. */
    unsigned tries = 0;
    do {
        /* Between the two renames a reader finds the same bytes under the older name. */
        if (write_file(path, temporary, sections, count) &&
            (rename(path, previous) == 0 || errno == ENOENT) && rename(temporary, path) == 0)
            return QUENCH_OK;
        int cause = errno;
        unlink(temporary);
        errno = cause;
    } while (quench_retry(&tries));
    return quench_write_failure(path, error);
}

static bool is_sound(const struct header *header)
{
    return header->checksum == quench_checksum(header, offsetof(struct header, checksum));
}

/* If the file is not intact, errno is the cause, or 0 for damage. */
static bool read_sections(int file, struct header *header, struct quench_archive *sections,
                          size_t count)
{
    struct stat about;
    if (fstat(file, &about) != 0 || !read_all(file, header, header_size(0)))
        return false;
    errno = 0;
    if (!is_sound(header))
        return false;
    if (header->version > QUENCH_CHECKSUMMED_VERSION || header->count < count ||
        header->count > QUENCH_MAX_SECTIONS ||
        !read_all(file, header->section, header->count * sizeof *header->section))
        return false;
    uint64_t left = (uint64_t)about.st_size - header_size(header->count);
    for (size_t k = 0; k < header->count; k++) {
        errno = 0;
        if (header->section[k].size > left)
            return false;
        left -= header->section[k].size;
    }
    for (size_t k = 0; k < count; k++) {
        size_t size = header->section[k].size;
        sections[k] =
            (struct quench_archive){.bytes = malloc(size + 1), .size = size, .loading = true};
        if (!sections[k].bytes || !read_all(file, sections[k].bytes, size))
            return false;
        errno = 0;
        if (quench_checksum(sections[k].bytes, size) != header->section[k].checksum)
            return false;
    }
    return true;
}

static int read_file(const char *path, struct quench_archive *sections, size_t count,
                     enum quench_integrity *integrity, struct quench_error *error)
{
    memset(sections, 0, count * sizeof *sections);
    unsigned tries = 0;
    do {
        struct header header = {0};
        *integrity = QUENCH_ABSENT;
        int file = quench_open_uncached(path, O_RDONLY);
        if (file < 0 && (errno == ENOENT || errno == ENOTDIR))
            return QUENCH_OK;
        if (file < 0)
            continue;
        bool is_intact = read_sections(file, &header, sections, count);
        int cause = errno;
        close(file);
        *integrity = is_intact ? QUENCH_INTACT : QUENCH_DAMAGED;
        if (is_intact)
            return QUENCH_OK;
        quench_sections_free(sections, count);
        if (cause == 0 && is_sound(&header) && header.version > QUENCH_CHECKSUMMED_VERSION)
            return quench_refuse(error, "",
                                 "%s has format %u, from a later release; use that release", path,
                                 header.version);
        if (cause == 0)
            return QUENCH_OK;
        errno = cause;
    } while (quench_retry(&tries));
    return quench_read_failure(path, error);
}

int quench_checksummed_read(const char *path, struct quench_archive *sections, size_t count,
                            enum quench_integrity *integrity, struct quench_error *error)
{
    enum quench_integrity newest;
    QUENCH_TRY(read_file(path, sections, count, &newest, error));
    *integrity = newest;
    if (newest == QUENCH_INTACT)
        return QUENCH_OK;
    char previous[QUENCH_PATH_SIZE];
    QUENCH_TRY(read_file(suffixed(previous, path, ".prev"), sections, count, integrity, error));
    if (newest == QUENCH_DAMAGED)
        *integrity = *integrity == QUENCH_INTACT ? QUENCH_FELL_BACK : QUENCH_DAMAGED;
    return QUENCH_OK;
}

void quench_checksummed_set_aside(const char *path, enum quench_integrity integrity)
{
    char previous[QUENCH_PATH_SIZE], aside[QUENCH_PATH_SIZE];
    if (integrity == QUENCH_DAMAGED)
        (void)rename(suffixed(previous, path, ".prev"), suffixed(aside, path, ".prev.damaged"));
    if (integrity == QUENCH_DAMAGED || integrity == QUENCH_FELL_BACK)
        (void)rename(path, suffixed(aside, path, ".damaged"));
}

void quench_checksummed_remove(const char *path)
{
    char previous[QUENCH_PATH_SIZE];
    unlink(suffixed(previous, path, ".prev"));
    unlink(path);
}

void quench_sections_free(struct quench_archive *sections, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        free(sections[k].bytes);
        sections[k] = (struct quench_archive){0};
    }
}
