/* A map as a table: the last axis across, the one before it down, and a table for each value of
 * any others. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/progress.h"
#include "core/error.h"
#include "core/text.h"
#include "store/result.h"

enum { CELL_SIZE = 256, MOST_FLAGS = 32 };

struct map {
    const struct quench_result *result;
    char name[QUENCH_NAME_SIZE];
    double *values, *errors, *done, *wanted; /* errors may be NULL */
    char *meanings, *flags[MOST_FLAGS];
    size_t flag_count;
    double low, high;
    int decimals; /* negative: with exponents */
    bool has_colour;
};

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
    double value = map->values[point];
    text[0] = '\0';
    if (isnan(value))
        quench_append(text, CELL_SIZE, "%s", map->done[point] > 0 ? "-" : ".");
    else if (value >= 0 && value < (double)map->flag_count)
        quench_append(text, CELL_SIZE, "%s", map->flags[(size_t)value]);
    else
        append_number(map, value, text);
    if (map->errors && !isnan(map->errors[point])) {
        quench_append(text, CELL_SIZE, " +-");
        append_number(map, map->errors[point], text);
    }
    if (map->done[point] > 0 && map->done[point] < map->wanted[point])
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
            print_shaded(map, map->values[point], table->width, format_cell(map, point, text));
        }
        printf("\n");
    }
}

static void print_legend(const struct map *map)
{
    bool waiting = false, lacking = false, partial = false;
    for (size_t point = 0; point < map->result->points; point++) {
        waiting = waiting || (isnan(map->values[point]) && map->done[point] == 0);
        lacking = lacking || (isnan(map->values[point]) && map->done[point] > 0);
        partial = partial || (map->done[point] > 0 && map->done[point] < map->wanted[point]);
    }
    if (map->low < map->high && !map->flag_count) {
        char low[CELL_SIZE] = "", high[CELL_SIZE] = "";
        append_number(map, map->low, low);
        append_number(map, map->high, high);
        printf("\nscale: %s ", low);
        for (int k = 0; k < SHADES && map->has_colour; k++)
            print_shaded(map, map->low + (map->high - map->low) * k / (SHADES - 1), 0, "");
        printf("%s %s\n", map->has_colour ? "" : "to", high);
    }
    printf("%s%s%s", waiting ? ". no replica has finished\n" : "",
           partial ? "* not all replicas have finished\n" : "",
           lacking ? "- no finished replica has a value\n" : "");
}

static void print_map(const struct map *map)
{
    char *title = quench_result_text(map->result, map->name, "long_name");
    char *units = quench_result_text(map->result, map->name, "units");
    printf("%s: %s", map->name, title ? title : "");
    if (units && strcmp(units, "1") != 0)
        printf(" [%s]", units);
    printf("%s\n", map->errors ? ", +- standard error" : "");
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
    for (size_t point = 0; point < map->result->points; point++)
        if (map->errors[point] > 1e-9 * fabs(map->values[point]))
            decimals = fmax(decimals, -floor(log10(map->errors[point])));
    return decimals;
}

static void choose_scale(struct map *map)
{
    bool is_whole = !map->errors;
    map->low = INFINITY;
    map->high = -INFINITY;
    for (size_t point = 0; point < map->result->points; point++) {
        double value = map->values[point];
        if (isfinite(value)) {
            map->low = fmin(map->low, value);
            map->high = fmax(map->high, value);
            is_whole = is_whole && value == floor(value);
        }
    }
    double largest = fmax(fabs(map->low), fabs(map->high));
    int digits = largest > 0 && isfinite(largest) ? (int)floor(log10(largest)) : 0;
    map->decimals = digits < -3 || digits > 5 ? -1 : is_whole || digits > 1 ? 0 : 2 - digits;
    if (map->errors && map->decimals >= 0)
        map->decimals = (int)fmin(fmax(map->decimals, decimals_of_errors(map)), map->decimals + 3);
    for (char *cursor = map->meanings; cursor && map->flag_count < MOST_FLAGS;)
        map->flags[map->flag_count++] = strsep(&cursor, " ");
    if (map->flag_count) {
        map->low = 0;
        map->high = (double)map->flag_count - 1;
    }
}

static bool is_listed(const char *name)
{
    size_t length = strlen(name);
    return strncmp(name, "map_", 4) == 0 &&
           (length < 6 || strcmp(name + length - 6, "_error") != 0);
}

static int refuse_map(const struct quench_result *result, const char *wanted,
                      struct quench_error *error)
{
    struct quench_suggestion suggestion = {.word = wanted + (strncmp(wanted, "map_", 4) ? 0 : 4)};
    char list[800] = "";
    for (size_t k = 0; k < result->name_count; k++) {
        if (!is_listed(result->names[k]))
            continue;
        quench_suggest(&suggestion, result->names[k] + 4);
        quench_append(list, sizeof list, " %s", result->names[k] + 4);
    }
    if (suggestion.best)
        return quench_refuse(error, "", "%s has no map '%.60s'; did you mean '%s'? It has:%s",
                             result->path, wanted, suggestion.best, list);
    return quench_refuse(error, "", "%s has no map '%.60s'. It has:%s", result->path, wanted, list);
}

/* Such spheres are studied at densities where even a fluid has a high crystal yield. */
static bool is_repulsive(const struct quench_result *result)
{
    char *common = quench_result_text(result, NULL, "parameters");
    bool found = common && (strstr(common, "\"wca\"") || strstr(common, "\"hard-sphere\""));
    free(common);
    return found;
}

/* NAME stands for map_NAME; failing that, for any dataset with one number a point. */
static int find_map(struct map *map, const char *wanted, struct quench_error *error)
{
    static const char *const usual[] = {"capsid_yield",  "domain_length", "density_liquid",
                                        "crystal_yield", "energy",        "pressure"};
    const struct quench_result *result = map->result;
    if (!wanted && is_repulsive(result))
        wanted = quench_result_has(result, "map_largest_laves_cluster") ? "largest_laves_cluster"
                                                                        : "pressure";
    for (size_t k = 0; k < (wanted ? 1 : sizeof usual / sizeof *usual); k++) {
        snprintf(map->name, sizeof map->name, "map_%s", wanted ? wanted : usual[k]);
        if (quench_result_has(result, map->name))
            return QUENCH_OK;
    }
    for (size_t k = 0; k < result->name_count && !wanted; k++)
        wanted = is_listed(result->names[k]) ? result->names[k] : NULL;
    struct quench_shape shape;
    if (!wanted)
        return quench_refuse(error, "", "%s has no maps; `quench gather` writes it anew",
                             result->path);
    if (quench_result_shape(result, wanted, &shape, error) != QUENCH_OK || shape.is_text ||
        shape.rank != result->axis_count || shape.count != result->points)
        return refuse_map(result, wanted, error);
    snprintf(map->name, sizeof map->name, "%s", wanted);
    return QUENCH_OK;
}

static int read_points(const struct map *map, const char *name, double **values,
                       struct quench_error *error)
{
    size_t count;
    QUENCH_TRY(quench_result_read_all(map->result, name, values, &count, error));
    if (count != map->result->points)
        return quench_refuse(error, "", "%s: %s does not fit the axes", map->result->path, name);
    return QUENCH_OK;
}

static int read_map(struct map *map, const char *wanted, struct quench_error *error)
{
    QUENCH_TRY(find_map(map, wanted, error));
    char errors[QUENCH_NAME_SIZE + 8];
    snprintf(errors, sizeof errors, "%s_error", map->name);
    QUENCH_TRY(read_points(map, map->name, &map->values, error));
    QUENCH_TRY(read_points(map, "replicas_done", &map->done, error));
    QUENCH_TRY(read_points(map, "replica_count", &map->wanted, error));
    if (map->result->replicas > 1 && quench_result_has(map->result, errors))
        QUENCH_TRY(read_points(map, errors, &map->errors, error));
    map->meanings = quench_result_text(map->result, map->name, "flag_meanings");
    choose_scale(map);
    return QUENCH_OK;
}

static void list_maps(const struct quench_result *result)
{
    for (size_t k = 0; k < result->name_count; k++) {
        if (!is_listed(result->names[k]))
            continue;
        char *title = quench_result_text(result, result->names[k], "long_name");
        printf("%-24s %s\n", result->names[k] + 4, title ? title : "");
        free(title);
    }
}

static int show(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_result *result;
    QUENCH_TRY(quench_result_open(quench_operand(arguments, 0), &result, error));
    struct map map = {.result = result, .has_colour = has_colour()};
    int status = QUENCH_OK;
    if (quench_option(arguments, "list", 0))
        list_maps(result);
    else if ((status = read_map(&map, quench_operand(arguments, 1), error)) == QUENCH_OK)
        print_map(&map);
    free(map.values);
    free(map.errors);
    free(map.done);
    free(map.wanted);
    free(map.meanings);
    quench_result_close(result);
    return status;
}

static const struct quench_option options[] = {
    {.name = "list", .help = "name the file's maps instead"},
    {0},
};

QUENCH_COMMAND(show) = {
    .name = "show",
    .operands = "OUT.h5 [MAP]",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "print a map as a table with a colour scale",
    .help = "MAP is a name such as energy, map_energy or regime; by default the model's yield. "
            "Colour is for terminals: NO_COLOR=1 turns it off and CLICOLOR_FORCE=1 on.",
    .options = options,
    .run = show,
};
