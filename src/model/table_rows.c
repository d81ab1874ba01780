#include "model/table_rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/memory.h"
#include "core/text.h"

static const double LONGEST_RANGE = 20, SHORTEST_RANGE = 0.01, NEGLIGIBLE_TAIL = 1e-3;
static const double LEAST_SPACING = 1e-12, HIGHEST = 1e100;

int quench_table_visit_lines(const char *name, const char *text, quench_table_line_visitor *visit,
                             void *context, struct quench_error *error)
{
    char *copy = strdup(text), *cursor = copy;
    if (!copy)
        return quench_out_of_memory(error);
    int status = QUENCH_OK;
    for (size_t number = 1; cursor && status == QUENCH_OK; number++)
        if (visit(context, strsep(&cursor, "\n"), number, error) != QUENCH_OK)
            status = quench_error_prefix(error, "%s:%zu: ", name, number);
    free(copy);
    return status;
}

bool quench_is_table_value(const char *word, double *value)
{
    if (quench_is_number(word, value))
        return true;
    double sign = *word == '-' ? -1 : 1;
    word += *word == '-' || *word == '+';
    bool is_overflow = *word == '*' && !word[strspn(word, "*")]; /* Fortran's */
    if (is_overflow || strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0)
        *value = sign * INFINITY;
    else if (strcasecmp(word, "nan") == 0 || strncasecmp(word, "nan(", 4) == 0 ||
             strcmp(word, "NA") == 0)
        *value = NAN;
    else
        return false;
    return true;
}

int quench_parse_table_value(const char *word, double *value, struct quench_error *error)
{
    return quench_is_table_value(word, value) ? QUENCH_OK : quench_parse_number(word, value, error);
}

int quench_table_rows_add(struct quench_table_rows *table, struct quench_row row,
                          struct quench_error *error)
{
    if (table->count == QUENCH_MOST_ROWS)
        return quench_refuse(error, "model.file", "the table has more than %d rows; use fewer",
                             QUENCH_MOST_ROWS);
    QUENCH_TRY(quench_make_room(table->rows, table->capacity, table->count + 1, error));
    table->rows[table->count++] = row;
    return QUENCH_OK;
}

/* Two rows with one r are a step, which gets the least width that rounding cannot blur. */
static int sort_rows(struct quench_table_rows *table, struct quench_error *error)
{
    struct quench_row *rows = table->rows;
    size_t count = table->count;
    double direction = rows[0].r > rows[count - 1].r ? -1 : 1;
    for (size_t k = 0; k < count; k++) {
        if (rows[k].r < 0 || !isfinite(rows[k].r))
            return quench_refuse_row(table, &rows[k], error,
                                     "r = %g makes no sense; put r first and u(r) second",
                                     rows[k].r);
        if (k > 0 && (rows[k].r - rows[k - 1].r) * direction < 0)
            return quench_refuse_row(table, &rows[k], error,
                                     "r = %.12g follows %.12g; sort the rows by r", rows[k].r,
                                     rows[k - 1].r);
        if (k > 1 && (rows[k].r - rows[k - 2].r) * direction <= 4 * LEAST_SPACING)
            return quench_refuse_row(table, &rows[k], error,
                                     "this is the third row with r = %.12g; a step has two, so "
                                     "remove one, or write r with more digits",
                                     rows[k].r);
    }
    for (size_t k = 0; direction < 0 && k < count / 2; k++) {
        struct quench_row swapped = rows[k];
        rows[k] = rows[count - 1 - k];
        rows[count - 1 - k] = swapped;
    }
    for (size_t k = 1; k < count; k++)
        rows[k].r = fmax(rows[k].r, rows[k - 1].r + LEAST_SPACING);
    return QUENCH_OK;
}

int quench_table_rows_order(struct quench_table_rows *table, struct quench_error *error)
{
    if (table->count < 2)
        return quench_refuse(error, "model.file",
                             "%s has %zu rows of numbers; give at least two, with r and u(r)",
                             table->name, table->count);
    QUENCH_TRY(sort_rows(table, error));
    const struct quench_row *last = &table->rows[table->count - 1];
    for (; table->count > 2 && last->u == 0 && last[-1].u == 0; last--)
        table->count--;
    if (fabs(last->u) > NEGLIGIBLE_TAIL && !table->is_lammps)
        return quench_refuse_row(table, last, error,
                                 "the table ends at u = %g, but u is 0 beyond it; extend or shift "
                                 "it, or repeat this r with u = 0 if you mean a step",
                                 last->u);
    if (last->r > LONGEST_RANGE || last->r < SHORTEST_RANGE)
        return quench_refuse_row(table, last, error,
                                 "the range is %g; give r in particle diameters, up to %g, or give "
                                 "the diameter as model.r_unit",
                                 last->r, LONGEST_RANGE);
    return QUENCH_OK;
}

static bool is_finite_row(const struct quench_row *row)
{
    return fabs(row->u) <= HIGHEST;
}

/* Moves *first past the last row without a finite energy, which must lie within the core. */
static int skip_non_finite(const struct quench_table_rows *table, double wall, double core,
                           size_t *first, struct quench_error *error)
{
    bool is_outside = false;
    for (size_t k = 0; k < table->count; k++) {
        const struct quench_row *row = &table->rows[k];
        if (is_finite_row(row))
            is_outside |= row->r >= core && row->u != 0 && fabs(row->u) < wall;
        else if (is_outside || k + 2 >= table->count)
            return quench_refuse_row(table, row, error,
                                     "u is %g at r = %g, which is outside the core; give a finite "
                                     "number, or remove the row",
                                     row->u, row->r);
        else
            *first = k + 1;
    }
    return QUENCH_OK;
}

/* The highest row, and the first of three that fall. */
static bool is_top_of_wall(const struct quench_table_rows *table, size_t top)
{
    const struct quench_row *rows = table->rows;
    for (size_t k = top; k < table->count; k++)
        if (rows[k].u > rows[top].u || (k > top && k <= top + 3 && rows[k].u >= rows[k - 1].u))
            return false;
    return top + 3 < table->count && rows[top].u >= 1;
}

/* Zeros up to a wall are padding. So they are up to a lower wall, which will then be refused
 * rather than made into a shell that traps pairs. */
static size_t skip_padding(const struct quench_table_rows *table, double wall, double core,
                           size_t first)
{
    const struct quench_row *rows = table->rows;
    size_t top = first;
    while (top + 2 < table->count && rows[top].u == 0)
        top++;
    if (top == first || rows[top].r <= core)
        return first;
    bool is_outside = core == 0 || rows[top - 1].r > core;
    return rows[top].u >= wall || (is_outside && is_top_of_wall(table, top)) ? top : first;
}

/* Buckingham's potential and its like turn over behind their wall, and fall without bound. */
static size_t skip_collapse(const struct quench_table_rows *table, double wall, double core,
                            size_t first)
{
    const struct quench_row *rows = table->rows;
    size_t top = first;
    while (top + 2 < table->count && rows[top + 1].u > rows[top].u)
        top++;
    return rows[first].r > core && rows[first].u < 0 && rows[top].u >= wall ? top : first;
}

int quench_table_rows_find_core(struct quench_table_rows *table, double wall, double *core,
                                struct quench_error *error)
{
    const struct quench_row *rows = table->rows;
    if (*core >= rows[table->count - 1].r)
        return quench_refuse(error, "model.core",
                             "the core of %g covers all of %s, which ends at r = %g; shrink it",
                             *core, table->name, rows[table->count - 1].r);
    size_t finite = 0;
    QUENCH_TRY(skip_non_finite(table, wall, *core, &finite, error));
    size_t first = skip_collapse(table, wall, *core, skip_padding(table, wall, *core, finite));
    bool follows_infinity = first > 0 && rows[first - 1].u > HIGHEST;
    const struct quench_row *row = &rows[first];
    if (row->r > *core && row->u < wall && !follows_infinity)
        return quench_refuse_row(
            table, row, error,
            "the table begins%s at r = %g with u only %.3g kT, so particles could come closer than "
            "it covers; extend it inwards until u reaches %g kT, or set model.core to %g",
            first > 0 ? ", after its padding," : "", row->r, row->u / wall * QUENCH_TABLE_WALL,
            QUENCH_TABLE_WALL, row->r);
    *core = fmax(*core, row->r);
    table->count -= first;
    memmove(table->rows, row, table->count * sizeof *row);
    return QUENCH_OK;
}
