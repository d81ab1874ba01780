#include "store/result.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <hdf5_hl.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/retry.h"
#include "core/text.h"
#include "store/file_system.h"
#include "store/h5.h"
#include "store/parameters.h"

static int check_io(const struct quench_result *result, struct quench_error *error)
{
    errno = quench_h5_cause();
    return errno ? quench_read_failure(result->path, error) : QUENCH_OK;
}

static int damaged(const struct quench_result *result, const char *name, struct quench_error *error)
{
    QUENCH_TRY(check_io(result, error));
    return quench_refuse(error, "", "%s: cannot read %s; the file is damaged or was edited",
                         result->path, name);
}

bool quench_result_has(const struct quench_result *result, const char *name)
{
    for (size_t k = 0; k < result->name_count; k++)
        if (strcmp(result->names[k], name) == 0)
            return true;
    return false;
}

static int open_dataset(const struct quench_result *result, const char *name, hid_t *id,
                        struct quench_error *error)
{
    QUENCH_TRY(check_io(result, error));
    if (quench_result_has(result, name)) {
        *id = H5Dopen2(result->file, name, H5P_DEFAULT);
        return *id < 0 ? damaged(result, name, error) : QUENCH_OK;
    }
    const char *nearest = quench_nearest_word(name, (const char *const *)result->names);
    if (nearest)
        return quench_refuse(error, "", "%s has no dataset %s; did you mean %s?", result->path,
                             name, nearest);
    return quench_refuse(error, "", "%s has no dataset %s", result->path, name);
}

static herr_t name_scale(hid_t dataset, unsigned dimension, hid_t scale, void *name)
{
    (void)dataset;
    (void)dimension;
    char path[QUENCH_NAME_SIZE + 1] = "/";
    H5Iget_name(scale, path, sizeof path);
    memcpy(name, path + 1, QUENCH_NAME_SIZE);
    return 1;
}

int quench_result_shape(const struct quench_result *result, const char *name,
                        struct quench_shape *shape, struct quench_error *error)
{
    hid_t id;
    QUENCH_TRY(open_dataset(result, name, &id, error));
    hsize_t lengths[H5S_MAX_RANK];
    hid_t space = H5Dget_space(id), type = H5Dget_type(id);
    int rank = H5Sget_simple_extent_dims(space, lengths, NULL);
    *shape = (struct quench_shape){.count = 1, .is_text = H5Tget_class(type) == H5T_STRING};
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
    return rank < 0 ? damaged(result, name, error) : check_io(result, error);
}

static int read_as(const struct quench_result *result, const char *name, hid_t type, size_t first,
                   size_t count, void *values, struct quench_error *error)
{
    hid_t id;
    QUENCH_TRY(open_dataset(result, name, &id, error));
    bool ok = quench_h5_transfer(id, false, type, first, count, values);
    quench_h5_close(id);
    return ok ? QUENCH_OK : damaged(result, name, error);
}

int quench_result_read(const struct quench_result *result, const char *name, size_t first,
                       size_t count, double *values, struct quench_error *error)
{
    return read_as(result, name, H5T_NATIVE_DOUBLE, first, count, values, error);
}

int quench_result_state(const struct quench_result *result, size_t offset, size_t size, void *bytes,
                        struct quench_error *error)
{
    return read_as(result, "state", H5T_NATIVE_UINT8, offset, size, bytes, error);
}

int quench_result_read_all(const struct quench_result *result, const char *name, double **values,
                           size_t *count, struct quench_error *error)
{
    struct quench_shape shape;
    *values = NULL;
    QUENCH_TRY(quench_result_shape(result, name, &shape, error));
    if (!(*values = quench_allocate(shape.count, sizeof **values)))
        return quench_out_of_memory(error);
    if (count)
        *count = shape.count;
    int status = quench_result_read(result, name, 0, shape.count, *values, error);
    if (status != QUENCH_OK) {
        free(*values);
        *values = NULL;
    }
    return status;
}

/* Moves text from HDF5's allocator to ours. */
static char *adopt(char *text)
{
    char *copy = strdup(text ? text : "");
    H5free_memory(text);
    return copy;
}

int quench_result_read_texts(const struct quench_result *result, const char *name, size_t first,
                             size_t count, char **texts, struct quench_error *error)
{
    memset((void *)texts, 0, count * sizeof *texts);
    hid_t type = quench_h5_text_type();
    int status = read_as(result, name, type, first, count, (void *)texts, error);
    quench_h5_close(type);
    for (size_t k = 0; k < count; k++)
        if (!(texts[k] = adopt(texts[k])))
            status = quench_out_of_memory(error);
    for (size_t k = 0; k < count && status != QUENCH_OK; k++) {
        free(texts[k]);
        texts[k] = NULL;
    }
    return status;
}

/* Returns how many values the attribute has, or 0 if it is absent or has too many. */
static size_t read_attribute(const struct quench_result *result, const char *name,
                             const char *attribute, hid_t type, size_t most, void *values)
{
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

char *quench_result_text(const struct quench_result *result, const char *name,
                         const char *attribute)
{
    char *text = NULL;
    hid_t type = quench_h5_text_type();
    size_t count = read_attribute(result, name, attribute, type, 1, (void *)&text);
    quench_h5_close(type);
    return count ? adopt(text) : NULL;
}

double quench_result_number(const struct quench_result *result, const char *name,
                            const char *attribute)
{
    double number;
    return read_attribute(result, name, attribute, H5T_NATIVE_DOUBLE, 1, &number) ? number : NAN;
}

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

static char *text_or_empty(const struct quench_result *result, const char *name,
                           const char *attribute)
{
    char *text = quench_result_text(result, name, attribute);
    return text ? text : strdup("");
}

static int read_axis(struct quench_result *result, const char *name, size_t length,
                     struct quench_error *error)
{
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, name, &shape, error));
    if (shape.count != length || length == 0)
        return damaged(result, name, error);
    double *numbers = quench_allocate(length, sizeof *numbers);
    bool is_listed = strcmp(name, "point") == 0 && quench_result_has(result, "point_label");
    shape.is_text = shape.is_text || is_listed;
    char **labels = shape.is_text ? quench_allocate(length, sizeof *labels) : NULL;
    struct quench_axis *axis = &result->axes[result->axis_count++];
    *axis = (struct quench_axis){.name = strdup(name),
                                 .key = text_or_empty(result, name, "job_key"),
                                 .units = text_or_empty(result, name, "units"),
                                 .long_name = text_or_empty(result, name, "long_name"),
                                 .length = length,
                                 .numbers = numbers,
                                 .labels = (const char *const *)labels};
    if (!axis->name || !axis->key || !axis->units || !axis->long_name || !numbers ||
        (shape.is_text && !labels))
        return quench_out_of_memory(error);
    result->points *= length;
    if (!shape.is_text)
        return quench_result_read(result, name, 0, length, numbers, error);
    for (size_t k = 0; k < length; k++)
        numbers[k] = (double)k;
    return quench_result_read_texts(result, is_listed ? "point_label" : name, 0, length, labels,
                                    error);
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
    double version = result->file > 0 ? quench_result_number(result, NULL, "format_version") : NAN;
    QUENCH_TRY(check_io(result, error));
    if (isnan(version))
        return quench_refuse(error, "", "%s is no result file of quench, or it is damaged",
                             result->path);
    if (version > QUENCH_FORMAT_VERSION)
        return quench_refuse(error, "", "%s has format %g, from a later release; use that release",
                             result->path, version);
    hid_t root = H5Gopen2(result->file, "/", H5P_DEFAULT);
    struct listing listing = {result, NULL};
    bool listed = H5Literate(root, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, list_name, &listing) >= 0;
    free(listing.orders);
    quench_h5_close(root);
    struct quench_shape status;
    if (!listed || !quench_result_has(result, "status"))
        return damaged(result, "status", error);
    QUENCH_TRY(quench_result_shape(result, "status", &status, error));
    if (status.rank == 0 || status.count == 0)
        return damaged(result, "status", error);
    result->points = 1;
    result->replicas = status.lengths[status.rank - 1];
    for (size_t a = 0; a + 1 < status.rank; a++)
        QUENCH_TRY(read_axis(result, status.dimensions[a], status.lengths[a], error));
    return check_io(result, error);
}

static bool may_retry(unsigned *tries)
{
    errno = quench_h5_cause();
    return quench_retry(tries);
}

static int open_once(const char *path, struct quench_result **result, struct quench_error *error)
{
    *result = calloc(1, sizeof **result);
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
        if (check_io(result, error) != QUENCH_OK)
            status = QUENCH_FAILED;
        quench_result_close(result);
    } while (status != QUENCH_OK && may_retry(&tries));
    return status;
}

void quench_result_close(struct quench_result *result)
{
    if (!result)
        return;
    for (size_t a = 0; a < result->axis_count; a++) {
        const struct quench_axis *axis = &result->axes[a];
        for (size_t k = 0; axis->labels && k < axis->length; k++)
            free((void *)axis->labels[k]);
        const void *owned[] = {axis->name,      axis->key,     axis->units,
                               axis->long_name, axis->numbers, (const void *)axis->labels};
        for (size_t k = 0; k < sizeof owned / sizeof *owned; k++)
            free((void *)owned[k]);
    }
    for (size_t k = 0; k < result->name_count; k++)
        free(result->names[k]);
    free((void *)result->names);
    quench_h5_close(result->file);
    free(result->path);
    free(result);
}

size_t quench_result_index(const struct quench_result *result, size_t point, size_t axis)
{
    for (size_t a = axis + 1; a < result->axis_count; a++)
        point /= result->axes[a].length;
    return point % result->axes[axis].length;
}

void quench_result_describe(const struct quench_result *result, size_t point, char *text,
                            size_t size)
{
    text[0] = '\0';
    for (size_t a = 0; a < result->axis_count; a++) {
        const struct quench_axis *axis = &result->axes[a];
        size_t k = quench_result_index(result, point, a);
        char number[QUENCH_NUMBER_SIZE];
        quench_append(text, size, "%s%s%s%s", a ? ", " : "", axis->key[0] ? axis->name : "",
                      axis->key[0] ? "=" : "",
                      axis->labels ? axis->labels[k]
                                   : quench_format_number(axis->numbers[k], number));
    }
}

int quench_result_parameters(const struct quench_result *result, size_t point, char **parameters,
                             struct quench_error *error)
{
    char *own;
    QUENCH_TRY(quench_result_read_texts(result, "point_parameters", point, 1, &own, error));
    char *common = quench_result_text(result, NULL, "parameters");
    *parameters = common ? quench_parameters_merge(common, own) : NULL;
    free(common);
    free(own);
    return *parameters ? QUENCH_OK : damaged(result, "parameters", error);
}

static int read_points(const struct quench_result *result, struct quench_point *points,
                       char **texts, double *numbers, struct quench_error *error)
{
    size_t count = result->points;
    QUENCH_TRY(quench_result_read(result, "replica_count", 0, count, numbers, error));
    for (size_t p = 0; p < count; p++)
        points[p].replicas = (size_t)fmin(fmax(numbers[p], 0), (double)result->replicas);
    QUENCH_TRY(quench_result_read(result, "end_time", 0, count, numbers, error));
    for (size_t p = 0; p < count; p++)
        points[p].end = numbers[p];
    QUENCH_TRY(quench_result_read(result, "guessed_seconds", 0, count, numbers, error));
    for (size_t p = 0; p < count; p++)
        points[p].cost = numbers[p];
    QUENCH_TRY(quench_result_read_texts(result, "point_parameters", 0, count, texts, error));
    for (size_t p = 0; p < count; p++)
        points[p].parameters = texts[p];
    QUENCH_TRY(quench_result_read_texts(result, "point_key", 0, count, texts, error));
    bool ok = true;
    for (size_t p = 0; p < count; p++) {
        ok = ok && strlen(texts[p]) > QUENCH_KEY_TEXT_SIZE &&
             quench_key_parse(texts[p], &points[p].key);
        points[p].run_digest = ok ? strtoull(texts[p] + QUENCH_KEY_TEXT_SIZE, NULL, 16) : 0;
        free(texts[p]);
    }
    return ok ? QUENCH_OK : damaged(result, "point_key", error);
}

int quench_result_manifest(const struct quench_result *result, struct quench_manifest *manifest,
                           struct quench_error *error)
{
    manifest->parameters = quench_result_text(result, NULL, "parameters");
    manifest->stage_count =
        read_attribute(result, NULL, "stages", H5T_NATIVE_DOUBLE,
                       sizeof manifest->stages / sizeof(double), manifest->stages) /
        QUENCH_STAGE_SIZE;
    if (!manifest->parameters || manifest->stage_count == 0)
        return damaged(result, "its parameters", error);
    if (!(manifest->points = quench_allocate(result->points, sizeof *manifest->points)))
        return quench_out_of_memory(error);
    manifest->count = result->points;
    char **texts = quench_allocate(result->points, sizeof *texts);
    double *numbers = quench_allocate(result->points, sizeof *numbers);
    int status = texts && numbers ? read_points(result, manifest->points, texts, numbers, error)
                                  : quench_out_of_memory(error);
    free((void *)texts);
    free(numbers);
    return status == QUENCH_OK ? quench_manifest_index(manifest, error) : status;
}
