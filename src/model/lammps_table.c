#include "model/lammps_table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/text.h"

enum spacing { AS_WRITTEN, EVEN_IN_R, EVEN_IN_SQUARE, BITMAP };
enum { NAME_SIZE = 128 };

struct section {
    char keyword[NAME_SIZE];
    size_t line;
    size_t rows, read; /* N, or 0 before it is known, and how many of those have been seen */
    enum spacing spacing;
    double inner, outer;
};

struct reader {
    struct quench_table_rows *table;
    const char *wanted;
    struct section section, chosen; /* the present one, and that whose rows are kept */
    size_t sections;
    char keywords[200];
};

/* The first line that begins "N 500", if no row precedes it, and it names a spacing or a row of
 * four columns with the index 1 follows. */
bool quench_is_lammps_table(const char *text)
{
    bool follows_count = false;
    for (const char *at = text; *at; at += *at == '\n') {
        char line[256], *cursor = line, *words[4];
        size_t length = strcspn(at, "#\n"), count = 0;
        snprintf(line, sizeof line, "%.*s", (int)(length < 255 ? length : 255), at);
        at += strcspn(at, "\n");
        while (count < 4 && (words[count] = quench_next_word(&cursor)))
            count++;
        double first, second;
        if (count < 2 || !quench_is_table_value(words[1], &second))
            continue;
        if (quench_is_number(words[0], &first))
            return follows_count && count == 4 && first == floor(first) && first <= 1;
        follows_count = strcmp(words[0], "N") == 0;
        if (follows_count && count == 4 && (*words[2] == 'R' || strcmp(words[2], "BITMAP") == 0))
            return true;
    }
    return false;
}

static int parse_pair(char **cursor, const char *after, double *first, double *second,
                      struct quench_error *error)
{
    const char *one = quench_next_word(cursor), *other = quench_next_word(cursor);
    if (!other)
        return quench_refuse(error, "", "%s must be followed by two numbers", after);
    QUENCH_TRY(quench_parse_number(one, first, error));
    return quench_parse_number(other, second, error);
}

static int parse_count(char **cursor, struct section *section, struct quench_error *error)
{
    const char *word = quench_next_word(cursor);
    long long rows = 0;
    if (word)
        QUENCH_TRY(quench_parse_integer(word, &rows, error));
    if (rows < 2 || rows > QUENCH_MOST_ROWS)
        return quench_refuse(error, "", "N must give the number of rows, from 2 to %d",
                             QUENCH_MOST_ROWS);
    section->rows = (size_t)rows;
    return QUENCH_OK;
}

static int parse_parameters(char *line, struct section *section, struct quench_error *error)
{
    static const char *const spacings[] = {"", "R", "RSQ", "BITMAP"};
    for (const char *word; (word = quench_next_word(&line));) {
        enum spacing spacing = BITMAP;
        while (spacing != AS_WRITTEN && strcmp(word, spacings[spacing]) != 0)
            spacing--;
        double unused;
        if (spacing != AS_WRITTEN) {
            section->spacing = spacing;
            QUENCH_TRY(parse_pair(&line, word, &section->inner, &section->outer, error));
            if (section->inner < 0 || section->outer <= section->inner)
                return quench_refuse(error, "", "%s needs an inner and a larger outer distance",
                                     word);
        } else if (strcmp(word, "N") == 0) {
            QUENCH_TRY(parse_count(&line, section, error));
        } else if (strcmp(word, "FPRIME") == 0) { /* it shapes only the spline of the force */
            QUENCH_TRY(parse_pair(&line, word, &unused, &unused, error));
        } else {
            return quench_refuse(
                error, "",
                "'%.40s' is not a parameter of a LAMMPS pair table, which has N, R, RSQ, BITMAP "
                "and FPRIME; tables of bonds and angles are not read",
                word);
        }
    }
    if (section->rows == 0)
        return quench_refuse(error, "", "the parameters of a LAMMPS table must include N");
    return QUENCH_OK;
}

static int begin_section(struct reader *reader, char *line, size_t number,
                         struct quench_error *error)
{
    const char *keyword = quench_next_word(&line), *second = quench_next_word(&line);
    double value;
    if (second && quench_is_number(second, &value) && strcmp(keyword, "N") == 0)
        return quench_refuse(error, "", "a LAMMPS table needs a keyword on the line before this");
    if (second && quench_is_number(second, &value) && quench_is_number(keyword, &value))
        return quench_refuse(error, "",
                             "section %s of the LAMMPS table has more rows than its N = %zu; "
                             "correct N",
                             reader->section.keyword, reader->section.rows);
    reader->section = (struct section){.line = number};
    snprintf(reader->section.keyword, NAME_SIZE, "%s", keyword);
    quench_append(reader->keywords, sizeof reader->keywords, "%s%s", reader->sections++ ? ", " : "",
                  keyword);
    /* Of two sections with one keyword LAMMPS too takes the first. */
    if (!reader->chosen.line && (!*reader->wanted || strcmp(keyword, reader->wanted) == 0))
        reader->chosen.line = number;
    return QUENCH_OK;
}

static int refuse_short(const struct section *section, struct quench_error *error)
{
    return quench_refuse(
        error, "model.file",
        "section %s of the LAMMPS table has %zu whole rows of index, r, energy and "
        "force, but N = %zu; restore the rest, or correct N",
        section->keyword, section->read, section->rows);
}

/* Under R and RSQ, LAMMPS ignores the r of the rows. */
static int parse_row(struct reader *reader, char *line, size_t number, struct quench_error *error)
{
    struct section *section = &reader->section;
    const char *cells[4];
    for (int k = 0; k < 4; k++)
        if (!(cells[k] = quench_next_word(&line)))
            return refuse_short(section, error);
    double share = (double)section->read++ / (double)(section->rows - 1);
    if (section->line != reader->chosen.line)
        return QUENCH_OK;
    reader->chosen = *section;
    struct quench_row row = {.line = number};
    QUENCH_TRY(quench_parse_number(cells[1], &row.r, error));
    QUENCH_TRY(quench_parse_table_value(cells[2], &row.u, error));
    QUENCH_TRY(quench_parse_table_value(cells[3], &row.force, error));
    double inner = section->inner, outer = section->outer;
    if (section->spacing == EVEN_IN_R)
        row.r = inner * (1 - share) + outer * share;
    if (section->spacing == EVEN_IN_SQUARE)
        row.r = sqrt(inner * inner * (1 - share) + outer * outer * share);
    return quench_table_rows_add(reader->table, row, error);
}

static int parse_line(void *context, char *line, size_t number, struct quench_error *error)
{
    struct reader *reader = context;
    struct section *section = &reader->section;
    line[strcspn(line, "#")] = '\0';
    if (!*(line = quench_trim(line)))
        return QUENCH_OK;
    if (section->line && section->rows == 0)
        return parse_parameters(line, section, error);
    if (section->read < section->rows)
        return parse_row(reader, line, number, error);
    return begin_section(reader, line, number, error);
}

static int by_distance(const void *a, const void *b)
{
    double one = ((const struct quench_row *)a)->r, other = ((const struct quench_row *)b)->r;
    return (one > other) - (one < other);
}

/* A bitmap's rows come in the order of the bits of r^2, and miss or pass the cutoff. */
static int unscramble(struct quench_table_rows *table, double cutoff, struct quench_error *error)
{
    qsort(table->rows, table->count, sizeof *table->rows, by_distance);
    while (table->count > 1 && table->rows[table->count - 1].r > cutoff)
        table->count--;
    struct quench_row last = table->rows[table->count - 1];
    if (last.r >= cutoff || !isfinite(last.force))
        return QUENCH_OK;
    last.u -= last.force * (cutoff - last.r);
    last.r = cutoff;
    return quench_table_rows_add(table, last, error);
}

int quench_lammps_table_parse(const char *text, const char *keyword,
                              struct quench_table_rows *table, struct quench_error *error)
{
    struct reader reader = {.table = table, .wanted = keyword};
    QUENCH_TRY(quench_table_visit_lines(table->name, text, parse_line, &reader, error));
    if (reader.section.rows == 0 && reader.sections > 0)
        return quench_refuse(error, "model.file",
                             "%s:%zu: the LAMMPS table ends after the keyword %s; restore its "
                             "section, or remove the line",
                             table->name, reader.section.line, reader.section.keyword);
    if (reader.section.read < reader.section.rows) {
        (void)refuse_short(&reader.section, error);
        return quench_error_prefix(error, "%s:%zu: ", table->name, reader.section.line);
    }
    if (!*keyword && reader.sections > 1)
        return quench_refuse(error, "model.file",
                             "%s is a LAMMPS table of %zu sections; give one as model.section: %s",
                             table->name, reader.sections, reader.keywords);
    if (!reader.chosen.line)
        return quench_refuse(error, "model.section", "%s has no section %.60s; it has %s",
                             table->name, keyword, reader.keywords);
    table->is_lammps = true;
    return reader.chosen.spacing == BITMAP ? unscramble(table, reader.chosen.outer, error)
                                           : QUENCH_OK;
}
