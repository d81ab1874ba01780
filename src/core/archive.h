/* Saved state, as named and typed arrays, never as raw structs. One `transfer` function lists an
 * object's fields and serves for both saving and loading. Fields are found by name, so a later
 * release can add one and give it a default where quench_archive_length finds none. */
#ifndef QUENCH_CORE_ARCHIVE_H
#define QUENCH_CORE_ARCHIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <quench/error.h>

enum quench_type { QUENCH_U8 = 1, QUENCH_I32, QUENCH_U32, QUENCH_U64, QUENCH_F32, QUENCH_F64 };

/* Zeroed, it saves into `bytes`, which the caller frees. To load, set bytes, size and loading.
 * The first failure sticks and turns later calls into no-ops: check once, at the end. */
struct quench_archive {
    unsigned char *bytes;
    size_t size, capacity;
    bool loading;
    const char *scope; /* put before each field's name, to keep objects apart; may be NULL */
    struct quench_error error;
};

/* Saves or loads exactly `count` elements. */
void quench_archive_field(struct quench_archive *archive, const char *name, enum quench_type type,
                          void *data, size_t count);

/* The same for one member of each of `count` structs in an array, as one field. */
#define quench_archive_member(archive, name, type, array, member, count)                           \
    quench_archive_strided(archive, name, type, &(array)->member, sizeof(array)->member,           \
                           sizeof *(array), count)
void quench_archive_strided(struct quench_archive *archive, const char *name, enum quench_type type,
                            void *first, size_t size, size_t stride, size_t count);

/* When loading: the number of elements stored under a name, or -1 if there is no such field. */
ptrdiff_t quench_archive_length(const struct quench_archive *archive, const char *name);

/* QUENCH_OK, or the first failure. */
int quench_archive_check(const struct quench_archive *archive, struct quench_error *error);

#endif
