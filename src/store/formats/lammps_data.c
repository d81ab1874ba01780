/* Reading a LAMMPS data file: a header of counts and bounds, then sections in any order. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
#include "store/formats/cell.h"
#include "store/formats/text_readers.h"

/* The columns of the Atoms section, from 1, as the manual of read_data lists them. */
static const struct style {
    const char *name;
    int columns, type, x, diameter;
} styles[] = {
    {"atomic", 5, 2, 3, 0},     {"charge", 6, 2, 4, 0},    {"molecular", 6, 3, 4, 0},
    {"full", 7, 3, 5, 0},       {"sphere", 7, 2, 5, 3}, /* the ones up to here may go unnamed */
    {"bond", 6, 3, 4, 0},       {"angle", 6, 3, 4, 0},     {"granular", 7, 2, 5, 3},
    {"bpm/sphere", 8, 3, 6, 4}, {"ellipsoid", 7, 2, 5, 0}, {"dipole", 9, 2, 4, 0},
    {"body", 7, 2, 5, 0},       {"peri", 7, 2, 5, 0},      {"line", 8, 3, 6, 0},
    {"tri", 8, 3, 6, 0},        {"spin", 9, 2, 3, 0},      {"dpd", 6, 2, 4, 0},
    {"mdpd", 6, 2, 4, 0},       {"edpd", 7, 2, 5, 0},      {"electron", 8, 2, 6, 0},
    {"sph", 8, 2, 6, 0},        {"amoeba", 7, 3, 5, 0},    {"hybrid", 5, 2, 3, 0},
};

enum { USUAL_STYLES = 5, IMAGE_FLAGS = 3 };

struct data {
    struct quench_frame_text *text;
    struct quench_file_frame *frame;
    double atoms, types, bonds;
    bool has_side[3], has_masses;
    struct quench_file_types labels;
    struct quench_particle_table table;
};

/* The words before any comment, with single spaces between. */
static void tidy(const char *line, char words[QUENCH_SPECIES_NAME_SIZE])
{
    *words = '\0';
    for (int k = 0; k < 8 && !quench_is_empty_line(line); k++) {
        line += strspn(line, " \t");
        int length = (int)strcspn(line, " \t#");
        quench_append(words, QUENCH_SPECIES_NAME_SIZE, "%s%.*s", k ? " " : "", length, line);
        line += length;
    }
}

bool quench_is_data_line(const char *line)
{
    static const char *const keywords[] = {"atoms",      "atom types", "bonds",
                                           "bond types", "angles",     "ellipsoids",
                                           "xlo xhi",    "avec",       NULL};
    char words[QUENCH_SPECIES_NAME_SIZE];
    double numbers[3];
    int count = quench_leading_numbers(line, numbers, 3, &line);
    tidy(line, words);
    return count > 0 && quench_is_among(words, keywords);
}

static int read_header_line(struct data *data, const char *line, struct quench_error *error)
{
    static const char *const sides[] = {"xlo xhi", "ylo yhi", "zlo zhi"};
    static const char *const vectors[] = {"avec", "bvec", "cvec"};
    struct quench_file_frame *frame = data->frame;
    char words[QUENCH_SPECIES_NAME_SIZE];
    double n[3];
    int count = quench_leading_numbers(line, n, 3, &line);
    tidy(line, words);
    if (count == 0 || *words < 'a' || *words > 'z')
        return quench_refuse(error, "",
                             "'%.40s' does not fit a LAMMPS data file's header; write numbers with "
                             "decimal points, then a keyword, as in `0 8.5 xlo xhi`",
                             data->text->line);
    data->atoms = count == 1 && !strcmp(words, "atoms") ? n[0] : data->atoms;
    data->types = count == 1 && !strcmp(words, "atom types") ? n[0] : data->types;
    data->bonds = count == 1 && !strcmp(words, "bonds") ? n[0] : data->bonds;
    for (int k = 0; k < 3; k++) {
        if (count == 2 && strcmp(words, sides[k]) == 0) {
            frame->origin[k] = n[0];
            frame->cell[k][k] = n[1] - n[0];
            data->has_side[k] = true;
        } else if (count == 3 && strcmp(words, vectors[k]) == 0) {
            memcpy(frame->cell[k], n, sizeof n);
            data->has_side[k] = true;
        } else if (count == 3 && strcmp(words, "xy xz yz") == 0) {
            frame->cell[k ? 2 : 1][k / 2] = n[k];
        } else if (count == 3 && strcmp(words, "abc origin") == 0) {
            frame->origin[k] = n[k];
        }
    }
    return QUENCH_OK;
}

/* The next line of the header or of a section, or NULL at a section's name or the end. Those names
 * are all that has no number in its first two words. Quench names types in comments of their own,
 * as "# type 1 A", since older versions of LAMMPS know no labels. */
static int next_entry(struct data *data, char **line, struct quench_error *error)
{
    struct quench_frame_text *text = data->text;
    for (*line = NULL;;) {
        QUENCH_TRY(quench_text_peek(text, error));
        if (!text->line)
            return QUENCH_OK;
        if (!quench_is_empty_line(text->line))
            break;
        QUENCH_TRY(quench_text_take(text, QUENCH_EMPTY_LINE, error));
        char *cursor = strncmp(text->line, "# type ", 7) == 0 ? text->line + 7 : NULL;
        if (cursor && quench_count_words(cursor) == 2) {
            const char *type = quench_next_word(&cursor);
            quench_file_types_find(&data->labels, type, quench_next_word(&cursor));
        }
    }
    const char *first = text->line + strspn(text->line, " \t"), *rest;
    double number;
    if (*first >= 'A' && *first <= 'z' &&
        !quench_leading_numbers(first + strcspn(first, " \t#"), &number, 1, &rest))
        return QUENCH_OK;
    *line = text->line;
    return quench_text_take(text, QUENCH_OTHER_LINE, error);
}

static int read_header(struct data *data, struct quench_error *error)
{
    struct quench_file_frame *frame = data->frame;
    for (;;) {
        char *line;
        QUENCH_TRY(next_entry(data, &line, error));
        if (!line)
            break;
        QUENCH_TRY(read_header_line(data, line, error));
    }
    for (int k = 0; k < 2; k++)
        if (!data->has_side[k])
            return quench_refuse(error, "",
                                 "the header of this LAMMPS data file has no box; add a line such "
                                 "as `0 10 %clo %chi`",
                                 'x' + k, 'x' + k);
    if (!data->has_side[2]) { /* LAMMPS's default, which two-dimensional files rely on */
        frame->origin[2] = -0.5;
        frame->cell[2][2] = 1;
    }
    return quench_cell_check(frame, error);
}

static bool fits(const struct data *data, const struct style *style, const char *line)
{
    int columns = quench_count_words(line);
    if (columns != style->columns && columns != style->columns + IMAGE_FLAGS)
        return false;
    double n[4];
    const char *word;
    if (style->columns == 5)
        return true;
    if (quench_leading_numbers(line, n, 4, &word) < 4)
        return false;
    quench_leading_numbers(line, n, style->type - 1, &word);
    double type = n[style->type - 1];
    bool is_type = strchr(" \t", word[strspn(word, "0123456789")]) && type >= 1 &&
                   (type <= data->types || data->types == 0);
    if (style->diameter && (data->has_masses || n[2] <= 0 || n[3] <= 0))
        return false;
    return is_type && (style->type == 3 || data->bonds == 0);
}

static int guess_style(struct data *data, const struct style **style, struct quench_error *error)
{
    const char *line = data->text->line ? data->text->line : "";
    char names[64] = "", note[160];
    int count = 0;
    for (int s = 0; s < USUAL_STYLES; s++)
        if (fits(data, &styles[s], line)) {
            *style = &styles[s];
            quench_append(names, sizeof names, "%s%s", count++ ? " or " : "", styles[s].name);
        }
    if (count != 1)
        return quench_refuse(
            error, "",
            "this LAMMPS data file does not name its atom style, %s%s; name it "
            "after the section's heading, as in `Atoms # sphere`",
            count ? "which could be " : "and this line fits none of the usual ones", names);
    snprintf(note, sizeof note,
             "the atom style is taken for %s; if it is another, write `Atoms # STYLE`", names);
    if (*style != styles)
        quench_file_frame_note(data->frame, note);
    return QUENCH_OK;
}

/* Accelerated styles have suffixes, as in atomic/kk. */
static const struct style *find_style(const char *comment)
{
    for (size_t s = 0; s < sizeof styles / sizeof *styles; s++) {
        size_t length = strlen(styles[s].name);
        if (strncmp(comment, styles[s].name, length) == 0 && strchr(" /", comment[length]))
            return &styles[s];
    }
    return NULL;
}

static int read_atoms(struct data *data, const char *comment, struct quench_error *error)
{
    struct quench_particle_table *table = &data->table;
    const struct style *style = find_style(comment);
    size_t count;
    if (data->frame->particles.count > 0)
        return quench_refuse(error, "", "this is a second Atoms section; a data file holds one");
    QUENCH_TRY(quench_check_particle_count(data->atoms, &count, error));
    QUENCH_TRY(quench_text_peek_filled(data->text, error));
    if (!style)
        QUENCH_TRY(guess_style(data, &style, error));
    table->column[QUENCH_COLUMN_ID] = 1;
    table->column[QUENCH_COLUMN_TYPE] = style->type;
    table->column[QUENCH_COLUMN_DIAMETER] = style->diameter;
    for (int k = 0; k < 3; k++)
        table->column[QUENCH_COLUMN_X + k] = style->x + k;
    table->least_columns = style->columns;
    table->most_columns = style->columns + IMAGE_FLAGS;
    table->demand = "its atom style has";
    table->cure = "check the style after `Atoms #`, and the number of atoms";
    int columns = data->text->line ? quench_count_words(data->text->line) : 0;
    if (strcmp(style->name, "hybrid") == 0) {
        table->most_columns = QUENCH_MAX_COLUMNS;
        if (strncmp(comment, "hybrid sphere", 13) == 0)
            table->least_columns = table->column[QUENCH_COLUMN_DIAMETER] = 6;
        else
            quench_file_frame_note(data->frame, "a hybrid style's sizes are read only if its first "
                                                "part has them, as in `Atoms # hybrid sphere`");
    } else if (columns < table->most_columns) { /* all lines have image flags, or none */
        table->most_columns = table->least_columns;
    }
    QUENCH_TRY(quench_particle_table_read(table, data->text, count, data->frame, error));
    return quench_sort_by_id(data->frame, error);
}

static int compare_numbers(const void *left, const void *right)
{
    const double *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

/* An id, three diameters and a quaternion. Its size is that of the sphere of equal volume. */
static int read_ellipsoid(struct quench_file_frame *frame, const char *line,
                          struct quench_error *error)
{
    struct quench_frame *particles = &frame->particles;
    double n[8];
    const double *id = quench_leading_numbers(line, n, 8, &line) == 8 && frame->id
                           ? bsearch(n, frame->id, particles->count, sizeof *n, compare_numbers)
                           : NULL;
    if (!id || !(fmin(n[1], fmin(n[2], n[3])) > 1 / QUENCH_MAX_COORDINATE) ||
        n[1] + n[2] + n[3] > QUENCH_MAX_COORDINATE)
        return quench_refuse(error, "",
                             "an ellipsoid needs the id of an atom above, three diameters and a "
                             "quaternion");
    QUENCH_TRY(quench_frame_orient(particles, error));
    bool is_round = n[1] == n[2] && n[1] == n[3];
    particles->diameter[id - frame->id] = is_round ? n[1] : cbrt(n[1] * n[2] * n[3]);
    memcpy(particles->orientation[id - frame->id], n + 4, sizeof *particles->orientation);
    if (!is_round && !strstr(frame->note, "ellipsoids"))
        quench_file_frame_note(frame, "ellipsoids are taken for spheres of the same volume");
    return QUENCH_OK;
}

/* A label follows its type. By custom, a single word in a mass's comment is the type's name. */
static void read_label(struct data *data, char *line, bool is_mass)
{
    char *hash = strchr(line, '#'), *cursor = line, *name = hash ? hash + 1 : NULL;
    if (hash)
        *hash = '\0';
    const char *type = quench_next_word(&cursor);
    name = is_mass ? name : cursor;
    if (type && name && quench_count_words(name) == 1)
        quench_file_types_find(&data->labels, type, quench_next_word(&name));
}

static int read_section(struct data *data, struct quench_error *error)
{
    char name[QUENCH_SPECIES_NAME_SIZE], comment[QUENCH_SPECIES_NAME_SIZE];
    const char *hash = strchr(data->text->line, '#');
    tidy(data->text->line, name);
    tidy(hash ? hash + 1 : "", comment);
    QUENCH_TRY(quench_text_take(data->text, QUENCH_OTHER_LINE, error));
    bool is_atoms = !strcmp(name, "Atoms"), is_masses = !strcmp(name, "Masses");
    data->has_masses |= is_masses;
    if (is_atoms)
        QUENCH_TRY(read_atoms(data, comment, error));
    for (;;) {
        char *line;
        QUENCH_TRY(next_entry(data, &line, error));
        if (!line)
            return QUENCH_OK;
        if (is_atoms)
            return quench_refuse(error, "",
                                 "there are more atoms than the header's %.0f; correct that number",
                                 data->atoms);
        if (strcmp(name, "Ellipsoids") == 0)
            QUENCH_TRY(read_ellipsoid(data->frame, line, error));
        else if (is_masses || strcmp(name, "Atom Type Labels") == 0)
            read_label(data, line, is_masses);
    }
}

int quench_lammps_data_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                            struct quench_error *error)
{
    struct data data = {.text = text, .frame = frame};
    struct quench_file_types *types = &data.table.types;
    frame->format = QUENCH_LAMMPS_DATA;
    QUENCH_TRY(read_header(&data, error));
    while (text->line)
        QUENCH_TRY(read_section(&data, error));
    if (frame->particles.count == 0)
        return quench_refuse(error, "", "this LAMMPS data file has no Atoms section");
    for (size_t t = 0; t < types->count; t++)
        for (size_t l = data.labels.count; l-- > 0;)
            if (strcmp(data.labels.list[l].type, types->list[t].type) == 0)
                memcpy(types->list[t].name, data.labels.list[l].name, sizeof types->list[t].name);
    return quench_species_assign(types, frame, error);
}
