/* Which datasets go into a CSV file. */
#include "cli/export_request.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analysis/map_view.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/csv.h"
#include "store/writer.h"

static int add_if_present(struct quench_csv *table, const struct quench_result *result,
                          const char *name, struct quench_error *error)
{
    return quench_result_has(result, name) ? quench_csv_add(table, name, error) : QUENCH_OK;
}

/* Whether the dataset is a part of a map, and with `at_any_time` of one that a series gives. */
static bool is_map(const struct quench_result *result, const char *name, bool at_any_time)
{
    enum quench_map_part part;
    char map[QUENCH_NAME_SIZE];
    return quench_map_part_of(result, name, &part, map) &&
           (!at_any_time || quench_map_has_history(result, map));
}

static int add_map(struct quench_csv *table, const struct quench_moment *moment, const char *name,
                   struct quench_error *error)
{
    struct quench_map_view view;
    size_t points = moment->result->points;
    double *values;
    QUENCH_TRY(quench_new(values, points, error));
    int status = quench_map_view_read(&view, moment, name, error);
    for (size_t point = 0; point < points && status == QUENCH_OK; point++)
        values[point] = view.cells[point].statistic.value;
    if (status == QUENCH_OK)
        status = quench_csv_add_values(table, name, name, values, error);
    free(view.cells);
    free(values);
    return status;
}

/* Whether the dataset is a series, or says what was run and not what came of it. */
static bool holds_at_any_time(const struct quench_result *result, const char *name,
                              const struct quench_shape *shape)
{
    static const char *const facts[] = {"replica_count", "particle_count",   "bond_distance",
                                        "time_unit",     "point_parameters", "point_key",
                                        "reduced_b2",    "temperature",      NULL};
    char *key = quench_result_text(result, name, "job_key");
    bool holds = key || quench_is_among(name, facts);
    free(key);
    for (size_t d = 0; d < shape->rank; d++)
        holds = holds || strcmp(shape->dimensions[d], "sample") == 0;
    return holds;
}

/* Adds a dataset as it stood at the moment. */
static int add_dataset(struct quench_csv *table, const struct quench_moment *moment,
                       const char *name, struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    if (moment->kind != QUENCH_AT_TIME)
        return quench_csv_add(table, name, error);
    if (is_map(result, name, true))
        return add_map(table, moment, name, error);
    if (strcmp(name, "replicas_done") == 0)
        return quench_csv_add_values(table, name, name, moment->done, error);
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, name, &shape, error));
    if (holds_at_any_time(result, name, &shape))
        return quench_csv_add(table, name, error);
    if (strstr(name, "positions") || strncmp(name, "frame_", strlen("frame_")) == 0)
        return quench_refuse(error, "",
                             "%s belongs to frames; for the frame nearest to a --time, write a "
                             "frame file, as with -o frame.xyz",
                             name);
    return quench_moment_refuse(moment, name, error);
}

/* The columns that say which time each row is of. */
static int add_moment(struct quench_csv *table, const struct quench_moment *moment,
                      struct quench_error *error)
{
    if (moment->kind != QUENCH_AT_TIME)
        return QUENCH_OK;
    quench_csv_keep_samples(table, moment->sample);
    QUENCH_TRY(quench_csv_add_values(table, "time", "end_time", moment->time, error));
    QUENCH_TRY(quench_csv_add_values(table, "sweeps", "end_time", moment->sweeps, error));
    return quench_csv_add(table, "time_unit", error);
}

static int open_table(const struct quench_moment *moment, const char *widest,
                      struct quench_csv **table, struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    QUENCH_TRY(quench_csv_open(result, widest, table, error));
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, widest, &shape, error));
    if (shape.rank > result->axis_count && quench_csv_runs_along(*table, "frame"))
        QUENCH_TRY(add_if_present(*table, result, "frame_time", error));
    if (shape.rank > result->axis_count && quench_csv_runs_along(*table, "sample")) {
        QUENCH_TRY(add_if_present(*table, result, "time", error));
        QUENCH_TRY(add_if_present(*table, result, "sweeps", error));
    }
    return shape.rank >= result->axis_count ? add_moment(*table, moment, error) : QUENCH_OK;
}

static int choose_maps(const struct quench_moment *moment, struct quench_csv **table,
                       struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    QUENCH_TRY(open_table(moment, "replica_count", table, error));
    for (size_t k = 0; k < result->name_count; k++) {
        const char *name = result->names[k];
        struct quench_shape shape;
        QUENCH_TRY(quench_result_shape(result, name, &shape, error));
        bool fits = is_map(result, name, moment->kind == QUENCH_AT_TIME);
        for (size_t d = 0; d < shape.rank; d++)
            fits = fits && quench_csv_runs_along(*table, shape.dimensions[d]);
        if (fits)
            QUENCH_TRY(add_dataset(*table, moment, name, error));
    }
    QUENCH_TRY(add_dataset(*table, moment, "replicas_done", error));
    return quench_csv_add(*table, "replica_count", error);
}

static int choose_series(const struct quench_moment *moment, struct quench_csv **table,
                         struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    size_t axes = result->axis_count;
    for (size_t k = 0; k < result->name_count; k++) {
        struct quench_shape shape;
        QUENCH_TRY(quench_result_shape(result, result->names[k], &shape, error));
        if (shape.rank != axes + 2 || strcmp(shape.dimensions[axes], "replica") != 0 ||
            strcmp(shape.dimensions[axes + 1], "sample") != 0)
            continue;
        if (!*table)
            QUENCH_TRY(open_table(moment, result->names[k], table, error));
        QUENCH_TRY(quench_csv_add(*table, result->names[k], error));
    }
    return *table ? QUENCH_OK : quench_refuse(error, "", "%s holds no series", result->path);
}

static int choose_named(const struct quench_export *export, const struct quench_moment *moment,
                        struct quench_csv **table, struct quench_error *error)
{
    const char *name, *widest = NULL;
    size_t rank = 0;
    for (size_t k = 1; (name = quench_operand(export->arguments, k)); k++) {
        struct quench_shape shape;
        QUENCH_TRY(quench_result_shape(export->result, name, &shape, error));
        if (!widest || shape.rank > rank) {
            widest = name;
            rank = shape.rank;
        }
    }
    QUENCH_TRY(open_table(moment, widest, table, error));
    for (size_t k = 1; (name = quench_operand(export->arguments, k)); k++)
        QUENCH_TRY(add_dataset(*table, moment, name, error));
    if (export->replica != QUENCH_EVERY_REPLICA && !quench_csv_runs_along(*table, "replica"))
        return quench_refuse(error, "", "%s has no replicas; leave out --replica", widest);
    return QUENCH_OK;
}

/* Written aside, so that a failure leaves an older file of that name as it was. */
static int write_file(const struct quench_export *export, struct quench_csv *table,
                      struct quench_error *error)
{
    const char *path = export->output;
    char aside[QUENCH_PATH_SIZE];
    struct stat about;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return quench_refuse(error, "", "cannot write %s: it is not an ordinary file; try -o -",
                             path);
    snprintf(aside, sizeof aside, "%s.%ld.part", path, (long)getpid());
    FILE *file = fopen(aside, "we");
    if (!file)
        return quench_refuse(error, "", "cannot write %s: %s", path, strerror(errno));
    int status = quench_csv_write(table, export->is_chosen, export->replica, file, error);
    bool is_whole = !ferror(file);
    if ((fclose(file) != 0 || !is_whole) && status == QUENCH_OK)
        status = quench_write_failure(path, error);
    if (status == QUENCH_OK)
        status = quench_publish(aside, path, error);
    if (status != QUENCH_OK)
        unlink(aside);
    return status;
}

static int choose_columns(const struct quench_export *export, const struct quench_moment *moment,
                          struct quench_csv **table, struct quench_error *error)
{
    const char *remark = "";
    if (quench_operand(export->arguments, 1)) {
        QUENCH_TRY(choose_named(export, moment, table, error));
    } else if (quench_option(export->arguments, "series", 0) ||
               export->replica != QUENCH_EVERY_REPLICA) {
        QUENCH_TRY(choose_series(moment, table, error));
    } else {
        QUENCH_TRY(choose_maps(moment, table, error));
        remark = "; maps that describe a whole run are left out";
    }
    char when[300];
    QUENCH_TRY(quench_moment_describe(moment, export->is_chosen, when, sizeof when, error));
    if (moment->kind == QUENCH_AT_TIME)
        fprintf(stderr, "quench: %s%s\n", when, remark);
    else if (moment->kind == QUENCH_AT_FINISHED_LENGTH && remark[0])
        fprintf(stderr, "quench: these maps are of the full length; --time gives them %s\n", when);
    return QUENCH_OK;
}

int quench_export_table(const struct quench_export *export, struct quench_error *error)
{
    struct quench_csv *table = NULL;
    struct quench_moment moment;
    int status = quench_moment_find(&moment, export->result, export->time, true, error);
    if (status == QUENCH_OK)
        status = choose_columns(export, &moment, &table, error);
    if (status == QUENCH_OK)
        status = strcmp(export->output, "-") == 0
                     ? quench_csv_write(table, export->is_chosen, export->replica, stdout, error)
                     : write_file(export, table, error);
    quench_csv_close(table);
    quench_moment_free(&moment);
    return status;
}
