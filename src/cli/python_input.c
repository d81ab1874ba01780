#include "cli/python_input.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/map_view.h"
#include "cli/selection.h"
#include "cli/watch.h"
#include "core/error.h"

static const char cell_fields[] = "value error support tied bound drifting done wanted";
_Static_assert(sizeof(struct quench_map_cell) == 8 * sizeof(double), "cell_fields names them all");

struct input {
    FILE *file;
    struct quench_result *result;
    struct quench_moment moment;
    bool *is_chosen;
    char usual[QUENCH_NAME_SIZE];
};

static void put(FILE *file, const char *kind, const char *name, const void *bytes, size_t size)
{
    fprintf(file, "%s%s %zu\n", kind, name, size);
    fwrite(bytes, 1, size, file);
}

static void put_text(FILE *file, const char *name, const char *text)
{
    put(file, "text:", name, text, strlen(text));
}

static int put_moment(const struct input *input, struct quench_error *error)
{
    static const char *const kinds[] = {[QUENCH_AT_END] = "end",
                                        [QUENCH_AT_TIME] = "time",
                                        [QUENCH_AT_FINISHED_LENGTH] = "finished length"};
    const struct quench_moment *moment = &input->moment;
    size_t points = input->result->points;
    char text[400];
    QUENCH_TRY(quench_moment_describe(moment, input->is_chosen, text, sizeof text, error));
    if (text[0])
        fprintf(stderr, "quench: maps and series are %s\n", text);
    put_text(input->file, "when", text);
    put_text(input->file, "moment", kinds[moment->kind]);
    quench_moment_explain_whole_run(moment, text, sizeof text);
    put_text(input->file, "whole_run", text);
    put(input->file, "", "chosen", input->is_chosen, points * sizeof *input->is_chosen);
    put(input->file, "", "sample", moment->sample, points * sizeof *moment->sample);
    put(input->file, "", "done", moment->done, points * sizeof *moment->done);
    return QUENCH_OK;
}

static bool is_needed(const struct input *input, const struct quench_python_needs *needs,
                      const char *dataset)
{
    enum quench_map_part part;
    char map[QUENCH_NAME_SIZE];
    if (!quench_map_part_of(input->result, dataset, &part, map))
        return false;
    const char *wanted = needs->map ? needs->map : input->usual;
    bool is_wanted = strcmp(dataset, wanted) == 0 || strcmp(dataset + strlen("map_"), wanted) == 0;
    if (quench_map_has_history(input->result, map))
        return is_wanted || (needs->all_maps && part == QUENCH_PART_VALUE);
    return input->moment.kind != QUENCH_AT_TIME && (is_wanted || part == QUENCH_PART_VALUE);
}

static int put_map(const struct input *input, const char *dataset, struct quench_error *error)
{
    struct quench_map_view view;
    int status = quench_map_view_read(&view, &input->moment, dataset, error);
    if (status == QUENCH_OK)
        put(input->file, "cells:", dataset, view.cells, input->result->points * sizeof *view.cells);
    free(view.cells);
    if (quench_map_caveat(dataset))
        put_text(input->file, dataset, quench_map_caveat(dataset));
    return status;
}

static int put_all(struct input *input, const struct quench_arguments *arguments,
                   const struct quench_python_needs *needs, struct quench_error *error)
{
    double time;
    QUENCH_TRY(quench_open_watched(quench_operand(arguments, 0), &input->result, error));
    const struct quench_result *result = input->result;
    size_t replica = 0;
    QUENCH_TRY(quench_select_index(arguments, "replica", result->replicas, &replica, error));
    QUENCH_TRY(quench_select_points(arguments, result, &input->is_chosen, error));
    QUENCH_TRY(quench_select_time(arguments, &time, error));
    QUENCH_TRY(quench_moment_find(&input->moment, result, time, needs->may_fall_back, error));
    QUENCH_TRY(quench_result_usual_map(result, input->usual, error));
    QUENCH_TRY(put_moment(input, error));
    put(input->file, "", "replica", &replica, sizeof replica);
    put_text(input->file, "usual_map", input->usual);
    put_text(input->file, "fields", cell_fields);
    for (size_t k = 0; k < result->name_count; k++)
        if (is_needed(input, needs, result->names[k]))
            QUENCH_TRY(put_map(input, result->names[k], error));
    return QUENCH_OK;
}

int quench_python_input_write(const struct quench_arguments *arguments,
                              const struct quench_python_needs *needs, FILE *file,
                              struct quench_error *error)
{
    struct input input = {.file = file};
    int status = put_all(&input, arguments, needs, error);
    free(input.is_chosen);
    quench_moment_free(&input.moment);
    quench_result_close(input.result);
    return status;
}
