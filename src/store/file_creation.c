#include "store/file_creation.h"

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
#include "core/text.h"
#include "job/catalogue.h"
#include "store/checksummed_file.h"
#include "store/h5.h"
#include "store/parameters.h"
#include "store/result.h"

enum { NAMES_SIZE = 4096 };

struct dimension {
    hid_t id;
    hsize_t length;
};

/* The dimensions are the axes, then replica, then the layout's scales. */
struct creation {
    hid_t file;
    const struct quench_layout *layout;
    size_t axes;
    struct dimension *dimensions;
};

struct label {
    const char *name, *units, *long_name;
};

static hid_t create(hid_t file, struct label label, hid_t type, size_t rank, const hsize_t *shape,
                    bool is_stored)
{
    hid_t space = rank ? H5Screate_simple((int)rank, shape, NULL) : H5Screate(H5S_SCALAR);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    H5Pset_obj_track_times(creation, false);
    if (!is_stored) {
        /* Opening in parallel would allocate a dataset that has no storage yet. */
        H5Pset_chunk(creation, 1, (hsize_t[]){shape[0] < 65536 ? shape[0] : 65536});
    } else if (H5Tis_variable_str(type) <= 0) {
        H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
        H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    }
    hid_t id = H5Dcreate2(file, label.name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    quench_h5_close(creation);
    quench_h5_close(space);
    if (id < 0 || quench_h5_describe(id, label.name, label.units, label.long_name))
        return id;
    quench_h5_close(id);
    return H5I_INVALID_HID;
}

static bool fill(hid_t id, hid_t type, const void *values)
{
    return id >= 0 && H5Dwrite(id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
}

static bool add_coordinate(struct creation *creation, size_t index, struct label label,
                           hsize_t length, hid_t type, const void *values)
{
    hid_t id = create(creation->file, label, type, 1, &length, true);
    creation->dimensions[index] = (struct dimension){id, length};
    return fill(id, H5Tis_variable_str(type) > 0 ? type : H5T_NATIVE_DOUBLE, values) &&
           H5DSset_scale(id, label.name) >= 0;
}

static bool add_words(struct creation *creation, size_t index, struct label label, size_t length,
                      const char *const *words)
{
    hid_t type = quench_h5_text_type();
    bool added = add_coordinate(creation, index, label, length, type, (const void *)words);
    quench_h5_close(type);
    return added;
}

static bool add_scale(struct creation *creation, size_t index, const struct quench_scale *scale)
{
    static const char *const components[] = {"w", "x", "y", "z"};
    struct label label = {scale->name, scale->units, scale->long_name};
    if (strcmp(scale->name, "xyz") == 0 && scale->length == 3)
        return add_words(creation, index, label, 3, components + 1);
    if (strcmp(scale->name, "quaternion") == 0 && scale->length == 4)
        return add_words(creation, index, label, 4, components);
    double *values = quench_allocate(scale->length, sizeof *values);
    if (!values)
        return false;
    bool is_whole = true;
    for (size_t k = 0; k < scale->length; k++) {
        values[k] = scale->geometric ? scale->first * pow(scale->step, (double)k)
                                     : scale->first + (double)k * scale->step;
        is_whole = is_whole && values[k] == floor(values[k]) && fabs(values[k]) < 0x1p53;
    }
    bool added = add_coordinate(creation, index, label, scale->length,
                                is_whole ? H5T_STD_I64LE : H5T_IEEE_F64LE, values);
    free(values);
    return added;
}

static bool add_dimensions(struct creation *creation)
{
    const struct quench_layout *layout = creation->layout;
    bool ok = true;
    for (size_t a = 0; a < creation->axes && ok; a++) {
        const struct quench_axis *axis = quench_job_axis(layout->job, a);
        struct label label = {axis->name, axis->units ? axis->units : "", axis->long_name};
        hid_t type = axis->key[0] ? H5T_IEEE_F64LE : H5T_STD_I64LE;
        bool has_words = axis->labels && axis->key[0];
        ok = (has_words ? add_words(creation, a, label, axis->length, axis->labels)
                        : add_coordinate(creation, a, label, axis->length, type, axis->numbers)) &&
             quench_h5_put_text(creation->dimensions[a].id, "job_key", axis->key);
    }
    const struct quench_scale replica = {"replica", "1", "replica", layout->replicas, 0, 1, false};
    ok = ok && add_scale(creation, creation->axes, &replica);
    for (size_t k = 0; k < layout->scale_count && ok; k++)
        ok = add_scale(creation, creation->axes + 1 + k, &layout->scales[k]);
    return ok;
}

/* A dataset over the axes, the replicas if it is a task's, and its own scales. */
static hid_t add_gridded(const struct creation *creation, struct label label, hid_t type,
                         bool is_task, const int scales[3])
{
    struct dimension dimensions[QUENCH_MAX_RANK];
    size_t rank = creation->axes + is_task;
    memcpy(dimensions, creation->dimensions, rank * sizeof *dimensions);
    for (int k = 0; scales && k < 3; k++)
        if (scales[k] >= 0)
            dimensions[rank++] = creation->dimensions[creation->axes + 1 + (size_t)scales[k]];
    hsize_t shape[QUENCH_MAX_RANK] = {0};
    for (size_t k = 0; k < rank; k++)
        shape[k] = dimensions[k].length;
    hid_t id = create(creation->file, label, type, rank, shape, true);
    for (size_t k = 0; k < rank && id >= 0; k++) {
        if (H5DSattach_scale(id, dimensions[k].id, (unsigned)k) < 0) {
            quench_h5_close(id);
            id = H5I_INVALID_HID;
        }
    }
    return id;
}

static bool put_flags(hid_t id, hid_t type, const char *meanings)
{
    double values[256] = {0};
    size_t count = 1;
    for (const char *at = meanings; *at && count < 256; at++) {
        values[count] = (double)count;
        count += *at == ' ';
    }
    return quench_h5_put_numbers(id, "flag_values", type, values, count) &&
           quench_h5_put_text(id, "flag_meanings", meanings);
}

/* By this attribute xarray knows the times for a coordinate of what runs along them. */
static bool put_clock(hid_t id, const struct quench_layout *layout,
                      const struct quench_dataset *dataset)
{
    const char *along = dataset->scales[0] < 0 ? "" : layout->scales[dataset->scales[0]].name;
    const char *clock = strcmp(along, "sample") == 0  ? "time"
                        : strcmp(along, "frame") == 0 ? "frame_time"
                                                      : "";
    return strcmp(clock, dataset->name) == 0 || !quench_layout_find(layout, clock) ||
           quench_h5_put_text(id, "coordinates", clock);
}

static bool add_dataset(const struct creation *creation, const struct quench_dataset *dataset)
{
    struct label label = {dataset->name, dataset->units, dataset->long_name};
    hid_t type = dataset->is_integer ? H5T_STD_I64LE : H5T_IEEE_F64LE;
    hid_t id =
        add_gridded(creation, label, type, dataset->role != QUENCH_ROLE_POINT, dataset->scales);
    bool ok = id >= 0 && put_clock(id, creation->layout, dataset) &&
              (!dataset->flag_meanings || put_flags(id, type, dataset->flag_meanings));
    return quench_h5_close(id) && ok;
}

static bool add_texts(const struct creation *creation, const char *name, const char *long_name,
                      bool is_task, const char *const *texts)
{
    hid_t type = quench_h5_text_type();
    hid_t id = add_gridded(creation, (struct label){name, "1", long_name}, type, is_task, NULL);
    bool ok = fill(id, type, (const void *)texts);
    quench_h5_close(type);
    return quench_h5_close(id) && ok;
}

static bool add_points(const struct creation *creation, const struct quench_manifest *manifest)
{
    size_t count = manifest->count;
    const char **texts = quench_allocate(count, sizeof *texts);
    char(*keys)[QUENCH_KEY_TEXT_SIZE + 17] = quench_allocate(count, sizeof *keys);
    bool ok = texts && keys;
    for (size_t p = 0; p < count && ok; p++)
        texts[p] = manifest->points[p].parameters;
    ok = ok && add_texts(creation, "point_parameters",
                         "resolved parameters that differ between points, as JSON", false, texts);
    for (size_t p = 0; p < count && ok; p++)
        texts[p] = manifest->points[p].time_unit;
    ok = ok && add_texts(creation, "time_unit", "the method's unit of time", false, texts);
    for (size_t p = 0; p < count && ok; p++) {
        texts[p] = quench_key_format(manifest->points[p].key, keys[p]);
        snprintf(keys[p] + QUENCH_KEY_TEXT_SIZE - 1, 18, "-%016llx",
                 (unsigned long long)manifest->points[p].run_digest);
    }
    ok = ok &&
         add_texts(creation, "point_key",
                   "hashes of the parameters with the seed, and of the run section", false, texts);
    free((void *)texts);
    free(keys);
    return ok;
}

/* A coordinate beside the numbers of the `point` axis. Its name joins `names`, for xarray. */
static bool add_beside(const struct creation *creation, size_t axis, struct label label,
                       const char *key, hid_t type, const void *values, char *names)
{
    const struct dimension *along = &creation->dimensions[axis];
    hid_t id = create(creation->file, label, type, 1, &along->length, true);
    bool ok = fill(id, type, values) && H5DSattach_scale(id, along->id, 0) >= 0 &&
              quench_h5_put_text(id, "job_key", key);
    quench_append(names, NAMES_SIZE, "%s%s", names[0] ? " " : "", label.name);
    return quench_h5_close(id) && ok;
}

/* The values that `points:` gives a key: "lambda", or "model_lambda" if that name is taken. */
static bool add_listed_key(const struct creation *creation, const struct quench_manifest *manifest,
                           size_t axis, size_t stride, const char *key, char *names)
{
    size_t length = creation->dimensions[axis].length;
    double *numbers = quench_allocate(length, sizeof *numbers);
    char(*words)[256] = quench_allocate(length, sizeof *words);
    const char **texts = quench_allocate(length, sizeof *texts);
    bool ok = numbers && words && texts, has_words = false;
    for (size_t k = 0; k < length && ok; k++) {
        const char *own = manifest->points[k * stride].parameters;
        bool is_own = quench_parameters_word(own, key, words[k], sizeof words[k]);
        bool is_set = is_own || quench_parameters_word(manifest->parameters, key, words[k], 256);
        numbers[k] = quench_parameters_number(is_own ? own : manifest->parameters, key);
        has_words = has_words || (is_set && isnan(numbers[k]));
        texts[k] = words[k];
    }
    char name[QUENCH_NAME_SIZE];
    quench_key_label(key, name);
    if (strcmp(name, "type") == 0 || H5Lexists(creation->file, name, H5P_DEFAULT) > 0) {
        snprintf(name, sizeof name, "%s", key);
        *strchr(name, '.') = '_';
    }
    const struct quench_parameter *row = quench_catalogue_row(key);
    struct label label = {name, row->unit ? row->unit : "", row->help};
    hid_t text = quench_h5_text_type();
    ok = ok && add_beside(creation, axis, label, key, has_words ? text : H5T_NATIVE_DOUBLE,
                          has_words ? (void *)texts : numbers, names);
    quench_h5_close(text);
    free(numbers);
    free(words);
    free((void *)texts);
    return ok;
}

static bool add_listed(const struct creation *creation, const struct quench_manifest *manifest)
{
    const struct quench_job *job = creation->layout->job;
    size_t axis = 0, stride = manifest->count;
    for (; axis < creation->axes; axis++) {
        stride /= quench_job_axis(job, axis)->length;
        if (!quench_job_axis(job, axis)->key[0])
            break;
    }
    if (axis == creation->axes)
        return true;
    char names[NAMES_SIZE] = "";
    hid_t text = quench_h5_text_type();
    bool ok = add_beside(creation, axis,
                         (struct label){"point_label", "", "the values that the listed point sets"},
                         "", text, (const void *)quench_job_axis(job, axis)->labels, names);
    quench_h5_close(text);
    for (const char *const *key = quench_job_listed_keys(job); *key && ok; key++)
        ok = strncmp(*key, "run.", 4) == 0 ||
             add_listed_key(creation, manifest, axis, stride, *key, names);
    return ok && quench_h5_put_text(creation->file, "coordinates", names);
}

static bool add_failures(const struct creation *creation, size_t count, char *const *failures)
{
    const char **texts = quench_allocate(count, sizeof *texts);
    for (size_t k = 0; k < count && texts; k++)
        texts[k] = failures[k] ? failures[k] : "";
    bool ok = texts && add_texts(creation, "failure", "why the task failed", true, texts);
    free((void *)texts);
    return ok;
}

/* Its dimension takes no room: netCDF knows by this name that it has no coordinates. */
static bool add_state(const struct creation *creation)
{
    hsize_t length = creation->layout->state_bytes;
    char name[80];
    snprintf(name, sizeof name, "This is a netCDF dimension but not a netCDF variable.%10llu",
             (unsigned long long)length);
    struct label along = {"state_byte", "1", "byte of the saved states"};
    struct label label = {"state", "1",
                          "the saved states from which the trajectories resume, one after another"};
    hid_t scale = create(creation->file, along, H5T_STD_U8LE, 1, &length, false);
    hid_t id = create(creation->file, label, H5T_STD_U8LE, 1, &length, true);
    bool ok = scale >= 0 && id >= 0 && H5DSset_scale(scale, name) >= 0 &&
              H5DSattach_scale(id, scale, 0) >= 0;
    ok = quench_h5_close(scale) && ok;
    return quench_h5_close(id) && ok;
}

static bool layout_has(const void *layout, const char *name)
{
    return quench_layout_find(layout, name) != NULL;
}

static bool add_attributes(const struct creation *creation, const struct quench_manifest *manifest,
                           const struct quench_attribute *attributes)
{
    hid_t file = creation->file;
    const double version = QUENCH_FORMAT_VERSION;
    bool ok =
        quench_h5_put_numbers(file, "format_version", H5T_STD_I32LE, &version, 0) &&
        quench_h5_put_text(file, "job", quench_job_text(creation->layout->job)) &&
        quench_h5_put_text(file, "parameters", manifest->parameters) &&
        quench_h5_put_text(file, "usual_map",
                           quench_usual_map(manifest->parameters, creation->layout, layout_has)) &&
        quench_h5_put_numbers(file, "stages", H5T_IEEE_F64LE, manifest->stages[0],
                              manifest->stage_count * QUENCH_STAGE_SIZE);
    for (const struct quench_attribute *row = attributes; row->name && ok; row++)
        ok = row->text ? quench_h5_put_text(file, row->name, row->text)
                       : quench_h5_put_numbers(file, row->name, H5T_IEEE_F64LE, &row->number, 0);
    unsigned major = 0, minor = 0, release = 0;
    char text[48];
    H5get_libversion(&major, &minor, &release);
    snprintf(text, sizeof text, "%u.%u.%u", major, minor, release);
    return ok && quench_h5_put_text(file, "hdf5_version", text);
}

/* Takes the disk space now, where a full disk is one clear error and not one per rank in MPI-IO. */
static bool reserve_space(const char *path)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);
    struct stat about;
    if (file < 0)
        return false;
    bool ok = fstat(file, &about) == 0 && (fallocate(file, 0, 0, about.st_size) == 0 ||
                                           (errno != ENOSPC && errno != EDQUOT && errno != EFBIG));
    int cause = errno;
    close(file);
    errno = cause;
    return ok;
}

static hid_t create_file(const char *path)
{
    hid_t access = quench_h5_access(), creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
    quench_h5_close(creation);
    quench_h5_close(access);
    return file;
}

int quench_file_create(const char *path, const struct quench_layout *layout,
                       const struct quench_manifest *manifest,
                       const struct quench_attribute *attributes, char *const *failures,
                       struct quench_error *error)
{
    struct creation creation = {.layout = layout, .axes = quench_job_axis_count(layout->job)};
    size_t dimensions = creation.axes + 1 + layout->scale_count;
    QUENCH_TRY(quench_new(creation.dimensions, dimensions, error));
    creation.file = create_file(path);
    bool ok = creation.file >= 0 && add_attributes(&creation, manifest, attributes) &&
              add_dimensions(&creation);
    for (size_t k = 0; k < layout->count && ok; k++)
        ok = add_dataset(&creation, &layout->datasets[k]);
    ok = ok && add_points(&creation, manifest) &&
         (!failures || add_failures(&creation, manifest->count * layout->replicas, failures)) &&
         (layout->state_bytes == 0 || add_state(&creation)) && add_listed(&creation, manifest);
    int cause = ok ? 0 : errno;
    for (size_t k = 0; k < dimensions; k++)
        ok = quench_h5_close(creation.dimensions[k].id) && ok;
    free(creation.dimensions);
    if (quench_h5_close(creation.file) && ok && reserve_space(path))
        return QUENCH_OK;
    errno = cause ? cause : errno;
    return quench_write_failure(path, error);
}

bool quench_file_has(const struct quench_layout *layout, const char *name)
{
    static const char *const own[] = {"replica", "point_parameters", "time_unit", "point_key",
                                      "failure", "state_byte",       "state"};
    bool has = quench_layout_find(layout, name) != NULL;
    for (size_t k = 0; k < sizeof own / sizeof *own; k++)
        has = has || strcmp(own[k], name) == 0;
    for (size_t k = 0; k < layout->scale_count; k++)
        has = has || strcmp(layout->scales[k].name, name) == 0;
    return has;
}
