#include "store/result.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/file_system.h"
#include "store/parameters.h"

int quench_result_check_io(const struct quench_result *result, struct quench_error *error)
{
    errno = result->source->io_error();
    return errno ? quench_read_failure(result->path, error) : QUENCH_OK;
}

int quench_result_damaged(const struct quench_result *result, const char *name,
                          struct quench_error *error)
{
    QUENCH_TRY(quench_result_check_io(result, error));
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

int quench_result_require(const struct quench_result *result, const char *name,
                          struct quench_error *error)
{
    QUENCH_TRY(quench_result_check_io(result, error));
    if (quench_result_has(result, name))
        return QUENCH_OK;
    const char *nearest = quench_nearest_word(name, (const char *const *)result->names);
    if (nearest)
        return quench_refuse(error, "", "%s has no dataset %s; did you mean %s?", result->path,
                             name, nearest);
    return quench_refuse(error, "", "%s has no dataset %s", result->path, name);
}

int quench_result_shape(const struct quench_result *result, const char *name,
                        struct quench_shape *shape, struct quench_error *error)
{
    QUENCH_TRY(quench_result_require(result, name, error));
    *shape = (struct quench_shape){.count = 1};
    return result->source->shape(result, name, shape) ? quench_result_check_io(result, error)
                                                      : quench_result_damaged(result, name, error);
}

int quench_result_read(const struct quench_result *result, const char *name, size_t first,
                       size_t count, double *values, struct quench_error *error)
{
    QUENCH_TRY(quench_result_require(result, name, error));
    return result->source->numbers(result, name, first, count, values)
               ? QUENCH_OK
               : quench_result_damaged(result, name, error);
}

int quench_result_read_all(const struct quench_result *result, const char *name, double **values,
                           size_t *count, struct quench_error *error)
{
    struct quench_shape shape;
    *values = NULL;
    QUENCH_TRY(quench_result_shape(result, name, &shape, error));
    QUENCH_TRY(quench_new(*values, shape.count, error));
    if (count)
        *count = shape.count;
    int status = quench_result_read(result, name, 0, shape.count, *values, error);
    if (status != QUENCH_OK) {
        free(*values);
        *values = NULL;
    }
    return status;
}

int quench_result_read_texts(const struct quench_result *result, const char *name, size_t first,
                             size_t count, char **texts, struct quench_error *error)
{
    memset((void *)texts, 0, count * sizeof *texts);
    QUENCH_TRY(quench_result_require(result, name, error));
    int status = result->source->texts(result, name, first, count, texts)
                     ? QUENCH_OK
                     : quench_result_damaged(result, name, error);
    for (size_t k = 0; k < count && status == QUENCH_OK; k++)
        if (!texts[k])
            status = quench_out_of_memory(error);
    for (size_t k = 0; k < count && status != QUENCH_OK; k++) {
        free(texts[k]);
        texts[k] = NULL;
    }
    return status;
}

char *quench_result_text(const struct quench_result *result, const char *name,
                         const char *attribute)
{
    return result->source->text_attribute(result, name, attribute);
}

double quench_result_number(const struct quench_result *result, const char *name,
                            const char *attribute)
{
    double number;
    return result->source->attribute(result, name, attribute, 1, &number) ? number : NAN;
}

char *quench_result_description(const struct quench_result *result, const char *name)
{
    char *text = quench_result_text(result, name, "description");
    return text ? text : quench_result_text(result, name, "long_name");
}

static char *or_empty(char *text)
{
    return text ? text : strdup("");
}

static int read_axis(struct quench_result *result, const char *name, size_t length,
                     struct quench_error *error)
{
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, name, &shape, error));
    if (shape.count != length || length == 0)
        return quench_result_damaged(result, name, error);
    double *numbers = quench_allocate(length, sizeof *numbers);
    bool is_listed = strcmp(name, "point") == 0 && quench_result_has(result, "point_label");
    shape.is_text = shape.is_text || is_listed;
    char **labels = shape.is_text ? quench_allocate(length, sizeof *labels) : NULL;
    struct quench_axis *axis = &result->axes[result->axis_count++];
    *axis = (struct quench_axis){.name = strdup(name),
                                 .key = or_empty(quench_result_text(result, name, "job_key")),
                                 .units = or_empty(quench_result_text(result, name, "units")),
                                 .long_name = or_empty(quench_result_description(result, name)),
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

int quench_result_check_version(const struct quench_result *result, struct quench_error *error)
{
    double version = quench_result_number(result, NULL, "format_version");
    QUENCH_TRY(quench_result_check_io(result, error));
    if (isnan(version))
        return quench_refuse(error, "", "%s is not a Quench result file, or it is damaged",
                             result->path);
    if (version > QUENCH_FORMAT_VERSION)
        return quench_refuse(error, "", "%s has format %g, from a later release; use that release",
                             result->path, version);
    return QUENCH_OK;
}

int quench_result_read_axes(struct quench_result *result, struct quench_error *error)
{
    struct quench_shape status;
    if (!quench_result_has(result, "status"))
        return quench_result_damaged(result, "status", error);
    QUENCH_TRY(quench_result_shape(result, "status", &status, error));
    if (status.rank == 0 || status.count == 0)
        return quench_result_damaged(result, "status", error);
    result->points = 1;
    result->replicas = status.lengths[status.rank - 1];
    for (size_t a = 0; a + 1 < status.rank; a++)
        QUENCH_TRY(read_axis(result, status.dimensions[a], status.lengths[a], error));
    return quench_result_check_io(result, error);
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
    result->source->close(result);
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
    return *parameters ? QUENCH_OK : quench_result_damaged(result, "parameters", error);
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
    return ok ? QUENCH_OK : quench_result_damaged(result, "point_key", error);
}

int quench_result_manifest(const struct quench_result *result, struct quench_manifest *manifest,
                           struct quench_error *error)
{
    manifest->parameters = quench_result_text(result, NULL, "parameters");
    manifest->stage_count =
        result->source->attribute(result, NULL, "stages", sizeof manifest->stages / sizeof(double),
                                  manifest->stages[0]) /
        QUENCH_STAGE_SIZE;
    if (!manifest->parameters || manifest->stage_count == 0)
        return quench_result_damaged(result, "its parameters", error);
    QUENCH_TRY(quench_new(manifest->points, result->points, error));
    manifest->count = result->points;
    char **texts = quench_allocate(result->points, sizeof *texts);
    double *numbers = quench_allocate(result->points, sizeof *numbers);
    int status = texts && numbers ? read_points(result, manifest->points, texts, numbers, error)
                                  : quench_out_of_memory(error);
    free((void *)texts);
    free(numbers);
    return status == QUENCH_OK ? quench_manifest_index(manifest, error) : status;
}
