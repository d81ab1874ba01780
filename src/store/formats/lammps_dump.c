/* Reading a frame of a LAMMPS dump: items in any order, and the atoms last. */
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "store/formats/cell.h"
#include "store/formats/text_readers.h"

struct dump {
    struct quench_frame_text *text;
    struct quench_file_frame *frame;
    size_t count;
    bool has_box;
};

bool quench_is_dump_line(const char *line)
{
    return strncmp(line + strspn(line, " \t"), "ITEM:", 5) == 0;
}

/* Moves the cursor past these words if they come next, however they are spaced. */
static bool skip_words(char **cursor, const char *words)
{
    char *at = *cursor;
    while (*words) {
        size_t length = strcspn(words, " ");
        at += strspn(at, " \t");
        if (strncmp(at, words, length) != 0 || !strchr(" \t", at[length]))
            return false;
        at += length;
        words += length + (words[length] == ' ');
    }
    *cursor = at;
    return true;
}

static int next_line(struct dump *dump, struct quench_error *error)
{
    QUENCH_TRY(quench_text_peek_filled(dump->text, error));
    if (!dump->text->line)
        return quench_refuse(error, "",
                             "this LAMMPS dump ends before a frame's atoms; remove the frame that "
                             "was cut short");
    return QUENCH_OK;
}

static int read_numbers(struct dump *dump, const char *what, int count, double *numbers,
                        struct quench_error *error)
{
    QUENCH_TRY(next_line(dump, error));
    QUENCH_TRY(quench_text_take(dump->text, QUENCH_OTHER_LINE, error));
    char *cursor = dump->text->line;
    if (quench_count_words(cursor) != count)
        return quench_refuse(error, "", "%s needs %d number%s on this line, not '%.60s'", what,
                             count, count == 1 ? "" : "s", cursor);
    for (int k = 0; k < count; k++)
        if (quench_parse_number(quench_next_word(&cursor), &numbers[k], error) != QUENCH_OK)
            return quench_error_prefix(error, "in %s, ", what);
    return QUENCH_OK;
}

/* The bounds of a tilted box are those of the rectangle around it. */
static void set_bounds(struct quench_file_frame *frame, double rows[3][4])
{
    double xy = rows[0][2], xz = rows[1][2], yz = rows[2][2];
    double below[3] = {fmin(0, xy) + fmin(0, xz), fmin(0, yz), 0};
    double above[3] = {fmax(0, xy) + fmax(0, xz), fmax(0, yz), 0};
    for (int k = 0; k < 3; k++) {
        frame->origin[k] = rows[k][0] - below[k];
        frame->cell[k][k] = rows[k][1] - above[k] - frame->origin[k];
    }
    frame->cell[1][0] = xy;
    frame->cell[2][0] = xz;
    frame->cell[2][1] = yz;
}

static int read_box(struct dump *dump, char *cursor, struct quench_error *error)
{
    struct quench_file_frame *frame = dump->frame;
    bool is_general = skip_words(&cursor, "abc origin");
    int width = is_general ? 4 : skip_words(&cursor, "xy xz yz") ? 3 : 2;
    const char *flags;
    for (int k = 0; k < 3 && (flags = quench_next_word(&cursor)); k++) {
        if (flags[strspn(flags, "pfsm")])
            return quench_refuse(error, "", "'%.20s' is not a kind of boundary, such as pp or ff",
                                 flags);
        frame->is_open[k] = *flags != 'p';
    }
    double rows[3][4] = {{0}};
    for (int k = 0; k < 3; k++) {
        QUENCH_TRY(read_numbers(dump, "BOX BOUNDS", width, rows[k], error));
        memcpy(frame->cell[k], is_general ? rows[k] : (double[3]){0}, sizeof *frame->cell);
        frame->origin[k] = rows[k][3];
    }
    if (!is_general)
        set_bounds(frame, rows);
    dump->has_box = true;
    return quench_cell_check(frame, error);
}

/* Of several columns for one role, the one named first here counts. Image flags are not needed,
 * since positions are wrapped. */
static const struct {
    const char *names[4];
    enum quench_column_role role;
    bool is_scaled;
} known[] = {
    {{"x", "y", "z"}, QUENCH_COLUMN_X, false},
    {{"xu", "yu", "zu"}, QUENCH_COLUMN_X, false},
    {{"xs", "ys", "zs"}, QUENCH_COLUMN_X, true},
    {{"xsu", "ysu", "zsu"}, QUENCH_COLUMN_X, true},
    {{"quatw", "quati", "quatj", "quatk"}, QUENCH_COLUMN_W, false},
    {{"c_q[1]", "c_q[2]", "c_q[3]", "c_q[4]"}, QUENCH_COLUMN_W, false},
    {{"c_orient[1]", "c_orient[2]", "c_orient[3]", "c_orient[4]"}, QUENCH_COLUMN_W, false},
    {{"radius"}, QUENCH_COLUMN_RADIUS, false},
    {{"diameter"}, QUENCH_COLUMN_DIAMETER, false},
    {{"id"}, QUENCH_COLUMN_ID, false},
    {{"type"}, QUENCH_COLUMN_TYPE, false},
    {{"typelabel"}, QUENCH_COLUMN_NAME, false},
    {{"element"}, QUENCH_COLUMN_NAME, false},
};

static void add_column(struct quench_particle_table *table, const char *name,
                       size_t rank[QUENCH_COLUMN_ROLES])
{
    table->most_columns = ++table->least_columns;
    for (size_t k = 0; k < sizeof known / sizeof *known; k++)
        for (int c = 0; c < 4 && known[k].names[c]; c++) {
            int role = (int)known[k].role + c;
            if (strcmp(name, known[k].names[c]) != 0 || (table->column[role] && rank[role] < k))
                continue;
            table->column[role] = table->least_columns;
            rank[role] = k;
            if (role < QUENCH_COLUMN_W)
                table->is_scaled[role] = known[k].is_scaled;
        }
}

static int lay_out(struct dump *dump, char *cursor, struct quench_particle_table *table,
                   struct quench_error *error)
{
    char oldest[] = "id type xs ys zs"; /* what dumps held before they named their columns */
    size_t rank[QUENCH_COLUMN_ROLES] = {0};
    struct quench_file_frame *frame = dump->frame;
    cursor = quench_is_empty_line(cursor) ? oldest : cursor;
    if (quench_count_words(cursor) > QUENCH_MAX_COLUMNS)
        return quench_refuse(error, "", "ITEM: ATOMS names more than the limit of %d columns",
                             QUENCH_MAX_COLUMNS);
    for (const char *name; (name = quench_next_word(&cursor)) && *name != '#';)
        add_column(table, name, rank);
    table->demand = "ITEM: ATOMS names";
    table->cure = "check NUMBER OF ATOMS, or remove a frame that was cut short";
    const int *column = table->column;
    const bool *is_scaled = table->is_scaled;
    if (!column[QUENCH_COLUMN_X] || !column[QUENCH_COLUMN_X + 1])
        return quench_refuse(error, "",
                             "this LAMMPS dump has no positions; add x y z to its dump command");
    if (!column[QUENCH_COLUMN_X + 2]) {
        frame->particles.is_two_dimensional = true;
        quench_file_frame_note(frame, "the dump has no z, so it is taken for two-dimensional");
    }
    for (int v = 0; v < 3; v++)
        for (int k = 0; k < 3; k++)
            if (frame->cell[v][k] != 0 && is_scaled[k] && !is_scaled[v] && column[v])
                return quench_refuse(
                    error, "", "a tilted box needs all coordinates scaled or none; dump x y z");
    return QUENCH_OK;
}

static int read_atoms(struct dump *dump, char *columns, struct quench_error *error)
{
    struct quench_particle_table table = {0};
    if (!dump->count || !dump->has_box)
        return quench_refuse(error, "", "this frame has no ITEM: %s before its atoms; add it",
                             dump->count ? "BOX BOUNDS" : "NUMBER OF ATOMS");
    QUENCH_TRY(lay_out(dump, columns, &table, error));
    QUENCH_TRY(quench_particle_table_read(&table, dump->text, dump->count, dump->frame, error));
    QUENCH_TRY(quench_sort_by_id(dump->frame, error));
    return quench_species_assign(&table.types, dump->frame, error);
}

static int read_item(struct dump *dump, char *cursor, struct quench_error *error)
{
    struct quench_file_frame *frame = dump->frame;
    double number;
    if (skip_words(&cursor, "BOX BOUNDS"))
        return read_box(dump, cursor, error);
    if (skip_words(&cursor, "TIMESTEP")) {
        frame->has_step = true;
        return read_numbers(dump, "TIMESTEP", 1, &frame->step, error);
    }
    if (skip_words(&cursor, "TIME")) {
        frame->has_time = true;
        return read_numbers(dump, "TIME", 1, &frame->time, error);
    }
    if (skip_words(&cursor, "NUMBER OF ATOMS")) {
        QUENCH_TRY(read_numbers(dump, "NUMBER OF ATOMS", 1, &number, error));
        return quench_check_particle_count(number, &dump->count, error);
    }
    if (skip_words(&cursor, "NUMBER OF") || skip_words(&cursor, "GRID"))
        return quench_refuse(error, "",
                             "this LAMMPS dump is of style local or grid, which holds no atoms; "
                             "write one of style atom or custom");
    for (;;) { /* UNITS, or an item of a later version */
        QUENCH_TRY(next_line(dump, error));
        if (quench_is_dump_line(dump->text->line))
            return QUENCH_OK;
        QUENCH_TRY(quench_text_take(dump->text, QUENCH_OTHER_LINE, error));
    }
}

int quench_lammps_dump_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                            struct quench_error *error)
{
    struct dump dump = {.text = text, .frame = frame};
    frame->format = QUENCH_LAMMPS_DUMP;
    for (;;) {
        QUENCH_TRY(next_line(&dump, error));
        if (!quench_is_dump_line(text->line))
            return quench_refuse(error, "",
                                 "a LAMMPS dump needs an ITEM: here, not '%.40s'; check NUMBER OF "
                                 "ATOMS in the frame before",
                                 text->line);
        char *cursor = strchr(text->line, ':') + 1;
        bool is_atoms = skip_words(&cursor, "ATOMS");
        QUENCH_TRY(
            quench_text_take(text, is_atoms ? QUENCH_COLUMNS_LINE : QUENCH_OTHER_LINE, error));
        if (is_atoms)
            return read_atoms(&dump, cursor, error);
        QUENCH_TRY(read_item(&dump, cursor, error));
    }
}
