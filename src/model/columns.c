#include "model/columns.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/text.h"
#include "model/column_names.h"

enum { GROMACS_WIDTH = 7 }; /* x, f, -f', g, -g', h, -h' */

struct reader {
    struct quench_table_rows *table;
    const char *text;
    size_t offset; /* of the present line in the text */
    size_t chosen; /* the energy's column from 1, or 0 */
    struct quench_column_names columns;
    size_t width, width_line; /* of the first whole row */
    size_t slip_width;        /* of the line before, if that title resembles a row */
    size_t end_line;          /* of Grace's "&" */
    bool is_used[GROMACS_WIDTH];
};

/* A comma parts columns unless something else already does; then it is a decimal comma, and is
 * left for the number's parser to explain. */
static void unify_separators(char *line)
{
    quench_blank_out(line, "\"");
    line = quench_trim(line);
    size_t first = strcspn(line, " \t;");
    const char *second = line + first + strspn(line + first, " \t");
    if (!line[first] || (first > 0 && line[first - 1] == ',') || *second == ',')
        quench_blank_out(line, ",");
    quench_blank_out(line, ";");
}

static bool looks_numeric(const char *word)
{
    double number;
    word += *word == '-' || *word == '+';
    return quench_is_table_value(word, &number) || isdigit((unsigned char)word[*word == '.']);
}

static bool is_title(char *const *cells, size_t width)
{
    double number;
    if (quench_is_number(cells[0], &number))
        return false;
    return !looks_numeric(cells[0]) || (width > 1 && !looks_numeric(cells[1]));
}

/* Whether a title might be a first row with a slip in its r, as "O.9 40" is and "T= 0.3" is not. */
static bool resembles_row(char *const *cells, size_t width)
{
    for (size_t k = 1; k < width; k++)
        if (!looks_numeric(cells[k]))
            return false;
    const char *rest = cells[0];
    while (isalpha((unsigned char)*rest) || *rest == '_')
        rest++;
    return width > 2 || (*rest && !strpbrk(rest, "=:"));
}

static int choose_columns(struct reader *reader, size_t width, struct quench_error *error)
{
    struct quench_column_names *columns = &reader->columns;
    quench_column_names_find(reader->text, reader->offset, width, columns);
    if (reader->chosen > width)
        return quench_refuse(error, "", "model.column is %zu, but there are %zu columns",
                             reader->chosen, width);
    if (reader->chosen)
        columns->energy = reader->chosen - 1;
    else if (columns->lacks_energy)
        return quench_refuse(error, "",
                             "the heading on line %zu names a force, but no energy among the %zu "
                             "columns; give each column one name and call the energy u, or give "
                             "its number as model.column",
                             columns->line, width);
    if (columns->energy == columns->distance)
        return quench_refuse(error, "",
                             "column %zu holds r; set model.column to the column of the energy",
                             columns->energy + 1);
    return QUENCH_OK;
}

static int parse_row(struct reader *reader, char *const *cells, size_t width, size_t line,
                     struct quench_error *error)
{
    struct quench_row row = {.u = NAN, .force = NAN, .line = line};
    if (width == 1) {
        /* Spreadsheets and pandas leave the cell empty where u(0) has no value. */
        if (reader->table->count == 0 && quench_is_number(cells[0], &row.r) && row.r == 0)
            return quench_table_rows_add(reader->table, row, error);
        QUENCH_TRY(quench_parse_number(cells[0], &row.r, error));
        return quench_refuse(error, "", "one column where two are needed; give r and u(r)");
    }
    if (reader->width == 0 && reader->slip_width == width)
        return quench_refuse(error, "",
                             "line %zu looks like the first row, but does not begin with a number; "
                             "correct it, or put # before it",
                             line - 1);
    if (reader->width == 0) {
        QUENCH_TRY(choose_columns(reader, width, error));
        reader->width = width;
        reader->width_line = line;
    }
    if (reader->columns.distance < width && reader->columns.energy < width) {
        QUENCH_TRY(quench_parse_number(cells[reader->columns.distance], &row.r, error));
        QUENCH_TRY(quench_parse_table_value(cells[reader->columns.energy], &row.u, error));
    }
    if (width != reader->width)
        return quench_refuse(error, "",
                             "%zu columns, but line %zu has %zu; fill every cell, and write "
                             "decimal points, not commas",
                             width, reader->width_line, reader->width);
    for (size_t k = 0; width == GROMACS_WIDTH && k < width; k++) {
        double value;
        reader->is_used[k] |= !quench_is_number(cells[k], &value) || value != 0;
    }
    return quench_table_rows_add(reader->table, row, error);
}

static int parse_line(void *context, char *line, size_t number, struct quench_error *error)
{
    struct reader *reader = context;
    size_t length = strlen(line) + 1, width = 0;
    char *cells[QUENCH_MOST_COLUMNS];
    line[strcspn(line, "#%!@")] = '\0';
    unify_separators(line);
    while (width < QUENCH_MOST_COLUMNS && (cells[width] = quench_next_word(&line)))
        width++;
    if (width == 0 || (reader->table->count == 0 && is_title(cells, width))) {
        reader->offset += length;
        reader->slip_width = width > 1 && resembles_row(cells, width) ? width : 0;
        return QUENCH_OK;
    }
    if (quench_next_word(&line))
        return quench_refuse(error, "", "more than %d columns; give one row per distance",
                             QUENCH_MOST_COLUMNS);
    if (width == 1 && strcmp(cells[0], "&") == 0) {
        reader->end_line = number;
        return QUENCH_OK;
    }
    if (reader->end_line)
        return quench_refuse(error, "",
                             "a second Grace data set follows the & on line %zu; keep only the "
                             "set that holds u(r)",
                             reader->end_line);
    return parse_row(reader, cells, width, number, error);
}

static bool is_gromacs(const struct reader *reader)
{
    const char *extension = strrchr(reader->table->name, '.');
    if (reader->width != GROMACS_WIDTH || reader->chosen || reader->columns.line)
        return false;
    return !reader->is_used[1] || (extension && strcasecmp(extension, ".xvg") == 0 &&
                                   reader->table->rows[0].r == 0 && reader->is_used[2]);
}

/* The topology's charges, C6 and C12 weight the three functions, so only a lone one can be read. */
static int read_gromacs(const struct reader *reader, struct quench_error *error)
{
    const bool *is_used = reader->is_used;
    if (is_used[1] + is_used[3] + is_used[5] > 1)
        return quench_refuse_row(
            reader->table, reader->table->rows, error,
            "this is a GROMACS table of several functions, whose weights are in the topology; "
            "write their sum, as with awk '/^ *[0-9]/ {print $1, C6*$4 + C12*$6}', or give "
            "model.column: %s",
            "2, 4 or 6");
    reader->table->count = 0;
    return quench_columns_parse(reader->text,
                                is_used[5]   ? 6
                                : is_used[3] ? 4
                                             : 2,
                                reader->table, error);
}

int quench_columns_parse(const char *text, size_t column, struct quench_table_rows *table,
                         struct quench_error *error)
{
    struct reader reader = {.table = table, .text = text, .chosen = column};
    QUENCH_TRY(quench_table_visit_lines(table->name, text, parse_line, &reader, error));
    if (is_gromacs(&reader))
        return read_gromacs(&reader, error);
    const struct quench_row *rows = table->rows;
    if (table->count > 1 && reader.width > 2 && !reader.columns.line &&
        rows[0].r == floor(rows[0].r) && rows[1].r == rows[0].r + 1)
        return quench_refuse_row(table, rows, error,
                                 "the first of its %zu columns looks like row numbers; keep only r "
                                 "and u(r), or name the columns in a heading such as 'i r u'",
                                 reader.width);
    return QUENCH_OK;
}
