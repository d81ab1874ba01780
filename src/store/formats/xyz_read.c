/* Extended XYZ, plain XYZ and .sph: a count, a second line, and a line for each particle. */
#include "store/formats/text_readers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "store/formats/cell.h"
#include "store/formats/xyz_header.h"

enum { COMMENT_SIZE = 1024, LETTERS = 26 };

/* Some event-driven programs put & before the count. */
static bool read_count(const char *line, double *number)
{
    line += strspn(line, " \t");
    return quench_leading_numbers(line + (*line == '&'), number, 1, &line) == 1 &&
           quench_is_empty_line(line) && *number == floor(*number);
}

bool quench_is_count_line(const char *line)
{
    double number;
    return read_count(line, &number);
}

static bool read_after(const char *comment, const char *key, double numbers[3])
{
    const char *at = strstr(comment, key);
    return at && quench_leading_numbers(at + strlen(key), numbers, 3, &at) == 3;
}

/* Boxes that programs put in the comment: bare sides or vectors, FEASST's number with sides and
 * tilts, and the keys that OVITO knows. */
static bool read_comment_box(const char *comment, struct quench_file_frame *frame)
{
    double n[10], cell[3][3] = {{0}};
    const char *rest;
    int count = quench_leading_numbers(comment, n, 10, &rest);
    count = quench_is_empty_line(rest) ? count : 0;
    if (count == 3 || read_after(comment, "Lxyz=", n) || read_after(comment, "boxsize", n))
        memcpy(cell, (double[9]){n[0], 0, 0, 0, n[1], 0, 0, 0, n[2]}, sizeof cell);
    else if (count == 7)
        memcpy(cell, (double[9]){n[1], 0, 0, n[4], n[2], 0, n[5], n[6], n[3]}, sizeof cell);
    else if (count == 9)
        memcpy(cell, n, sizeof cell);
    else if (!read_after(comment, "cell_vec1", cell[0]) ||
             !read_after(comment, "cell_vec2", cell[1]) ||
             !read_after(comment, "cell_vec3", cell[2]))
        return false;
    struct quench_error unused;
    memcpy(frame->cell, cell, sizeof cell);
    if (quench_cell_check(frame, &unused) != QUENCH_OK) {
        memset(frame->cell, 0, sizeof cell);
        return false;
    }
    frame->is_box_guessed = count > 0;
    return true;
}

/* The place of a type such as a, z or b1 among those that a .sph file can have; or -1. */
static long place_of_letter(const char *word)
{
    size_t digits = strspn(word + (*word != '\0'), "0123456789");
    if (*word < 'a' || *word > 'z' || digits > 2 || !strchr(" \t", word[1 + digits]))
        return -1;
    return *word - 'a' + (digits ? LETTERS * strtol(word + 1, NULL, 10) : 0);
}

static void lay_out_sph(const char *first, struct quench_file_frame *frame,
                        struct quench_particle_table *table)
{
    frame->format = QUENCH_SPH;
    table->column[QUENCH_COLUMN_TYPE] = 1;
    for (int k = 0; k < 3; k++)
        table->column[QUENCH_COLUMN_X + k] = 2 + k;
    table->column[QUENCH_COLUMN_RADIUS] = table->least_columns = 5;
    table->demand = "a .sph file needs";
    table->cure = "write a type letter, x, y, z and the radius";
    if (place_of_letter(first + strspn(first, " \t")) < 0)
        quench_file_frame_note(
            frame,
            "the fifth column is taken for a radius, as in a .sph file; if it is not a radius, "
            "name the columns in the second line, as in Properties=species:S:1:pos:R:3:charge:R:1");
}

/* A name and a position, or a position alone. */
static void lay_out_plain(int columns, struct quench_file_frame *frame,
                          struct quench_particle_table *table)
{
    int first = frame->source.position_column = columns == 3 ? 1 : 2;
    table->column[QUENCH_COLUMN_NAME] = first - 1;
    for (int k = 0; k < 3; k++)
        table->column[QUENCH_COLUMN_X + k] = first + k;
    table->least_columns = columns > 4 && columns <= QUENCH_MAX_COLUMNS ? columns : first + 2;
    table->most_columns = columns == 3 ? 3 : table->most_columns;
    table->demand = "this XYZ frame has";
    table->cure = "write a name, x, y and z on each line";
    if (columns > 4)
        quench_file_frame_note(frame, "the columns after z are not used, so every diameter is 1; "
                                      "to use sizes, put Properties=species:S:1:pos:R:3:radius:R:1 "
                                      "in the second line");
}

/* The line last looked at is the first particle's, and tells the two layouts apart. */
static int lay_out(struct quench_frame_text *text, char *comment, size_t comment_line,
                   struct quench_file_frame *frame, struct quench_particle_table *table,
                   struct quench_error *error)
{
    const char *first = text->line ? text->line : "";
    int columns = quench_count_words(first), words = quench_count_words(comment);
    bool is_lettered = place_of_letter(first + strspn(first, " \t")) >= 0;
    bool has_box = read_comment_box(comment, frame);
    table->most_columns = QUENCH_MAX_LINE;
    if (columns >= 5 && has_box && frame->is_box_guessed && words != 7) {
        frame->is_box_guessed = false;
        lay_out_sph(first, frame, table);
        return QUENCH_OK;
    }
    char lead = comment[strspn(comment, " \t")];
    if (columns >= 5 && is_lettered && !has_box && lead && strchr("0123456789+-.", lead)) {
        text->number = comment_line;
        QUENCH_TRY(quench_box_parse(comment, frame, error));
    }
    for (int k = 0; k < 3; k++)
        frame->is_open[k] = !has_box;
    lay_out_plain(columns, frame, table);
    return QUENCH_OK;
}

static bool is_bare_box(const char *line)
{
    double numbers[9];
    int count = quench_leading_numbers(line, numbers, 9, &line);
    return (count == 3 || count == 9) && quench_is_empty_line(line);
}

/* An empty second line is plain XYZ's comment, unless the next filled one has keys or a box. */
static int read_second_line(struct quench_frame_text *text, struct quench_file_frame *frame,
                            struct quench_particle_table *table, struct quench_error *error)
{
    char comment[COMMENT_SIZE] = "";
    size_t skipped = 0;
    for (;; skipped++) {
        QUENCH_TRY(quench_text_peek(text, error));
        if (!text->line)
            return quench_refuse(error, "",
                                 "the file ends before the frame's particles; it may have been cut "
                                 "short");
        if (quench_has_xyz_keys(text->line))
            return quench_xyz_header_read(text, frame, table, error);
        if (!quench_is_empty_line(text->line))
            break;
        if (skipped == 0)
            snprintf(comment, sizeof comment, "%s", text->line);
        QUENCH_TRY(quench_text_take(text, QUENCH_EMPTY_LINE, error));
    }
    size_t comment_line = text->number;
    if (skipped == 0 || is_bare_box(text->line)) {
        snprintf(comment, sizeof comment, "%s", text->line);
        QUENCH_TRY(quench_text_take(text, QUENCH_COLUMNS_LINE, error));
        QUENCH_TRY(quench_text_peek_filled(text, error));
        if (skipped > 0 && (!text->line || quench_count_words(text->line) < 4))
            return quench_refuse(error, "",
                                 "line %zu could be a box or a particle; put a name before each "
                                 "position, or a comment in the frame's second line",
                                 comment_line);
    }
    return lay_out(text, comment, comment_line, frame, table, error);
}

/* "# species A B" names the letters a, b and so on. */
static void name_letters(char *names, struct quench_file_types *types)
{
    char *name;
    for (long place = 0; (name = quench_next_word(&names)); place++)
        for (size_t t = 0; t < types->count; t++)
            if (place_of_letter(types->list[t].type) == place)
                snprintf(types->list[t].name, sizeof types->list[t].name, "%s", name);
}

/* ASE and Open Babel can put the cell after the particles, as VEC1 or Vector1 and so on. */
static int read_trailer(struct quench_frame_text *text, struct quench_file_frame *frame,
                        struct quench_file_types *types, struct quench_error *error)
{
    for (;;) {
        QUENCH_TRY(quench_text_peek(text, error));
        char *line = text->line ? text->line + strspn(text->line, " \t") : NULL;
        if (!line)
            break;
        size_t length = !strncmp(line, "VEC", 3) ? 3 : !strncmp(line, "Vector", 6) ? 6 : 0;
        bool is_vector = length && line[length] >= '1' && line[length] <= '3';
        if (!is_vector && !quench_is_empty_line(line) && strncmp(line, "Offset", 6) != 0)
            break;
        QUENCH_TRY(quench_text_take(text, QUENCH_EMPTY_LINE, error));
        const char *rest;
        int axis = is_vector ? line[length] - '1' : 0;
        if (is_vector && quench_leading_numbers(line + length + 1, frame->cell[axis], 3, &rest) < 3)
            return quench_refuse(error, "", "a cell vector needs three numbers");
        frame->is_open[axis] &= !is_vector;
        if (frame->format == QUENCH_SPH && strncmp(line, "# species ", 10) == 0)
            name_letters(line + 10, types);
        if (frame->format == QUENCH_SPH && strncmp(line, "# time ", 7) == 0)
            frame->has_time = quench_leading_numbers(line + 7, &frame->time, 1, &rest) == 1;
    }
    return quench_cell_check(frame, error);
}

int quench_xyz_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                    struct quench_error *error)
{
    struct quench_particle_table table = {0};
    double number;
    size_t count;
    if (!read_count(text->line, &number))
        return quench_refuse(error, "",
                             "a frame must begin with its number of particles, not '%.40s'; check "
                             "that the frame before has the right count",
                             quench_trim(text->line));
    QUENCH_TRY(quench_check_particle_count(number, &count, error));
    QUENCH_TRY(quench_text_take(text, QUENCH_OTHER_LINE, error));
    frame->format = QUENCH_XYZ;
    frame->source.is_extended = false;
    QUENCH_TRY(read_second_line(text, frame, &table, error));
    QUENCH_TRY(quench_particle_table_read(&table, text, count, frame, error));
    if (frame->is_open[0] || !frame->source.is_extended)
        QUENCH_TRY(read_trailer(text, frame, &table.types, error));
    return quench_species_assign(&table.types, frame, error);
}
