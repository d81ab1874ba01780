#include "model/columns.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"

static void blank_out(char *line, const char *characters)
{
    for (char *at = line; (at = strpbrk(at, characters));)
        *at = ' ';
}

/* A comma parts columns unless something else already does; then it is a decimal comma, and is
 * left for the number's parser to explain. */
static void unify_separators(char *line)
{
    blank_out(line, "\"");
    line = quench_trim(line);
    size_t first = strcspn(line, " \t;");
    const char *second = line + first + strspn(line + first, " \t");
    if (!line[first] || (first > 0 && line[first - 1] == ',') || *second == ',')
        blank_out(line, ",");
    blank_out(line, ";");
}

static bool looks_numeric(const char *word)
{
    double number;
    word += *word == '-' || *word == '+';
    return quench_is_number(word, &number) || isdigit((unsigned char)word[*word == '.']);
}

static int parse_line(char *line, size_t number, struct quench_columns *columns,
                      struct quench_error *error)
{
    line[strcspn(line, "#%!@")] = '\0';
    unify_separators(line);
    char *x = quench_next_word(&line), *y = quench_next_word(&line);
    if (!x || (columns->count == 0 && !looks_numeric(x)))
        return QUENCH_OK;
    if (!y)
        return quench_refuse(error, "", "one column where two are needed; give r and u(r)");
    struct quench_row row = {.line = number};
    QUENCH_TRY(quench_parse_number(x, &row.x, error));
    QUENCH_TRY(quench_parse_number(y, &row.y, error));
    size_t width = 2;
    while (quench_next_word(&line))
        width++;
    if (columns->count > 0 && width != columns->width)
        return quench_refuse(error, "",
                             "%zu columns, but line %zu has %zu; fill every cell, and write "
                             "decimal points, not commas",
                             width, columns->rows[0].line, columns->width);
    columns->width = width;
    if (!quench_reserve(&columns->rows, &columns->capacity, columns->count + 1, sizeof row))
        return quench_out_of_memory(error);
    columns->rows[columns->count++] = row;
    return QUENCH_OK;
}

int quench_columns_parse(const char *name, const char *text, struct quench_columns *columns,
                         struct quench_error *error)
{
    char *copy = strdup(text), *cursor = copy;
    if (!copy)
        return quench_out_of_memory(error);
    int status = QUENCH_OK;
    for (size_t number = 1; cursor && status == QUENCH_OK; number++)
        if (parse_line(strsep(&cursor, "\n"), number, columns, error) != QUENCH_OK)
            status = quench_error_prefix(error, "%s:%zu: ", name, number);
    free(copy);
    return status;
}
