/* quench show: a map in the terminal. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/map_table.h"
#include "cli/selection.h"
#include "cli/watch.h"
#include "core/error.h"
#include "core/text.h"

static bool is_listed(const struct quench_result *result, const char *name)
{
    enum quench_map_part part;
    char map[QUENCH_NAME_SIZE];
    return quench_map_part_of(result, name, &part, map) && part == QUENCH_PART_VALUE;
}

static int refuse_map(const struct quench_result *result, const char *wanted,
                      struct quench_error *error)
{
    struct quench_suggestion suggestion = {.word = wanted + (strncmp(wanted, "map_", 4) ? 0 : 4)};
    char list[800] = "";
    for (size_t k = 0; k < result->name_count; k++) {
        if (!is_listed(result, result->names[k]))
            continue;
        quench_suggest(&suggestion, result->names[k] + 4);
        quench_append(list, sizeof list, " %s", result->names[k] + 4);
    }
    if (suggestion.best)
        return quench_refuse(error, "", "%s has no map '%.60s'; did you mean '%s'? It has:%s",
                             result->path, wanted, suggestion.best, list);
    return quench_refuse(error, "", "%s has no map '%.60s'. It has:%s", result->path, wanted, list);
}

/* NAME stands for map_NAME; failing that, for any dataset with one number per point. */
static int find_map(const struct quench_result *result, const char *wanted,
                    char name[QUENCH_NAME_SIZE], struct quench_error *error)
{
    char usual[QUENCH_NAME_SIZE];
    if (!wanted)
        QUENCH_TRY(quench_result_usual_map(result, usual, error));
    wanted = wanted ? wanted : usual;
    name[0] = '\0';
    quench_append(name, QUENCH_NAME_SIZE, "map_%s", wanted);
    if (!quench_result_has(result, name))
        snprintf(name, QUENCH_NAME_SIZE, "%s", wanted);
    struct quench_shape shape;
    if (quench_result_shape(result, name, &shape, error) != QUENCH_OK || shape.is_text ||
        shape.rank != result->axis_count || shape.count != result->points)
        return refuse_map(result, wanted, error);
    return QUENCH_OK;
}

static int print_map(const struct quench_arguments *arguments, const struct quench_result *result,
                     struct quench_moment *moment, struct quench_map_view *view,
                     struct quench_error *error)
{
    char name[QUENCH_NAME_SIZE], remark[400] = "this map ";
    double time;
    QUENCH_TRY(find_map(result, quench_operand(arguments, 1), name, error));
    QUENCH_TRY(quench_select_time(arguments, &time, error));
    QUENCH_TRY(quench_moment_find(moment, result, time, true, error));
    QUENCH_TRY(quench_map_view_read(view, moment, name, error));
    if (view->is_whole_run && moment->kind != QUENCH_AT_END)
        quench_moment_explain_whole_run(moment, remark + strlen(remark),
                                        sizeof remark - strlen(remark));
    else
        QUENCH_TRY(quench_moment_describe(moment, NULL, remark, sizeof remark, error));
    bool fell_back = !view->is_whole_run && moment->kind == QUENCH_AT_FINISHED_LENGTH;
    quench_append(remark, sizeof remark, "%s", fell_back ? "*" : "");
    quench_map_table_print(result, view, remark);
    if (fell_back)
        printf("* not all replicas have finished the longer run; --time shows its later samples\n");
    return QUENCH_OK;
}

static void list_maps(const struct quench_result *result)
{
    for (size_t k = 0; k < result->name_count; k++) {
        if (!is_listed(result, result->names[k]))
            continue;
        char *title = quench_result_description(result, result->names[k]);
        printf("%-24s %s\n", result->names[k] + 4, title ? title : "");
        free(title);
    }
}

static int show(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_result *result;
    QUENCH_TRY(quench_open_watched(quench_operand(arguments, 0), &result, error));
    struct quench_moment moment = {0};
    struct quench_map_view view = {0};
    int status = QUENCH_OK;
    if (quench_option(arguments, "list", 0))
        list_maps(result);
    else
        status = print_map(arguments, result, &moment, &view, error);
    free(view.cells);
    quench_moment_free(&moment);
    quench_result_close(result);
    return status;
}

static const struct quench_option options[] = {
    {.name = "list", .help = "list the names of the file's maps instead"},
    QUENCH_OPTION_TIME,
    {0},
};

QUENCH_COMMAND(show) = {
    .name = "show",
    .operands = "OUT.h5 [MAP]",
    .summary = "print a map as a table with a colour scale",
    .help =
        "A map holds one value per point, combined over the replicas. MAP is a name such as "
        "energy, map_energy or regime; the default is the map that best suits the job. Colour is "
        "used only on a terminal. NO_COLOR=1 turns it off, and CLICOLOR_FORCE=1 turns it on.",
    .options = options,
    .run = show,
};
