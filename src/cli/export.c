/* quench export: maps and series as CSV, frames for other programs. */
#include "cli/export.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "campaign/task_table.h"
#include "core/error.h"
#include "core/text.h"
#include "store/formats/frame_writer.h"

int quench_export_index(const struct quench_arguments *arguments, const char *option, size_t count,
                        size_t *index, struct quench_error *error)
{
    const char *word = quench_option(arguments, option, 0);
    long long number;
    if (!word)
        return QUENCH_OK;
    if (quench_parse_integer(word, &number, error) != QUENCH_OK)
        return quench_error_prefix(error, "--%s: ", option);
    if (number < 0 || (size_t)number >= count)
        return quench_refuse(error, "", "--%s is %lld, but the file has %ss 0 to %zu", option,
                             number, option, count - 1);
    *index = (size_t)number;
    return QUENCH_OK;
}

static int check_output(const struct quench_export *export, bool *is_table,
                        struct quench_error *error)
{
    const struct quench_arguments *arguments = export->arguments;
    const char *path = export->output, *end = strrchr(path, '.');
    *is_table = strcmp(path, "-") == 0 || (end && strcasecmp(end, ".csv") == 0);
    if (!*is_table && !quench_is_frame_path(path))
        return quench_refuse(error, "",
                             "cannot tell the format of %s; end it in .csv for numbers, or in "
                             ".xyz, .gsd or .sph for frames",
                             path);
    if (quench_is_same_file(path, export->result->path))
        return quench_refuse(error, "", "%s is the result file itself; name another output", path);
    if (*is_table &&
        (quench_option(arguments, "frame", 0) || quench_option(arguments, "second-box", 0)))
        return quench_refuse(error, "", "--frame and --second-box need a .xyz, .gsd or .sph file");
    if (!*is_table && (quench_operand(arguments, 1) || quench_option(arguments, "series", 0)))
        return quench_refuse(error, "", "datasets and --series need a .csv file");
    return QUENCH_OK;
}

static int export_chosen(struct quench_export *export, struct quench_error *error)
{
    const struct quench_result *result = export->result;
    bool is_table;
    QUENCH_TRY(check_output(export, &is_table, error));
    QUENCH_TRY(quench_export_index(export->arguments, "replica", result->replicas, &export->replica,
                                   error));
    size_t only = SIZE_MAX;
    QUENCH_TRY(quench_export_index(export->arguments, "point", result->points, &only, error));
    for (size_t point = 0; point < result->points; point++)
        export->is_chosen[point] = only == SIZE_MAX || point == only;
    const char *list;
    for (size_t k = 0; (list = quench_option(export->arguments, "at", k)); k++)
        if (quench_export_choose(result, list, export->is_chosen, error) != QUENCH_OK)
            return quench_error_prefix(error, "--at: ");
    return is_table ? quench_export_table(export, error) : quench_export_frames(export, error);
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_result *result;
    QUENCH_TRY(quench_result_open(quench_operand(arguments, 0), &result, error));
    struct quench_export export = {.arguments = arguments,
                                   .result = result,
                                   .output = quench_option(arguments, "output", 0),
                                   .is_chosen = calloc(result->points, sizeof(bool)),
                                   .replica = QUENCH_EVERY_REPLICA};
    int status = export.is_chosen ? export_chosen(&export, error) : quench_out_of_memory(error);
    free(export.is_chosen);
    quench_result_close(result);
    return status;
}

static const struct quench_option options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE",
     .is_required = true,
     .help = "a .csv, .xyz, .gsd or .sph file, or - for CSV on standard output"},
    {.name = "at",
     .value = "KEY=VALUE,...",
     .repeats = true,
     .help = "only the points with these values: --at lambda=0.03,temperature=0.28"},
    {.name = "point",
     .value = "K",
     .help = "only this point, counted from 0 with the last axis running fastest"},
    {.name = "replica",
     .value = "K",
     .help = "only this replica, counted from 0; frames come from replica 0 by default"},
    {.name = "series", .help = "write the time series instead of the maps; --replica implies it"},
    {.name = "frame",
     .value = "K|last",
     .help = "one frame, counted from 0, instead of all that are stored"},
    {.name = "second-box", .help = "write the more dilute box of a two-box ensemble"},
    {0},
};

QUENCH_COMMAND(export) = {
    .name = "export",
    .operands = "OUT.h5 [DATASET]...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "write maps or series as CSV, or frames as extended XYZ, GSD or .sph",
    .help = "A CSV file holds every map with a row a point, or the series with a row a sample, or "
            "the datasets named. A frame file holds one trajectory's stored frames, ending with "
            "its last, with each particle's structure class and cluster.",
    .options = options,
    .run = run,
};
