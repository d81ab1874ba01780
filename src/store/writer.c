#include "store/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "core/memory.h"
#include "store/checksummed_file.h"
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
    struct buffer buffers[]; /* one a dataset, then the states' */
};

void quench_store_start(void)
{
    quench_h5_close(quench_h5_access());
}

static void check(struct quench_writer *writer, bool ok)
{
    if (!ok && !writer->failed)
        writer->cause = errno ? errno : EIO;
    writer->failed = writer->failed || !ok;
}

static void flush(struct quench_writer *writer, struct buffer *buffer)
{
    if (buffer->count > 0 && !writer->failed)
        check(writer, quench_h5_transfer(buffer->id, true, buffer->type, buffer->first,
                                         buffer->count, buffer->values));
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

int quench_writer_open(const char *path, const struct quench_layout *layout, bool parallel,
                       struct quench_writer **writer, struct quench_error *error)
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
    errno = 0;
    made->file = H5Fopen(path, H5F_ACC_RDWR, access);
    quench_h5_close(access);
    check(made, made->file >= 0);
    for (size_t k = 0; k < layout->count && made->file >= 0; k++) {
        size_t shape[3], width = quench_layout_shape(layout, &layout->datasets[k], shape);
        size_t capacity = BUFFER_BYTES / sizeof(double);
        check(made, open_buffer(made, &made->buffers[k], layout->datasets[k].name,
                                H5T_NATIVE_DOUBLE, width > capacity ? width : capacity));
    }
    if (layout->state_bytes > 0 && made->file >= 0)
        check(made, open_buffer(made, &made->buffers[layout->count], "state", H5T_NATIVE_UINT8,
                                STATE_BUFFER_BYTES));
    errno = made->cause;
    return made->failed ? quench_write_failure(path, error) : QUENCH_OK;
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

static bool sync_path(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool synced = fsync(file) == 0 || errno == EINVAL;
    return close(file) == 0 && synced;
}

static int outcome(const struct quench_writer *writer, struct quench_error *error)
{
    errno = writer->cause;
    return writer->failed ? quench_write_failure(writer->path, error) : QUENCH_OK;
}

int quench_writer_flush(struct quench_writer *writer, struct quench_error *error)
{
    for (size_t k = 0; k <= writer->layout->count; k++)
        flush(writer, &writer->buffers[k]);
    check(writer, sync_path(writer->path));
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

int quench_publish(const char *temporary, const char *path, struct quench_error *error)
{
    char folder[QUENCH_PATH_SIZE];
    snprintf(folder, sizeof folder, "%s", path);
    if (!sync_path(temporary) || rename(temporary, path) != 0)
        return quench_write_failure(path, error);
    sync_path(dirname(folder));
    return QUENCH_OK;
}
