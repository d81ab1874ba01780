/* Result files as the HDF5 library reads them. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <hdf5_hl.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/retry.h"
#include "store/file_system.h"
#include "store/h5.h"
#include "store/result.h"

static herr_t name_scale(hid_t dataset, unsigned dimension, hid_t scale, void *name)
{
    (void)dataset;
    (void)dimension;
    char path[QUENCH_NAME_SIZE + 1] = "/";
    H5Iget_name(scale, path, sizeof path);
    memcpy(name, path + 1, QUENCH_NAME_SIZE);
    return 1;
}

static bool read_shape(const struct quench_result *result, const char *name,
                       struct quench_shape *shape)
{
    hid_t id = H5Dopen2(result->file, name, H5P_DEFAULT);
    if (id < 0)
        return false;
    hsize_t lengths[H5S_MAX_RANK];
    hid_t space = H5Dget_space(id), type = H5Dget_type(id);
    int rank = H5Sget_simple_extent_dims(space, lengths, NULL);
    shape->is_text = H5Tget_class(type) == H5T_STRING;
    errno = 0;
    bool is_scale = H5DSis_scale(id) > 0;
    quench_h5_note_errno();
    for (int k = 0; k < rank; k++, shape->rank++) {
        shape->count *= shape->lengths[k] = lengths[k];
        if (is_scale)
            snprintf(shape->dimensions[k], QUENCH_NAME_SIZE, "%s", name);
        else
            H5DSiterate_scales(id, (unsigned)k, NULL, name_scale, shape->dimensions[k]);
        quench_h5_note_errno();
    }
    quench_h5_close(type);
    quench_h5_close(space);
    quench_h5_close(id);
    return rank >= 0;
}

static bool read_as(const struct quench_result *result, const char *name, hid_t type, size_t first,
                    size_t count, void *values)
{
    hid_t id = H5Dopen2(result->file, name, H5P_DEFAULT);
    bool ok = id >= 0 && quench_h5_transfer(id, false, type, first, count, values);
    quench_h5_close(id);
    return ok;
}

static bool read_numbers(const struct quench_result *result, const char *name, size_t first,
                         size_t count, double *values)
{
    return read_as(result, name, H5T_NATIVE_DOUBLE, first, count, values);
}

int quench_result_state(const struct quench_result *result, size_t offset, size_t size, void *bytes,
                        struct quench_error *error)
{
    QUENCH_TRY(quench_result_require(result, "state", error));
    return read_as(result, "state", H5T_NATIVE_UINT8, offset, size, bytes)
               ? QUENCH_OK
               : quench_result_damaged(result, "state", error);
}

/* Moves text from HDF5's allocator to ours. */
static char *adopt(char *text)
{
    char *copy = strdup(text ? text : "");
    H5free_memory(text);
    return copy;
}

static bool read_texts(const struct quench_result *result, const char *name, size_t first,
                       size_t count, char **texts)
{
    hid_t type = quench_h5_text_type();
    bool ok = read_as(result, name, type, first, count, (void *)texts);
    quench_h5_close(type);
    for (size_t k = 0; k < count; k++)
        texts[k] = adopt(texts[k]);
    return ok;
}

/* Returns how many values the attribute has, or 0 if it is absent or has too many. */
static size_t read_attribute(const struct quench_result *result, const char *name,
                             const char *attribute, hid_t type, size_t most, void *values)
{
    if (result->file <= 0)
        return 0;
    hid_t id =
        H5Aopen_by_name(result->file, name ? name : ".", attribute, H5P_DEFAULT, H5P_DEFAULT);
    if (id < 0)
        return 0;
    hid_t space = H5Aget_space(id);
    size_t count = (size_t)H5Sget_simple_extent_npoints(space);
    if (count > most || H5Aread(id, type, values) < 0)
        count = 0;
    quench_h5_close(space);
    quench_h5_close(id);
    return count;
}

static char *read_text_attribute(const struct quench_result *result, const char *name,
                                 const char *attribute)
{
    char *text = NULL;
    hid_t type = quench_h5_text_type();
    size_t count = read_attribute(result, name, attribute, type, 1, (void *)&text);
    quench_h5_close(type);
    return count ? adopt(text) : NULL;
}

static size_t read_number_attribute(const struct quench_result *result, const char *name,
                                    const char *attribute, size_t most, double *values)
{
    return read_attribute(result, name, attribute, H5T_NATIVE_DOUBLE, most, values);
}

static void close_file(struct quench_result *result)
{
    quench_h5_close(result->file);
}

static const struct quench_result_source hdf5_source = {
    read_shape,      read_numbers, read_texts, read_text_attribute, read_number_attribute,
    quench_h5_cause, close_file};

struct listing {
    struct quench_result *result;
    int64_t *orders; /* of the names' creation */
};

/* Sorts as it goes. HDF5 can sort too, but crashes if a read fails meanwhile. */
static herr_t list_name(hid_t group, const char *name, const H5L_info_t *link, void *data)
{
    (void)group;
    struct listing *listing = data;
    struct quench_result *result = listing->result;
    size_t at = result->name_count;
    char *copy;
    if (!quench_reallocate((void *)&result->names, at + 2, sizeof(char *)) ||
        !quench_reallocate(&listing->orders, at + 1, sizeof(int64_t)) || !(copy = strdup(name)))
        return -1;
    /* Tools that copy HDF5 files may drop the order of creation. */
    int64_t order = link->corder_valid ? link->corder : (int64_t)at;
    for (; at > 0 && listing->orders[at - 1] > order; at--) {
        listing->orders[at] = listing->orders[at - 1];
        result->names[at] = result->names[at - 1];
    }
    listing->orders[at] = order;
    result->names[at] = copy;
    result->names[++result->name_count] = NULL;
    return 0;
}

static int look_at(const char *path, struct stat *about, struct quench_error *error)
{
    unsigned tries = 0;
    do {
        int file = quench_open_uncached(path, O_RDONLY | O_NONBLOCK);
        bool is_known = file >= 0 && fstat(file, about) == 0;
        int cause = errno;
        if (file >= 0)
            close(file);
        if (is_known)
            return QUENCH_OK;
        errno = cause;
    } while (quench_retry(&tries));
    if (quench_is_passing(errno))
        return quench_read_failure(path, error);
    return quench_refuse(error, "", "cannot read %s: %s", path, strerror(errno));
}

static int read_contents(struct quench_result *result, struct quench_error *error)
{
    struct stat about = {0};
    quench_h5_forget();
    QUENCH_TRY(look_at(result->path, &about, error));
    hid_t list = quench_h5_access();
    if (S_ISREG(about.st_mode))
        result->file = H5Fopen(result->path, H5F_ACC_RDONLY, list);
    quench_h5_close(list);
    QUENCH_TRY(quench_result_check_version(result, error));
    hid_t root = H5Gopen2(result->file, "/", H5P_DEFAULT);
    struct listing listing = {result, NULL};
    bool listed = H5Literate(root, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, list_name, &listing) >= 0;
    free(listing.orders);
    quench_h5_close(root);
    return listed ? quench_result_read_axes(result, error)
                  : quench_result_damaged(result, "status", error);
}

static bool may_retry(unsigned *tries)
{
    errno = quench_h5_cause();
    return quench_retry(tries);
}

static int open_once(const char *path, struct quench_result **result, struct quench_error *error)
{
    *result = calloc(1, sizeof **result);
    if (*result)
        (*result)->source = &hdf5_source;
    int status = *result && ((*result)->path = strdup(path)) ? read_contents(*result, error)
                                                             : quench_out_of_memory(error);
    if (status != QUENCH_OK) {
        quench_result_close(*result);
        *result = NULL;
    }
    return status;
}

int quench_result_open(const char *path, struct quench_result **result, struct quench_error *error)
{
    int status;
    for (unsigned tries = 0; (status = open_once(path, result, error)) && may_retry(&tries);)
        continue;
    return status;
}

int quench_result_use(const char *path, quench_result_user *use, void *context,
                      struct quench_error *error)
{
    int status;
    unsigned tries = 0;
    do {
        struct quench_result *result;
        if ((status = open_once(path, &result, error)) != QUENCH_OK)
            continue;
        status = use(context, result, error);
        if (quench_result_check_io(result, error) != QUENCH_OK)
            status = QUENCH_FAILED;
        quench_result_close(result);
    } while (status != QUENCH_OK && may_retry(&tries));
    return status;
}
