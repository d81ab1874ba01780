/* quench export: maps and series as CSV, frames for other programs. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "analysis/moment.h"
#include "campaign/task_table.h"
#include "cli/export_request.h"
#include "cli/selection.h"
#include "core/error.h"
#include "core/text.h"
#include "store/formats/frame_writer.h"

static int check_output(const struct quench_export *export, bool *is_table,
                        struct quench_error *error)
{
    const struct quench_arguments *arguments = export->arguments;
    const char *path = export->output, *end = strrchr(path, '.');
    *is_table = strcmp(path, "-") == 0 || (end && strcasecmp(end, ".csv") == 0);
    if (!*is_table && !quench_is_frame_path(path))
        return quench_refuse(
            error, "",
            "cannot tell the format of %s; end it in .csv for numbers, or in " QUENCH_FRAME_ENDINGS
            " for frames",
            path);
    if (quench_is_same_file(path, export->result->path))
        return quench_refuse(error, "", "%s is the result file itself; name another output", path);
    if (*is_table &&
        (quench_option(arguments, "frame", 0) || quench_option(arguments, "second-box", 0)))
        return quench_refuse(error, "",
                             "--frame and --second-box need a " QUENCH_FRAME_ENDINGS " file");
    if (!*is_table && (quench_operand(arguments, 1) || quench_option(arguments, "series", 0)))
        return quench_refuse(error, "", "datasets and --series need a .csv file");
    return QUENCH_OK;
}

static int choose_one_point(struct quench_export *export, struct quench_error *error)
{
    const struct quench_result *result = export->result;
    size_t count = 0;
    for (size_t p = 0; p < result->points; p++)
        if (export->is_chosen[p] && count++ == 0)
            export->point = p;
    if (count == 1)
        return QUENCH_OK;
    char example[400] = "", number[QUENCH_NUMBER_SIZE];
    for (size_t a = 0; a < result->axis_count; a++) {
        const struct quench_axis *axis = &result->axes[a];
        size_t k = quench_result_index(result, export->point, a);
        quench_append(example, sizeof example, "%s%s=%s", a ? "," : "", axis->name,
                      axis->labels && axis->key[0]
                          ? axis->labels[k]
                          : quench_format_number(axis->numbers[k], number));
    }
    return quench_refuse(
        error, "", "a frame file holds one point, and %zu are chosen; name one, as in --at %s",
        count, example);
}

static int choose_frame(struct quench_export *export, struct quench_error *error)
{
    const struct quench_result *result = export->result;
    const char *which = quench_option(export->arguments, "frame", 0);
    struct quench_shape kept = {0};
    if (quench_result_has(result, "frame"))
        QUENCH_TRY(quench_result_shape(result, "frame", &kept, error));
    if (which && !isnan(export->time))
        return quench_refuse(error, "", "--frame and --time both choose a frame; give one of them");
    if (which && quench_same_word(which, "last")) {
        export->frame = kept.count;
        return QUENCH_OK;
    }
    if (isnan(export->time))
        return quench_select_index(export->arguments, "frame", kept.count + 1, &export->frame,
                                   error);
    double time;
    QUENCH_TRY(quench_nearest_frame(result, export->point * result->replicas + export->replica,
                                    kept.count, export->time, &export->frame, &time, error));
    if (!isnan(time))
        fprintf(stderr, "quench: the nearest frame is at time %g%s\n", time,
                kept.count ? "" : "; only the last frame was stored; set run.frames to store more");
    return QUENCH_OK;
}

static int export_chosen(struct quench_export *export, struct quench_error *error)
{
    const struct quench_arguments *arguments = export->arguments;
    const struct quench_result *result = export->result;
    bool is_table;
    QUENCH_TRY(check_output(export, &is_table, error));
    export->replica = is_table ? QUENCH_EVERY_REPLICA : 0;
    QUENCH_TRY(
        quench_select_index(arguments, "replica", result->replicas, &export->replica, error));
    QUENCH_TRY(quench_select_points(arguments, result, &export->is_chosen, error));
    QUENCH_TRY(quench_select_time(arguments, &export->time, error));
    if (is_table)
        return quench_export_table(export, error);
    QUENCH_TRY(choose_one_point(export, error));
    QUENCH_TRY(choose_frame(export, error));
    return quench_export_frames(export, error);
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_result *result;
    QUENCH_TRY(quench_result_open(quench_operand(arguments, 0), &result, error));
    struct quench_export export = {.arguments = arguments,
                                   .result = result,
                                   .output = quench_option(arguments, "output", 0),
                                   .frame = QUENCH_EVERY_FRAME};
    int status = export_chosen(&export, error);
    free(export.is_chosen);
    quench_result_close(result);
    return status;
}

static const struct quench_option options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE",
     .is_required = true,
     .help = "a .csv, " QUENCH_FRAME_ENDINGS " file, or - for CSV on standard output"},
    QUENCH_OPTION_AT,
    QUENCH_OPTION_TIME,
    {.name = "point",
     .value = "K",
     .help = "only this point, counted from 0 with the last axis running fastest"},
    {.name = "replica",
     .value = "K",
     .help = "only this replica, counted from 0; frames come from replica 0 by default"},
    {.name = "series", .help = "write the time series instead of the maps; --replica implies it"},
    {.name = "frame",
     .value = "K|last",
     .help = "write only this frame, counted from 0, instead of all stored frames"},
    {.name = "second-box", .help = "write the more dilute box of a Gibbs-ensemble result"},
    {0},
};

QUENCH_COMMAND(export) = {
    .name = "export",
    .operands = "OUT.h5 [DATASET]...",
    .most_operands = SIZE_MAX,
    .summary = "write maps or series as CSV, or frames as extended XYZ, GSD, .sph or LAMMPS files",
    .help = "By default a CSV file holds all the maps, with one row per point. With --series it "
            "holds the time series, with one row per sample. If you name datasets, it holds only "
            "those. A frame file holds the stored frames of one trajectory, including the last, "
            "with each particle's structure class and cluster.",
    .options = options,
    .run = run,
};
