#include "cli/map_table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/progress.h"
#include "core/text.h"

enum { CELL_SIZE = 256, MOST_FLAGS = 32 };

struct map {
    const struct quench_result *result;
    const struct quench_map_view *view;
    char *meanings, *flags[MOST_FLAGS];
    size_t flag_count;
    double low, high;
    int decimals; /* negative: with exponents */
    bool has_errors, has_colour;
};

/* What may qualify a cell, in the order of the legend. */
enum mark { WAITING, UNFINISHED, LACKING, BOUNDED, SOME, AGREEING, TIED, DRIFTING, MARKS };

static const char *const legend[MARKS] = {
    [WAITING] = ". no replica has finished",
    [UNFINISHED] = "* not all replicas have finished",
    [LACKING] = "- no finished replica has a value",
    [BOUNDED] = "< the 95% upper bound: no replica saw an event, or a rate was not completed",
    [SOME] = "(k/n) only k of the n finished replicas have a value",
    [AGREEING] = "(k/n) k of the n finished replicas agree",
    [TIED] = "? a tie: as many replicas give another answer",
    [DRIFTING] = "~ the time average still drifts; run for longer, and raise run.equilibrate",
};

static bool has_mark(const struct map *map, size_t point, enum mark mark)
{
    const struct quench_map_cell *cell = &map->view->cells[point];
    const struct quench_statistic *found = &cell->statistic;
    bool has_value = !isnan(found->value), is_vote = map->view->rule == QUENCH_MAP_MODE;
    const bool marks[MARKS] = {
        [WAITING] = !has_value && cell->done == 0,
        [UNFINISHED] = cell->done > 0 && cell->done < cell->wanted,
        [LACKING] = !has_value && cell->done > 0 && isnan(found->bound),
        [BOUNDED] = !isnan(found->bound),
        [SOME] = has_value && !is_vote && found->support < cell->done,
        [AGREEING] = has_value && is_vote && cell->done > 1,
        [TIED] = found->tied > 0,
        [DRIFTING] = cell->drifting > 0,
    };
    return marks[mark];
}

static bool has_colour(void)
{
    const char *never = getenv("NO_COLOR"), *always = getenv("CLICOLOR_FORCE");
    const char *kind = getenv("TERM");
    if (never && never[0])
        return false;
    return (always && always[0] && strcmp(always, "0") != 0) ||
           (isatty(STDOUT_FILENO) && !(kind && strcmp(kind, "dumb") == 0));
}

/* From dark violet to yellow in the 256-colour palette. Lightness alone carries the order. */
static const int shades[] = {53, 54, 60, 61, 31, 30, 36, 71, 77, 113, 149, 226};
enum { SHADES = sizeof shades / sizeof *shades };

static void print_shaded(const struct map *map, double value, int width, const char *text)
{
    if (!map->has_colour || !isfinite(value)) {
        printf(" %*s ", width, text);
        return;
    }
    double share = map->high > map->low ? (value - map->low) / (map->high - map->low) : 0;
    int shade = (int)lround(fmin(fmax(share, 0), 1) * (SHADES - 1));
    printf("\033[48;5;%d;38;5;%dm %*s \033[0m", shades[shade], shade < SHADES / 2 ? 231 : 16, width,
           text);
}

static void append_number(const struct map *map, double value, char text[CELL_SIZE])
{
    if (map->decimals < 0)
        quench_append(text, CELL_SIZE, "%.3g", value);
    else
        quench_append(text, CELL_SIZE, "%.*f", map->decimals, value + 0.0);
}

static const char *format_cell(const struct map *map, size_t point, char text[CELL_SIZE])
{
    const struct quench_map_cell *cell = &map->view->cells[point];
    double value = cell->statistic.value;
    text[0] = '\0';
    if (has_mark(map, point, BOUNDED))
        quench_append(text, CELL_SIZE, "<%.2g", cell->statistic.bound);
    else if (isnan(value))
        quench_append(text, CELL_SIZE, "%s", has_mark(map, point, LACKING) ? "-" : ".");
    else if (value >= 0 && value < (double)map->flag_count)
        quench_append(text, CELL_SIZE, "%s", map->flags[(size_t)value]);
    else
        append_number(map, value, text);
    if (!isnan(cell->statistic.error)) {
        quench_append(text, CELL_SIZE, " +-");
        append_number(map, cell->statistic.error, text);
    }
    quench_append(text, CELL_SIZE, "%s%s", has_mark(map, point, TIED) ? "?" : "",
                  has_mark(map, point, DRIFTING) ? "~" : "");
    if (has_mark(map, point, SOME) || has_mark(map, point, AGREEING))
        quench_append(text, CELL_SIZE, " (%.0f/%.0f)", cell->statistic.support, cell->done);
    if (has_mark(map, point, UNFINISHED))
        quench_append(text, CELL_SIZE, "*");
    return text;
}

static const char *format_place(const struct quench_axis *axis, size_t index, char text[CELL_SIZE])
{
    if (axis->labels)
        snprintf(text, CELL_SIZE, "%s", axis->labels[index]);
    else
        snprintf(text, CELL_SIZE, "%.7g", axis->numbers[index]);
    return text;
}

static int widest(int width, const char *text)
{
    return (int)strlen(text) > width ? (int)strlen(text) : width;
}

struct table {
    const struct quench_axis *down, *across; /* NULL where the map has too few axes */
    size_t rows, columns;
    char corner[CELL_SIZE];
    int side, width;
};

static struct table measure_table(const struct map *map)
{
    const struct quench_result *result = map->result;
    size_t axes = result->axis_count;
    struct table table = {.rows = 1, .columns = 1};
    char text[CELL_SIZE];
    if (axes > 0) {
        table.down = &result->axes[axes > 1 ? axes - 2 : 0];
        table.rows = table.down->length;
        quench_append(table.corner, CELL_SIZE, "%s", table.down->name);
    }
    if (axes > 1) {
        table.across = &result->axes[axes - 1];
        table.columns = table.across->length;
        quench_append(table.corner, CELL_SIZE, " \\ %s", table.across->name);
    }
    table.side = widest(0, table.corner);
    for (size_t row = 0; table.down && row < table.rows; row++)
        table.side = widest(table.side, format_place(table.down, row, text));
    for (size_t column = 0; table.across && column < table.columns; column++)
        table.width = widest(table.width, format_place(table.across, column, text));
    for (size_t point = 0; point < result->points; point++)
        table.width = widest(table.width, format_cell(map, point, text));
    return table;
}

static void print_columns(const struct map *map, const struct table *table, size_t first,
                          size_t from, size_t to)
{
    char text[CELL_SIZE];
    printf("\n");
    for (size_t a = 0; a + 2 < map->result->axis_count; a++) {
        const struct quench_axis *axis = &map->result->axes[a];
        printf("%s = %s\n", axis->name,
               format_place(axis, quench_result_index(map->result, first, a), text));
    }
    if (table->down) {
        printf("%*s ", table->side, table->corner);
        for (size_t column = from; table->across && column < to; column++)
            printf(" %*s ", table->width, format_place(table->across, column, text));
        printf("\n");
    }
    for (size_t row = 0; row < table->rows; row++) {
        if (table->down)
            printf("%*s ", table->side, format_place(table->down, row, text));
        for (size_t column = from; column < to; column++) {
            size_t point = first + row * table->columns + column;
            print_shaded(map, map->view->cells[point].statistic.value, table->width,
                         format_cell(map, point, text));
        }
        printf("\n");
    }
}

static void print_legend(const struct map *map)
{
    if (map->low < map->high && !map->flag_count) {
        char low[CELL_SIZE] = "", high[CELL_SIZE] = "";
        append_number(map, map->low, low);
        append_number(map, map->high, high);
        printf("\nscale: %s ", low);
        for (int k = 0; k < SHADES && map->has_colour; k++)
            print_shaded(map, map->low + (map->high - map->low) * k / (SHADES - 1), 0, "");
        printf("%s %s\n", map->has_colour ? "" : "to", high);
    }
    for (enum mark mark = 0; mark < MARKS; mark++) {
        size_t point = 0;
        while (point < map->result->points && !has_mark(map, point, mark))
            point++;
        if (point < map->result->points)
            printf("%s\n", legend[mark]);
    }
    if (quench_map_caveat(map->view->name))
        printf("note: %s\n", quench_map_caveat(map->view->name));
}

static void print_map(const struct map *map, const char *remark)
{
    char *title = quench_result_description(map->result, map->view->name);
    char *units = quench_result_text(map->result, map->view->name, "units");
    char *ending = title && remark[0] ? strstr(title, " at the last sample") : NULL;
    if (ending)
        *ending = '\0';
    printf("%s: %s", map->view->name, title ? title : "");
    if (units && strcmp(units, "1") != 0)
        printf(" [%s]", units);
    printf("%s\n%s%s", map->has_errors ? ", +- standard error" : "", remark, remark[0] ? "\n" : "");
    free(title);
    free(units);
    struct table table = measure_table(map);
    int room = quench_terminal_width(STDOUT_FILENO, 1 << 20) - table.side - 1;
    size_t fit = (size_t)fmax(floor((double)room / (table.width + 2)), 1);
    for (size_t first = 0; first < map->result->points; first += table.rows * table.columns)
        for (size_t from = 0; from < table.columns; from += fit)
            print_columns(map, &table, first, from,
                          from + fit < table.columns ? from + fit : table.columns);
    print_legend(map);
}

/* Enough to show a digit of every error. */
static double decimals_of_errors(const struct map *map)
{
    double decimals = 0;
    for (size_t point = 0; point < map->result->points; point++) {
        const struct quench_statistic *found = &map->view->cells[point].statistic;
        if (found->error > 1e-9 * fabs(found->value))
            decimals = fmax(decimals, -floor(log10(found->error)));
    }
    return decimals;
}

static void choose_scale(struct map *map)
{
    bool is_whole = true;
    map->low = INFINITY;
    map->high = -INFINITY;
    for (size_t point = 0; point < map->result->points; point++) {
        double value = map->view->cells[point].statistic.value;
        map->has_errors = map->has_errors || !isnan(map->view->cells[point].statistic.error);
        if (isfinite(value)) {
            map->low = fmin(map->low, value);
            map->high = fmax(map->high, value);
            is_whole = is_whole && value == floor(value);
        }
    }
    is_whole = is_whole && !map->has_errors;
    double largest = fmax(fabs(map->low), fabs(map->high));
    int digits = largest > 0 && isfinite(largest) ? (int)floor(log10(largest)) : 0;
    map->decimals = digits < -3 || digits > 5 ? -1 : is_whole || digits > 1 ? 0 : 2 - digits;
    if (map->has_errors && map->decimals >= 0)
        map->decimals = (int)fmin(fmax(map->decimals, decimals_of_errors(map)), map->decimals + 3);
    for (char *cursor = map->meanings; cursor && map->flag_count < MOST_FLAGS;)
        map->flags[map->flag_count++] = strsep(&cursor, " ");
    if (map->flag_count) {
        map->low = 0;
        map->high = (double)map->flag_count - 1;
    }
}

void quench_map_table_print(const struct quench_result *result, const struct quench_map_view *view,
                            const char *remark)
{
    struct map map = {.result = result,
                      .view = view,
                      .meanings = quench_result_text(result, view->name, "flag_meanings"),
                      .has_colour = has_colour()};
    choose_scale(&map);
    print_map(&map, remark);
    free(map.meanings);
}
