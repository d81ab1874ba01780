/* A field is its name with a NUL, a type byte, a 64-bit count and the data, little-endian. */
#include "core/archive.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "saved state is little-endian");

enum { NAME_SIZE = 128, HEAD_SIZE = 1 + sizeof(uint64_t) };

struct field {
    unsigned char type;
    uint64_t count;
    const unsigned char *data;
};

static const size_t widths[] = {[QUENCH_U8] = 1,  [QUENCH_I32] = 4, [QUENCH_U32] = 4,
                                [QUENCH_U64] = 8, [QUENCH_F32] = 4, [QUENCH_F64] = 8};

/* 0 for a stored byte that names no type. */
static size_t width(unsigned type)
{
    return type <= QUENCH_F64 ? widths[type] : 0;
}

static void full_name(const struct quench_archive *archive, const char *name, char full[NAME_SIZE])
{
    snprintf(full, NAME_SIZE, "%s/%s", archive->scope ? archive->scope : "", name);
}

static bool find(const struct quench_archive *archive, const char *name, struct field *field)
{
    for (size_t at = 0; at < archive->size;) {
        const char *stored = (const char *)archive->bytes + at;
        at += strnlen(stored, archive->size - at) + 1;
        if (at + HEAD_SIZE > archive->size)
            return false;
        field->type = archive->bytes[at];
        memcpy(&field->count, archive->bytes + at + 1, sizeof field->count);
        at += HEAD_SIZE;
        size_t each = width(field->type);
        if (each == 0 || field->count > (archive->size - at) / each)
            return false;
        field->data = archive->bytes + at;
        if (strcmp(stored, name) == 0)
            return true;
        at += field->count * each;
    }
    return false;
}

static int append(struct quench_archive *archive, const char *name, struct field field)
{
    size_t name_size = strlen(name) + 1, data_size = field.count * width(field.type);
    size_t size = archive->size + name_size + HEAD_SIZE + data_size;
    if (!quench_reserve(&archive->bytes, &archive->capacity, size, 1))
        return quench_out_of_memory(&archive->error);
    unsigned char *at = archive->bytes + archive->size;
    memcpy(at, name, name_size);
    at[name_size] = field.type;
    memcpy(at + name_size + 1, &field.count, sizeof field.count);
    if (data_size > 0)
        memcpy(at + name_size + HEAD_SIZE, field.data, data_size);
    archive->size = size;
    return QUENCH_OK;
}

void quench_archive_field(struct quench_archive *archive, const char *name, enum quench_type type,
                          void *data, size_t count)
{
    if (archive->error.status != QUENCH_OK)
        return;
    char full[NAME_SIZE];
    full_name(archive, name, full);
    struct field field = {(unsigned char)type, count, data};
    if (!archive->loading)
        append(archive, full, field);
    else if (!find(archive, full, &field) || field.type != type || field.count != count)
        (void)quench_fail(&archive->error, "the saved state has no %s of length %zu", full, count);
    else if (count > 0)
        memcpy(data, field.data, count * width(type));
}

void quench_archive_strided(struct quench_archive *archive, const char *name, enum quench_type type,
                            void *first, size_t size, size_t stride, size_t count)
{
    char *column = quench_allocate(count, size);
    if (!column) {
        (void)quench_out_of_memory(&archive->error);
        return;
    }
    for (size_t k = 0; k < count; k++)
        memcpy(column + k * size, (char *)first + k * stride, size);
    quench_archive_field(archive, name, type, column, count * size / widths[type]);
    for (size_t k = 0; k < count; k++)
        memcpy((char *)first + k * stride, column + k * size, size);
    free(column);
}

ptrdiff_t quench_archive_length(const struct quench_archive *archive, const char *name)
{
    char full[NAME_SIZE];
    full_name(archive, name, full);
    struct field field;
    return find(archive, full, &field) ? (ptrdiff_t)field.count : -1;
}

int quench_archive_check(const struct quench_archive *archive, struct quench_error *error)
{
    if (archive->error.status != QUENCH_OK)
        *error = archive->error;
    return archive->error.status;
}
