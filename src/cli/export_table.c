/* Which datasets go into a CSV file. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/export.h"
#include "core/error.h"
#include "store/checksummed_file.h"
#include "store/csv.h"
#include "store/writer.h"

static int add_if_present(struct quench_csv *table, const struct quench_result *result,
                          const char *name, struct quench_error *error)
{
    return quench_result_has(result, name) ? quench_csv_add(table, name, error) : QUENCH_OK;
}

static int open_table(const struct quench_result *result, const char *widest,
                      struct quench_csv **table, struct quench_error *error)
{
    QUENCH_TRY(quench_csv_open(result, widest, table, error));
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, widest, &shape, error));
    if (shape.rank <= result->axis_count)
        return QUENCH_OK;
    if (quench_csv_runs_along(*table, "frame"))
        QUENCH_TRY(add_if_present(*table, result, "frame_time", error));
    if (!quench_csv_runs_along(*table, "sample"))
        return QUENCH_OK;
    QUENCH_TRY(add_if_present(*table, result, "time", error));
    return add_if_present(*table, result, "sweeps", error);
}

static int choose_maps(const struct quench_result *result, struct quench_csv **table,
                       struct quench_error *error)
{
    QUENCH_TRY(open_table(result, "replica_count", table, error));
    for (size_t k = 0; k < result->name_count; k++) {
        struct quench_shape shape;
        QUENCH_TRY(quench_result_shape(result, result->names[k], &shape, error));
        bool fits = strncmp(result->names[k], "map_", 4) == 0;
        for (size_t d = 0; d < shape.rank; d++)
            fits = fits && quench_csv_runs_along(*table, shape.dimensions[d]);
        if (fits)
            QUENCH_TRY(quench_csv_add(*table, result->names[k], error));
    }
    QUENCH_TRY(quench_csv_add(*table, "replicas_done", error));
    return quench_csv_add(*table, "replica_count", error);
}

static int choose_series(const struct quench_result *result, struct quench_csv **table,
                         struct quench_error *error)
{
    size_t axes = result->axis_count;
    for (size_t k = 0; k < result->name_count; k++) {
        struct quench_shape shape;
        QUENCH_TRY(quench_result_shape(result, result->names[k], &shape, error));
        if (shape.rank != axes + 2 || strcmp(shape.dimensions[axes], "replica") != 0 ||
            strcmp(shape.dimensions[axes + 1], "sample") != 0)
            continue;
        if (!*table)
            QUENCH_TRY(open_table(result, result->names[k], table, error));
        QUENCH_TRY(quench_csv_add(*table, result->names[k], error));
    }
    return *table ? QUENCH_OK : quench_refuse(error, "", "%s holds no series", result->path);
}

static int choose_named(const struct quench_export *export, struct quench_csv **table,
                        struct quench_error *error)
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
    QUENCH_TRY(open_table(export->result, widest, table, error));
    for (size_t k = 1; (name = quench_operand(export->arguments, k)); k++)
        QUENCH_TRY(quench_csv_add(*table, name, error));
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
        return quench_refuse(error, "", "cannot write %s: it is no ordinary file; try -o -", path);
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

int quench_export_table(const struct quench_export *export, struct quench_error *error)
{
    struct quench_csv *table = NULL;
    int status;
    if (quench_operand(export->arguments, 1))
        status = choose_named(export, &table, error);
    else if (quench_option(export->arguments, "series", 0) ||
             export->replica != QUENCH_EVERY_REPLICA)
        status = choose_series(export->result, &table, error);
    else
        status = choose_maps(export->result, &table, error);
    if (status == QUENCH_OK)
        status = strcmp(export->output, "-") == 0
                     ? quench_csv_write(table, export->is_chosen, export->replica, stdout, error)
                     : write_file(export, table, error);
    quench_csv_close(table);
    return status;
}
