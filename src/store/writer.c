#include "store/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "core/memory.h"
#include "store/h5.h"

enum { BUFFER_BYTES = 1 << 17, STATE_BUFFER_BYTES = 1 << 20 };

/* Elements first .. first + count - 1 of a dataset, waiting to be written. */
struct buffer {
    hid_t id, type;
    void *values;
    size_t first, count, capacity;
};

struct quench_writer {
    const char *path;
    const struct quench_layout *layout;
    hid_t file;
    bool is_parallel, failed;
    int cause;
    uint32_t digest;
    struct buffer buffers[]; /* one a dataset, then the states' */
};

void quench_store_start(void)
{
    quench_h5_close(quench_h5_access());
}

static void check(struct quench_writer *writer, bool ok)
{
    if (!ok && !writer->failed)
        writer->cause = quench_h5_cause() ? quench_h5_cause() : errno ? errno : EIO;
    writer->failed = writer->failed || !ok;
}

static int outcome(const struct quench_writer *writer, struct quench_error *error)
{
    errno = writer->cause;
    if (!writer->failed)
        return QUENCH_OK;
    if (!writer->is_parallel)
        return quench_write_failure(writer->path, error);
    return quench_fail(error, "%s", *quench_h5_reason() ? quench_h5_reason() : strerror(errno));
}

/* A sum over the elements, so that it does not matter who took which. */
static uint32_t digest_of(const struct quench_writer *writer, const struct buffer *buffer)
{
    uint64_t sum = 0, salt = (uint64_t)(buffer - writer->buffers) << 48;
    bool is_bytes = buffer == &writer->buffers[writer->layout->count];
    for (size_t k = 0; k < buffer->count; k++) {
        uint64_t word = ((const uint8_t *)buffer->values)[k];
        if (!is_bytes)
            memcpy(&word, (const double *)buffer->values + k, sizeof word);
        word += (salt + buffer->first + k + 1) * 0x9E3779B97F4A7C15U;
        sum += (word ^ word >> 32) * 0xBF58476D1CE4E5B9U >> 32;
    }
    return (uint32_t)sum;
}

static void flush(struct quench_writer *writer, struct buffer *buffer)
{
    if (buffer->count > 0 && !writer->failed)
        check(writer, quench_h5_transfer(buffer->id, true, buffer->type, buffer->first,
                                         buffer->count, buffer->values));
    if (writer->is_parallel)
        writer->digest += digest_of(writer, buffer);
    buffer->count = 0;
}

/* Where in the buffer these elements go. */
static size_t place(struct quench_writer *writer, struct buffer *buffer, size_t first, size_t count)
{
    if (first != buffer->first + buffer->count || buffer->count + count > buffer->capacity)
        flush(writer, buffer);
    if (buffer->count == 0)
        buffer->first = first;
    buffer->count += count;
    return buffer->count - count;
}

static bool open_buffer(struct quench_writer *writer, struct buffer *buffer, const char *name,
                        hid_t type, size_t capacity)
{
    *buffer = (struct buffer){.id = H5Dopen2(writer->file, name, H5P_DEFAULT),
                              .type = type,
                              .values = malloc(capacity * H5Tget_size(type)),
                              .capacity = capacity};
    return buffer->id >= 0 && buffer->values;
}

static int open_file(const char *path, const struct quench_layout *layout, bool parallel,
                     unsigned mode, struct quench_writer **writer, struct quench_error *error)
{
    struct quench_writer *made = *writer =
        calloc(1, sizeof *made + (layout->count + 1) * sizeof *made->buffers);
    if (!made)
        return quench_out_of_memory(error);
    made->path = path;
    made->layout = layout;
    made->is_parallel = parallel;
    hid_t access = quench_h5_access();
    if (parallel)
        H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL);
    quench_h5_forget();
    errno = 0;
    made->file = H5Fopen(path, mode, access);
    quench_h5_close(access);
    check(made, made->file >= 0);
    for (size_t k = 0; k < layout->count && made->file >= 0; k++) {
        size_t shape[3], width = quench_layout_shape(layout, &layout->datasets[k], shape);
        size_t all = width * quench_job_point_count(layout->job) * layout->replicas;
        size_t capacity = all < BUFFER_BYTES / sizeof(double) ? all : BUFFER_BYTES / sizeof(double);
        check(made, open_buffer(made, &made->buffers[k], layout->datasets[k].name,
                                H5T_NATIVE_DOUBLE, width > capacity ? width : capacity));
    }
    if (layout->state_bytes > 0 && made->file >= 0)
        check(made, open_buffer(made, &made->buffers[layout->count], "state", H5T_NATIVE_UINT8,
                                STATE_BUFFER_BYTES));
    return outcome(made, error);
}

int quench_writer_open(const char *path, const struct quench_layout *layout, bool parallel,
                       struct quench_writer **writer, struct quench_error *error)
{
    return open_file(path, layout, parallel, H5F_ACC_RDWR, writer, error);
}

double *quench_writer_row(struct quench_writer *writer, const struct quench_dataset *dataset,
                          size_t row)
{
    struct buffer *buffer = &writer->buffers[dataset - writer->layout->datasets];
    size_t shape[3], width = quench_layout_shape(writer->layout, dataset, shape);
    double *values = (double *)buffer->values + place(writer, buffer, row * width, width);
    for (size_t k = 0; k < width; k++)
        values[k] = NAN;
    return values;
}

void quench_writer_state(struct quench_writer *writer, size_t offset, const void *bytes,
                         size_t size)
{
    struct buffer *buffer = &writer->buffers[writer->layout->count];
    for (size_t at = 0; at < size; at += buffer->capacity) {
        size_t part = size - at < buffer->capacity ? size - at : buffer->capacity;
        char *to = (char *)buffer->values + place(writer, buffer, offset + at, part);
        if (bytes)
            memcpy(to, (const char *)bytes + at, part);
        else
            memset(to, 0, part);
    }
}

int quench_writer_flush(struct quench_writer *writer, uint32_t *digest, struct quench_error *error)
{
    for (size_t k = 0; k <= writer->layout->count; k++)
        flush(writer, &writer->buffers[k]);
    check(writer, quench_sync_file(writer->path));
    *digest = writer->digest;
    return outcome(writer, error);
}

int quench_writer_close(struct quench_writer *writer, bool is_sound, struct quench_error *error)
{
    if (!writer)
        return QUENCH_OK;
    /* Closing writes too, and if that fails on one rank HDF5 leaves the others waiting for ever.
     * So a parallel file that has failed stays open. */
    bool closes = is_sound || !writer->is_parallel;
    for (size_t k = 0; k <= writer->layout->count; k++) {
        check(writer, !closes || quench_h5_close(writer->buffers[k].id));
        free(writer->buffers[k].values);
    }
    check(writer, !closes || quench_h5_close(writer->file));
    int status = is_sound ? outcome(writer, error) : QUENCH_OK;
    free(writer);
    return status;
}

int quench_writer_read_back(const char *path, const struct quench_layout *layout, size_t part,
                            size_t parts, uint32_t *digest, struct quench_error *error)
{
    struct quench_writer *reader = NULL;
    int file = quench_open_uncached(path, O_RDONLY);
    if (file >= 0)
        close(file);
    bool ok = open_file(path, layout, false, H5F_ACC_RDONLY, &reader, error) == QUENCH_OK;
    *digest = 0;
    for (size_t k = 0; ok && k < layout->count + (layout->state_bytes > 0); k++) {
        struct buffer *buffer = &reader->buffers[k];
        hid_t space = H5Dget_space(buffer->id);
        size_t total = (size_t)H5Sget_simple_extent_npoints(space),
               end = total * (part + 1) / parts;
        quench_h5_close(space);
        for (buffer->first = total * part / parts; ok && buffer->first < end;
             buffer->first += buffer->count) {
            size_t left = end - buffer->first;
            buffer->count = left < buffer->capacity ? left : buffer->capacity;
            ok = quench_h5_transfer(buffer->id, false, buffer->type, buffer->first, buffer->count,
                                    buffer->values);
            *digest += ok ? digest_of(reader, buffer) : 0;
        }
    }
    quench_writer_close(reader, false, error);
    return ok ? QUENCH_OK : quench_fail(error, "it cannot be read back: %s", quench_h5_reason());
}
