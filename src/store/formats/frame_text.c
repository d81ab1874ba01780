#include "store/formats/frame_text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"

bool quench_is_empty_line(const char *line)
{
    line += strspn(line, " \t");
    return *line == '\0' || *line == '#';
}

int quench_text_peek(struct quench_frame_text *text, struct quench_error *error)
{
    int status = text->is_held ? QUENCH_OK : quench_lines_next(text->lines, &text->line, error);
    text->has_failed = status != QUENCH_OK;
    text->is_held = true;
    text->number = quench_lines_number(text->lines);
    return status;
}

int quench_text_peek_filled(struct quench_frame_text *text, struct quench_error *error)
{
    for (;;) {
        QUENCH_TRY(quench_text_peek(text, error));
        if (!text->line || !quench_is_empty_line(text->line))
            return QUENCH_OK;
        QUENCH_TRY(quench_text_take(text, QUENCH_EMPTY_LINE, error));
    }
}

int quench_text_take(struct quench_frame_text *text, enum quench_line_kind kind,
                     struct quench_error *error)
{
    struct quench_frame_source *source = text->source;
    text->is_held = false;
    if (!source)
        return QUENCH_OK;
    size_t size = strlen(text->line) + 1;
    QUENCH_TRY(quench_make_room(source->lines, source->capacity, source->size + 1 + size, error));
    source->lines[source->size] = (char)kind;
    memcpy(source->lines + source->size + 1, text->line, size);
    source->size += 1 + size;
    return QUENCH_OK;
}

int quench_count_words(const char *line)
{
    int count = 0;
    for (; !quench_is_empty_line(line); count++) {
        line += strspn(line, " \t");
        line += strcspn(line, " \t");
    }
    return count;
}

int quench_leading_numbers(const char *line, double *numbers, int room, const char **rest)
{
    for (int count = 0;; count++) {
        char word[128];
        *rest = line += strspn(line, " \t");
        size_t length = strcspn(line, " \t#");
        if (count == room || length >= sizeof word)
            return count;
        memcpy(word, line, length);
        word[length] = '\0';
        if (!quench_is_number(word, &numbers[count]))
            return count;
        line += length;
    }
}

/* How finely a frame's coordinates are written. */
struct digits {
    int significant, decimals; /* the most that any has */
    double largest;
};

struct row {
    struct quench_particle_table *table;
    struct quench_file_frame *frame;
    struct digits digits;
    const char *words[QUENCH_COLUMN_ROLES]; /* NULL where there is no column */
};

static void count_digits(struct digits *digits, const char *word, double number)
{
    int significant = 0, decimals = 0;
    bool is_after_point = false;
    for (; *word && (*word < 'A' || *word > 'z'); word++) {
        bool is_digit = *word >= '0' && *word <= '9';
        significant += is_digit && (significant > 0 || *word != '0');
        decimals += is_digit && is_after_point;
        is_after_point |= *word == '.';
    }
    decimals = *word ? DBL_MAX_10_EXP : decimals; /* with an exponent they say nothing */
    digits->significant = significant > digits->significant ? significant : digits->significant;
    digits->decimals = decimals > digits->decimals ? decimals : digits->decimals;
    digits->largest = fabs(number) > digits->largest ? fabs(number) : digits->largest;
}

/* Programs write six digits or more. Fewer were typed, and mean what they say. */
static double rounding_of(const struct row *row)
{
    const struct digits *digits = &row->digits;
    if (digits->significant < 6 || digits->largest == 0)
        return 0;
    double longest = 0;
    for (int k = 0; k < 9; k++)
        longest = fmax(longest, fabs(row->frame->cell[k / 3][k % 3]));
    double exponent = floor(log10(digits->largest)) + 1 - digits->significant;
    double last_place = pow(10, fmax(exponent, -digits->decimals));
    const bool *is_scaled = row->table->is_scaled;
    if (is_scaled[0] || is_scaled[1] || is_scaled[2])
        last_place *= longest;
    return fmax(3 * last_place, 256 * DBL_EPSILON * fmax(longest, digits->largest));
}

/* Leaves `number` alone if the role has no column. */
static int take(const struct row *row, int role, double *number, struct quench_error *error)
{
    int column = row->table->column[role];
    if (!row->words[role])
        return QUENCH_OK;
    if (quench_parse_number(row->words[role], number, error) != QUENCH_OK)
        return quench_error_prefix(error, "in column %d, ", column);
    if (fabs(*number) > QUENCH_MAX_COORDINATE)
        return quench_refuse(error, "", "%g in column %d is beyond the limit of %g", *number,
                             column, QUENCH_MAX_COORDINATE);
    return QUENCH_OK;
}

static int split(struct row *row, char *line, size_t i, struct quench_error *error)
{
    const struct quench_particle_table *table = row->table;
    char *words[QUENCH_MAX_COLUMNS];
    int count = 0;
    for (char *word; (word = quench_next_word(&line)) && *word != '#'; count++)
        if (count < QUENCH_MAX_COLUMNS)
            words[count] = word;
    if (count < table->least_columns || count > table->most_columns)
        return quench_refuse(error, "", "particle %zu has %d column%s, but %s %d; %s", i + 1, count,
                             count == 1 ? "" : "s", table->demand, table->least_columns,
                             count == 1 ? "check the frame's count, and put spaces between columns"
                                        : table->cure);
    for (int role = 0; role < QUENCH_COLUMN_ROLES; role++) {
        int column = table->column[role];
        row->words[role] = column > 0 && column <= count ? words[column - 1] : NULL;
    }
    return QUENCH_OK;
}

static int take_position(struct row *row, double at[3], struct quench_error *error)
{
    const struct quench_file_frame *frame = row->frame;
    double given[3] = {0};
    for (int k = 0; k < 3; k++) {
        QUENCH_TRY(take(row, QUENCH_COLUMN_X + k, &given[k], error));
        if (row->words[QUENCH_COLUMN_X + k])
            count_digits(&row->digits, row->words[QUENCH_COLUMN_X + k], given[k]);
    }
    for (int k = 0; k < 3; k++) {
        at[k] = row->table->is_scaled[k] ? frame->origin[k] : given[k];
        for (int v = 0; v < 3 && row->table->is_scaled[k]; v++)
            at[k] += given[v] * frame->cell[v][k];
    }
    return QUENCH_OK;
}

static int parse_particle(struct row *row, char *line, size_t i, struct quench_error *error)
{
    struct quench_frame *particles = &row->frame->particles;
    double radius = 0.5, atomic_number = -1;
    QUENCH_TRY(split(row, line, i, error));
    QUENCH_TRY(take_position(row, particles->position[i], error));
    QUENCH_TRY(take(row, QUENCH_COLUMN_RADIUS, &radius, error));
    particles->diameter[i] = 2 * radius;
    QUENCH_TRY(take(row, QUENCH_COLUMN_DIAMETER, &particles->diameter[i], error));
    if (!(particles->diameter[i] > 0))
        return quench_refuse(error, "", "the size of particle %zu must be above 0", i + 1);
    for (int k = 0; k < 4 && particles->orientation; k++)
        QUENCH_TRY(take(row, QUENCH_COLUMN_W + k, &particles->orientation[i][k], error));
    if (row->frame->id)
        QUENCH_TRY(take(row, QUENCH_COLUMN_ID, &row->frame->id[i], error));
    const char *type = row->words[QUENCH_COLUMN_TYPE], *name = row->words[QUENCH_COLUMN_NAME];
    if (!name) {
        QUENCH_TRY(take(row, QUENCH_COLUMN_ATOMIC_NUMBER, &atomic_number, error));
        name = quench_element_symbol(atomic_number);
    }
    particles->species[i] =
        quench_file_types_find(&row->table->types, type ? type : "", name ? name : "");
    return QUENCH_OK;
}

static int make_room(const struct quench_particle_table *table, struct quench_file_frame *frame,
                     size_t count, struct quench_error *error)
{
    QUENCH_TRY(quench_frame_resize(&frame->particles, count, error));
    if (table->column[QUENCH_COLUMN_ID] && !quench_reallocate(&frame->id, count, sizeof *frame->id))
        return quench_out_of_memory(error);
    return table->column[QUENCH_COLUMN_W] ? quench_frame_orient(&frame->particles, error)
                                          : QUENCH_OK;
}

/* Memory grows with the lines that are really there, not with the count that the file claims. */
int quench_particle_table_read(struct quench_particle_table *table, struct quench_frame_text *text,
                               size_t count, struct quench_file_frame *frame,
                               struct quench_error *error)
{
    enum { FIRST_ROOM = 1 << 16 };
    struct row row = {.table = table, .frame = frame};
    size_t heading = text->number - text->is_held;
    for (size_t i = 0; i < count; i++) {
        size_t room = 2 * i + FIRST_ROOM;
        if (i == frame->particles.count)
            QUENCH_TRY(make_room(table, frame, count < room ? count : room, error));
        QUENCH_TRY(quench_text_peek_filled(text, error));
        if (!text->line)
            return quench_refuse(
                error, "",
                "the file ends after %zu of the %zu particles that should follow "
                "line %zu; correct the count, or remove a frame that was cut short",
                i, count, heading);
        QUENCH_TRY(quench_text_take(text, QUENCH_PARTICLE_LINE, error));
        QUENCH_TRY(parse_particle(&row, text->line, i, error));
    }
    frame->particles.rounding = rounding_of(&row);
    frame->source.columns = table->least_columns;
    return QUENCH_OK;
}

struct numbered {
    double id;
    uint32_t line;
};

static int compare_ids(const void *left, const void *right)
{
    const struct numbered *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static int reorder(struct quench_file_frame *frame, const struct numbered *order,
                   const struct quench_frame *from, struct quench_error *error)
{
    struct quench_frame *to = &frame->particles;
    for (size_t i = 0; i < to->count; i++) {
        size_t line = order[i].line;
        if (i > 0 && order[i].id == order[i - 1].id)
            return quench_refuse(error, "",
                                 "the id %.15g is given twice in the frame that ends here; give "
                                 "each particle its own",
                                 order[i].id);
        frame->id[i] = order[i].id;
        frame->particle[line] = (uint32_t)i;
        memcpy(to->position[i], from->position[line], sizeof *to->position);
        to->diameter[i] = from->diameter[line];
        to->species[i] = from->species[line];
        if (to->orientation)
            memcpy(to->orientation[i], from->orientation[line], sizeof *to->orientation);
    }
    return QUENCH_OK;
}

int quench_sort_by_id(struct quench_file_frame *frame, struct quench_error *error)
{
    size_t count = frame->particles.count, rising = 1, zeros = 0;
    if (!frame->id)
        return QUENCH_OK;
    for (size_t i = 0; i < count; i++) {
        rising += i > 0 && frame->id[i] > frame->id[i - 1];
        zeros += frame->id[i] == 0;
    }
    if (zeros == count) { /* LAMMPS with `atom_modify id no` */
        free(frame->id);
        frame->id = NULL;
    }
    if (zeros == count || rising == count)
        return QUENCH_OK;
    struct quench_frame unsorted = {0};
    struct numbered *order = quench_allocate(count, sizeof *order);
    frame->particle = quench_allocate(count, sizeof *frame->particle);
    int status = order && frame->particle ? quench_frame_copy(&unsorted, &frame->particles, error)
                                          : quench_out_of_memory(error);
    if (status == QUENCH_OK) {
        for (size_t i = 0; i < count; i++)
            order[i] = (struct numbered){frame->id[i], (uint32_t)i};
        qsort(order, count, sizeof *order, compare_ids);
        status = reorder(frame, order, &unsorted, error);
    }
    quench_frame_free(&unsorted);
    free(order);
    return status;
}
