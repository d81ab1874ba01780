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

int quench_write_failure(const char *path, struct quench_error *error)
{
    bool is_full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    return quench_fail(error, "cannot write %s: %s%s", path, strerror(errno),
                       is_full ? "; what was saved before is intact, so make room and run the "
                                 "same command again"
                               : "");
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

static bool read_all(int file, void *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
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

static int create(const char *path)
{
    int flags = O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC;
    int file = open(path, flags, 0666);
    if (file >= 0 || errno != ENOENT)
        return file;
    char folder[QUENCH_PATH_SIZE];
    suffixed(folder, path, "");
    if (mkdir(dirname(folder), 0777) != 0 && errno != EEXIST)
        return -1;
    return open(path, flags, 0666);
}

static bool write_file(const char *path, const struct quench_archive *sections, size_t count)
{
    struct header header = {.version = QUENCH_CHECKSUMMED_VERSION, .count = (uint32_t)count};
    memcpy(header.magic, magic, sizeof magic);
    header.checksum = quench_checksum(&header, offsetof(struct header, checksum));
    for (size_t k = 0; k < count; k++) {
        header.section[k].size = sections[k].size;
        header.section[k].checksum = quench_checksum(sections[k].bytes, sections[k].size);
    }
    int file = create(path);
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
    suffixed(temporary, path, ".tmp");
    suffixed(previous, path, ".prev");
    if (write_file(temporary, sections, count)) {
        /* Between the two renames a reader finds the same bytes under the older name. */
        if ((rename(path, previous) == 0 || errno == ENOENT) && rename(temporary, path) == 0)
            return QUENCH_OK;
    }
    int status = quench_write_failure(path, error);
    unlink(temporary);
    return status;
}

static int read_sections(int file, const char *path, struct quench_archive *sections, size_t count,
                         bool *intact, struct quench_error *error)
{
    struct header header;
    struct stat about;
    if (fstat(file, &about) != 0 || !read_all(file, &header, header_size(0)) ||
        header.checksum != quench_checksum(&header, offsetof(struct header, checksum)))
        return QUENCH_OK;
    if (header.version > QUENCH_CHECKSUMMED_VERSION)
        return quench_refuse(error, "", "%s has format %u, from a later release; use that release",
                             path, header.version);
    if (header.count < count || header.count > QUENCH_MAX_SECTIONS ||
        !read_all(file, header.section, header.count * sizeof *header.section))
        return QUENCH_OK;
    uint64_t left = (uint64_t)about.st_size - header_size(header.count);
    for (size_t k = 0; k < header.count; k++) {
        if (header.section[k].size > left)
            return QUENCH_OK;
        left -= header.section[k].size;
    }
    for (size_t k = 0; k < count; k++) {
        size_t size = header.section[k].size;
        sections[k] = (struct quench_archive){.bytes = malloc(size + 1), .size = size};
        sections[k].loading = true;
        if (!sections[k].bytes)
            return quench_out_of_memory(error);
        if (!read_all(file, sections[k].bytes, size) ||
            quench_checksum(sections[k].bytes, size) != header.section[k].checksum)
            return QUENCH_OK;
    }
    *intact = true;
    return QUENCH_OK;
}

static int read_file(const char *path, struct quench_archive *sections, size_t count,
                     enum quench_integrity *integrity, struct quench_error *error)
{
    memset(sections, 0, count * sizeof *sections);
    *integrity = QUENCH_ABSENT;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0 && (errno == ENOENT || errno == ENOTDIR))
        return QUENCH_OK;
    if (file < 0)
        return quench_fail(error, "cannot read %s: %s", path, strerror(errno));
    bool intact = false;
    int status = read_sections(file, path, sections, count, &intact, error);
    close(file);
    *integrity = intact ? QUENCH_INTACT : QUENCH_DAMAGED;
    if (!intact)
        quench_sections_free(sections, count);
    return status;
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

void quench_checksummed_discard(const char *path, enum quench_integrity integrity)
{
    char previous[QUENCH_PATH_SIZE];
    if (integrity == QUENCH_DAMAGED)
        unlink(suffixed(previous, path, ".prev"));
    if (integrity == QUENCH_DAMAGED || integrity == QUENCH_FELL_BACK)
        unlink(path);
}

bool quench_checksummed_exists(const char *path)
{
    char previous[QUENCH_PATH_SIZE];
    return access(path, F_OK) == 0 || access(suffixed(previous, path, ".prev"), F_OK) == 0;
}

void quench_sections_free(struct quench_archive *sections, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        free(sections[k].bytes);
        sections[k] = (struct quench_archive){0};
    }
}
