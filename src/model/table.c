/* The user's own u(r), interpolated between the rows of a file. See
 * docs/reference/table-formats.md. */
#include <stdlib.h>

#include "core/memory.h"
#include "model/columns.h"
#include "model/lammps_table.h"
#include "model/pairs.h"

static const char *const interpolations[] = {"linear", "spline", NULL};

/* A key that is left unset stays out of the task's key, as those of stored work must. */
static const struct quench_parameter parameters[] = {
    {.key = "model.file",
     .kind = QUENCH_FILE,
     .unit = "",
     .flags = QUENCH_REQUIRED | QUENCH_PER_PAIR,
     .help = "a text file with columns of r and u(r), or a LAMMPS or GROMACS table"},
    {.key = "model.core",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .preset = "0",
     .min = 0,
     .max = 10,
     .flags = QUENCH_PER_PAIR,
     .help = "the diameter of a hard core, or 0 for none"},
    {.key = "model.bond",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .derived = "1.35 times the core, or 1.25 times the distance of the well's minimum, but within "
                "the range of the attraction",
     .min = 0.1,
     .max = 10,
     .flags = QUENCH_PER_PAIR,
     .help = "pairs closer than this distance count as bonded in the analysis"},
    {.key = "model.section",
     .kind = QUENCH_TEXT,
     .unit = "",
     .derived = "the file's only section",
     .flags = QUENCH_PER_PAIR,
     .help = "the keyword of the section to read from a LAMMPS table"},
    {.key = "model.column",
     .kind = QUENCH_INTEGER,
     .unit = "1",
     .derived = "the column that the file's heading names as the energy, or else 2",
     .min = 1,
     .max = 1024,
     .flags = QUENCH_PER_PAIR,
     .help = "the column that holds u(r), counted from 1"},
    {.key = "model.interpolation",
     .kind = QUENCH_CHOICE,
     .unit = "",
     .derived = "spline for a LAMMPS table, else linear",
     .choices = interpolations,
     .flags = QUENCH_PER_PAIR,
     .help = "how u(r) is interpolated between the rows"},
    {.key = "model.r_unit",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "1",
     .min = 1e-30,
     .max = 1e30,
     .flags = QUENCH_PER_PAIR,
     .help = "the particle diameter sigma in the file's unit of length"},
    {.key = "model.u_unit",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "1",
     .min = 1e-30,
     .max = 1e30,
     .flags = QUENCH_PER_PAIR,
     .help = "the energy epsilon in the file's unit of energy"},
    {0},
};

/* The line from knot k to the next. It is held at the end where |u| is less, so that a wall of any
 * height rounds nothing off its foot. */
struct segment {
    double r, u, slope;
    double end;
};

/* One block: the segments, the knots, then the first segment in each of as many equal bins of r. */
struct table {
    double bins_per_length;
    const uint32_t *first_segment;
    struct segment segments[];
};

QUENCH_INLINE quench_pairs look_up(const struct quench_potential *potential, quench_pairs squared)
{
    const struct table *table = potential->data;
    quench_pairs r = quench_pairs_sqrt(squared), u = {0};
    for (int lane = 0; lane < QUENCH_PAIRS; lane++) {
        const struct segment *segment =
            table->segments + table->first_segment[(int64_t)(r[lane] * table->bins_per_length)];
        while (r[lane] > segment->end)
            segment++;
        u[lane] = segment->u + segment->slope * (r[lane] - segment->r);
    }
    return u;
}

QUENCH_PAIR_LOOPS(look_up)

static int build_table(const struct quench_row *rows, size_t count,
                       struct quench_potential *potential, struct quench_error *error)
{
    size_t per_row = sizeof(struct segment) + sizeof(struct quench_knot) + sizeof(uint32_t);
    struct table *table = potential->data = quench_allocate(1, sizeof *table + count * per_row);
    if (!table)
        return quench_out_of_memory(error);
    struct quench_knot *knots = (struct quench_knot *)(table->segments + count);
    uint32_t *first_segment = (uint32_t *)(knots + count);
    *table = (struct table){((double)count - 0.5) / rows[count - 1].r, first_segment};
    for (size_t k = 0; k + 1 < count; k++) {
        const struct quench_row *from = &rows[k], *to = from + 1;
        const struct quench_row *held = fabs(to->u) < fabs(from->u) ? to : from;
        table->segments[k] =
            (struct segment){held->r, held->u, (to->u - from->u) / (to->r - from->r),
                             .end = k + 2 < count ? to->r : INFINITY};
    }
    for (uint32_t k = 0, segment = 0; k < count; k++) {
        knots[k] = (struct quench_knot){rows[k].r, rows[k].u};
        while (table->segments[segment].end * table->bins_per_length < k)
            segment++;
        first_segment[k] = segment;
    }
    potential->knots = knots;
    potential->knot_count = count;
    return QUENCH_OK;
}

/* A random start keeps pairs out of the wall, whose reach does depend on the temperature. */
static void describe(const struct quench_table_rows *table, struct quench_system *system)
{
    struct quench_potential *potential = &system->potential;
    const struct quench_row *rows = table->rows, *last = rows + table->count - 1;
    double temperature = quench_number(&system->settings, "system.temperature");
    QUENCH_USE_PAIR_LOOPS(system, look_up);
    potential->range = last->r;
    potential->contact = fmax(potential->core, 0.01);
    bool is_inner_wall = true;
    for (const struct quench_row *row = rows; row < last; row++) {
        is_inner_wall &= row->u > 5 * temperature || row->r < potential->core;
        if (is_inner_wall && row->u > QUENCH_TABLE_WALL * temperature)
            potential->contact = fmax(potential->contact, row[1].r);
    }
    double given_core = quench_number(&system->settings, "model.core");
    quench_default_number(&system->settings, "model.bond",
                          quench_table_rows_bond(table, given_core));
    potential->bond = quench_number(&system->settings, "model.bond");
}

static int read_rows(const struct quench_settings *settings, const char *text,
                     struct quench_table_rows *table, struct quench_error *error)
{
    bool is_lammps = quench_is_lammps_table(text);
    const char *unfit = is_lammps ? "model.column" : "model.section";
    if (quench_is_set(settings, unfit))
        return quench_refuse(error, unfit, "%s is %s LAMMPS table; remove %s", table->name,
                             is_lammps ? "a" : "no", unfit);
    size_t column = (size_t)fmax(0, quench_number(settings, "model.column"));
    int status = is_lammps ? quench_lammps_table_parse(text, quench_text(settings, "model.section"),
                                                       table, error)
                           : quench_columns_parse(text, column, table, error);
    if (status == QUENCH_BAD_INPUT && !*error->key)
        quench_error_set(error, status, "model.file", "%s", error->message);
    double length = quench_number(settings, "model.r_unit");
    double energy = quench_number(settings, "model.u_unit");
    for (struct quench_row *row = table->rows; row && row < table->rows + table->count; row++)
        *row = (struct quench_row){row->r / length, row->u / energy, row->force * length / energy,
                                   row->line};
    return status;
}

/* Of the numbers alone, so that saving the file another way changes no trajectory. */
static struct quench_key digest_of(const struct quench_table_rows *table)
{
    struct quench_key key = {{0}};
    for (const struct quench_row *row = table->rows; row < table->rows + table->count; row++) {
        key = quench_key_mix_number(key, row->r);
        key = quench_key_mix_number(key, isnan(row->u) ? NAN : row->u);
        if (!isnan(row->force))
            key = quench_key_mix_number(key, row->force);
    }
    return key;
}

static double hottest(const struct quench_settings *settings)
{
    const struct quench_value *temperature = quench_settings_find(settings, "system.temperature");
    double highest = temperature->is_set ? temperature->number : 1e-9; /* it is asked for later */
    for (size_t k = 0; k < temperature->knot_count; k++)
        highest = fmax(highest, temperature->knots[k][1]);
    return highest;
}

static int load(struct quench_system *system, struct quench_table_rows *table,
                struct quench_error *error)
{
    const struct quench_settings *settings = &system->settings;
    struct quench_value *file = quench_settings_find(settings, "model.file");
    table->name = file->text;
    QUENCH_TRY(read_rows(settings, file->content, table, error));
    QUENCH_TRY(quench_table_rows_order(table, error));
    file->digest = digest_of(table);
    system->potential.core = quench_number(settings, "model.core");
    QUENCH_TRY(quench_table_rows_find_core(table, QUENCH_TABLE_WALL * hottest(settings),
                                           &system->potential.core, error));
    if (quench_is_choice(settings, "model.interpolation", "spline") ||
        (table->is_lammps && !quench_is_set(settings, "model.interpolation")))
        QUENCH_TRY(quench_table_rows_spline(table, error));
    QUENCH_TRY(build_table(table->rows, table->count, &system->potential, error));
    describe(table, system);
    return QUENCH_OK;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_table_rows table = {0};
    int status = load(system, &table, error);
    free(table.rows);
    return status;
}

QUENCH_MODEL(table) = {
    .name = "table",
    .help = "Your own pair potential from a file of r and u(r), with steps and a hard core if you "
            "wish. It is zero beyond the last row.",
    .parameters = parameters,
    .resolve = resolve,
};
