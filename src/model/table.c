/* The user's own u(r), interpolated linearly between the rows of a file. */
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/columns.h"
#include "model/pairs.h"

static const double LONGEST_RANGE = 20, NEGLIGIBLE_TAIL = 1e-3;
static const double WALL = 20; /* in kT: high enough that no pair ever gets there */

static const struct quench_parameter parameters[] = {
    {.key = "model.file",
     .kind = QUENCH_FILE,
     .unit = "",
     .flags = QUENCH_REQUIRED,
     .help = "a text file with r in its first column and u(r) in its second"},
    {.key = "model.core",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .preset = "0",
     .min = 0,
     .max = 10,
     .help = "the diameter of a hard core, or 0 for none"},
    {.key = "model.bond",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .derived = "1.35 times the core's or the repulsion's reach, at most the range",
     .min = 0.1,
     .max = 10,
     .help = "pairs within this count as bonded in the analysis"},
    {0},
};

/* Entry k holds row k, and the first row of the k-th of `count` equal stretches of r. */
struct table {
    size_t count;
    double stretches_per_length;
    struct {
        double r, u, slope;
        size_t first_row;
    } entries[];
};

QUENCH_INLINE quench_pairs look_up(const struct quench_potential *potential, quench_pairs squared)
{
    const struct table *table = potential->data;
    quench_pairs r = quench_pairs_sqrt(squared), u = {0};
    for (int lane = 0; lane < QUENCH_PAIRS; lane++) {
        size_t k = table->entries[(int64_t)(r[lane] * table->stretches_per_length)].first_row;
        while (k + 2 < table->count && r[lane] > table->entries[k + 1].r)
            k++;
        u[lane] = table->entries[k].u + table->entries[k].slope * (r[lane] - table->entries[k].r);
    }
    return u;
}

QUENCH_PAIR_LOOPS(look_up)

#define refuse_row(row, format, ...)                                                               \
    quench_refuse(error, "model.file", "%s:%zu: " format, name, (row)->line, __VA_ARGS__)

/* Leaves the rows ascending, and ending where the potential does. */
static int check_rows(const char *name, struct quench_columns *columns, struct quench_error *error)
{
    struct quench_row *rows = columns->rows;
    size_t count = columns->count;
    if (count < 2)
        return quench_refuse(error, "model.file",
                             "%s has %zu rows of numbers; give at least two, with r and u(r)", name,
                             count);
    if (columns->width > 2 && rows[0].x == floor(rows[0].x) && rows[1].x == rows[0].x + 1)
        return refuse_row(rows,
                          "the first of its %zu columns looks like row numbers; keep only r "
                          "and u(r)",
                          columns->width);
    bool descends = rows[0].x > rows[count - 1].x;
    for (size_t k = 0; k < count; k++) {
        if (rows[k].x < 0 || fabs(rows[k].y) > 1e100)
            return refuse_row(&rows[k],
                              "r = %g, u = %g makes no sense; put r first and u(r) "
                              "second",
                              rows[k].x, rows[k].y);
        if (k > 0 && !((rows[k].x - rows[k - 1].x) * (descends ? -1 : 1) > 1e-12))
            return refuse_row(&rows[k],
                              "r = %.12g follows %.12g; sort the rows by r, and for a "
                              "step use two values a little apart",
                              rows[k].x, rows[k - 1].x);
    }
    for (size_t k = 0; descends && k < count / 2; k++) {
        struct quench_row swapped = rows[k];
        rows[k] = rows[count - 1 - k];
        rows[count - 1 - k] = swapped;
    }
    while (count > 2 && rows[count - 1].y == 0 && rows[count - 2].y == 0)
        count--;
    columns->count = count;
    const struct quench_row *last = &rows[count - 1];
    if (fabs(last->y) > NEGLIGIBLE_TAIL)
        return refuse_row(last,
                          "the table ends at u = %g, but u is 0 beyond it; extend or shift "
                          "it, or add a row with u = 0 just beyond if you mean a step",
                          last->y);
    if (last->x > LONGEST_RANGE || last->x < 0.01)
        return refuse_row(last, "the range is %g; give r in particle diameters, up to %g", last->x,
                          LONGEST_RANGE);
    return QUENCH_OK;
}

/* Pairs must never come closer than the table reaches. */
static int choose_core(const char *name, const struct quench_columns *columns,
                       struct quench_system *system, struct quench_error *error)
{
    const struct quench_row *first = columns->rows, *last = first + columns->count - 1;
    const struct quench_value *temperature =
        quench_settings_find(&system->settings, "system.temperature");
    double core = quench_number(&system->settings, "model.core"), hottest = temperature->number;
    for (size_t k = 0; k < temperature->knot_count; k++)
        hottest = fmax(hottest, temperature->knots[k][1]);
    if (core >= last->x)
        return quench_refuse(error, "model.core",
                             "the core of %g covers all of %s, which ends at r = %g; shrink it",
                             core, name, last->x);
    if (first->x > core && first->y < WALL * hottest)
        return refuse_row(first,
                          "the table begins at r = %g with u only %.3g kT, so pairs would "
                          "come closer; extend it inwards to %g kT, or set model.core to %g",
                          first->x, first->y / hottest, WALL, first->x);
    system->potential.core = fmax(core, first->x);
    return QUENCH_OK;
}

static struct table *build_table(const struct quench_columns *columns)
{
    const struct quench_row *rows = columns->rows;
    size_t count = columns->count;
    struct table *table = quench_allocate(1, sizeof *table + count * sizeof *table->entries);
    if (!table)
        return NULL;
    table->count = count;
    table->stretches_per_length = ((double)count - 0.5) / rows[count - 1].x;
    for (size_t k = 0, row = 0; k < count; k++) {
        table->entries[k].r = rows[k].x;
        table->entries[k].u = rows[k].y;
        if (k + 1 < count)
            table->entries[k].slope = (rows[k + 1].y - rows[k].y) / (rows[k + 1].x - rows[k].x);
        while (row + 2 < count && rows[row + 1].x * table->stretches_per_length < (double)k)
            row++;
        table->entries[k].first_row = row;
    }
    return table;
}

static int describe(const struct quench_columns *columns, struct quench_system *system,
                    struct quench_error *error)
{
    struct quench_potential *potential = &system->potential;
    const struct quench_row *rows = columns->rows;
    if (!(potential->data = build_table(columns)))
        return quench_out_of_memory(error);
    QUENCH_USE_PAIR_LOOPS(system, look_up);
    potential->form = QUENCH_SMOOTH;
    potential->range = rows[columns->count - 1].x;
    double temperature = quench_number(&system->settings, "system.temperature");
    potential->contact = fmax(potential->core, 0.01);
    potential->repulsion_ends = rows[columns->count - 1].y > 0 ? potential->range : potential->core;
    bool is_inner_wall = true;
    for (size_t k = 0; k + 1 < columns->count; k++) {
        if (rows[k].y > 0)
            potential->repulsion_ends = fmax(potential->repulsion_ends, rows[k + 1].x);
        is_inner_wall &= rows[k].y > 5 * temperature || rows[k].x < potential->core;
        if (is_inner_wall && rows[k].y > WALL * temperature)
            potential->contact = fmax(potential->contact, rows[k + 1].x);
    }
    double size = potential->contact > 0.01 ? potential->contact : 1;
    quench_default_number(&system->settings, "model.bond", fmin(potential->range, 1.35 * size));
    potential->bond = quench_number(&system->settings, "model.bond");
    return QUENCH_OK;
}

/* Of the numbers alone, so that saving the file another way changes no trajectory. */
static struct quench_key digest_of(const struct quench_columns *columns)
{
    struct quench_key key = {{0}};
    for (size_t k = 0; k < columns->count; k++)
        key = quench_key_mix_number(quench_key_mix_number(key, columns->rows[k].x),
                                    columns->rows[k].y);
    return key;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_value *file = quench_settings_find(&system->settings, "model.file");
    struct quench_columns columns = {0};
    int status = quench_columns_parse(file->text, file->content, &columns, error);
    if (status == QUENCH_BAD_INPUT)
        quench_error_set(error, status, "model.file", "%s", error->message);
    if (status == QUENCH_OK)
        status = check_rows(file->text, &columns, error);
    if (status == QUENCH_OK)
        status = choose_core(file->text, &columns, system, error);
    if (status == QUENCH_OK)
        status = describe(&columns, system, error);
    file->digest = digest_of(&columns);
    free(columns.rows);
    return status;
}

QUENCH_MODEL(table) = {
    .name = "table",
    .help = "Your own pair potential from a file of r and u(r), with an optional hard core. It is "
            "interpolated linearly, and is zero beyond the last row.",
    .parameters = parameters,
    .resolve = resolve,
};
