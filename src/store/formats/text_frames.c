/* Extended XYZ and .sph. Both have a count, a line with the box, and a line for each particle. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "store/formats/frame_formats.h"

enum { FIRST_ROOM = 1 << 16, TYPE_SIZE = 32 };

static const struct quench_columns sph_columns = {.count = 5,
                                                  .first = {[QUENCH_TYPE] = 0,
                                                            [QUENCH_POSITION] = 1,
                                                            [QUENCH_RADIUS] = 4,
                                                            [QUENCH_DIAMETER] = -1,
                                                            [QUENCH_QUATERNION] = -1,
                                                            [QUENCH_ORIENTATION] = -1},
                                                  .allows_more = true};

struct parse {
    struct quench_lines *lines;
    struct quench_frame *frame;
    struct quench_columns columns;
    char *words[QUENCH_MAX_COLUMNS]; /* of the current line */
    char lowest_type[TYPE_SIZE];
    size_t lowest_since; /* the first particle of that type */
};

static bool is_empty(const char *line)
{
    line += strspn(line, " \t");
    return *line == '\0' || *line == '#';
}

/* Passes over blank lines and comments. */
static int next_line(struct quench_lines *lines, char **line, struct quench_error *error)
{
    do
        QUENCH_TRY(quench_lines_next(lines, line, error));
    while (*line && is_empty(*line));
    return QUENCH_OK;
}

/* Some event-driven programs put & before the count. */
static int parse_count(char *line, size_t *count, struct quench_error *error)
{
    line[strcspn(line, "#")] = '\0';
    line = quench_trim(line);
    double number;
    if (!quench_is_number(quench_trim(line + (*line == '&')), &number) || number != floor(number))
        return quench_refuse(error, "",
                             "a frame must begin with its number of particles, not '%.40s'; check "
                             "that this is extended XYZ, .sph or GSD, and that any frame before "
                             "has the right count",
                             line);
    if (number < 1 || number > QUENCH_MAX_FRAME_PARTICLES)
        return quench_refuse(error, "", "a frame can hold from 1 to %d particles, not %.15g",
                             QUENCH_MAX_FRAME_PARTICLES, number);
    *count = (size_t)number;
    return QUENCH_OK;
}

static bool has_xyz_keys(const char *line)
{
    return strchr(line, '=') && (strcasestr(line, "lattice") || strcasestr(line, "properties") ||
                                 strcasestr(line, "pbc"));
}

static int parse_box_line(struct parse *parse, char *line, struct quench_frame_traits *traits,
                          struct quench_error *error)
{
    double *box = parse->frame->box;
    line = quench_trim(line);
    if (has_xyz_keys(line) || !strchr("0123456789+-.", *line)) {
        QUENCH_TRY(quench_xyz_header_parse(line, box, traits, &parse->columns, error));
    } else {
        parse->columns = sph_columns;
        QUENCH_TRY(quench_box_parse(line, box, error));
    }
    for (int k = 0; k < 3; k++)
        if (!traits->is_open[k] && !(box[k] > 0 && box[k] <= QUENCH_MAX_COORDINATE))
            return quench_refuse(error, "",
                                 "the box side along %c is %g; it must be above 0 and at most %g",
                                 'x' + k, box[k], QUENCH_MAX_COORDINATE);
    return QUENCH_OK;
}

static int read_box(struct parse *parse, struct quench_frame_traits *traits,
                    struct quench_error *error)
{
    char *line;
    do
        QUENCH_TRY(quench_lines_next(parse->lines, &line, error));
    while (line && is_empty(line) && !has_xyz_keys(line));
    int status = line ? parse_box_line(parse, line, traits, error)
                      : quench_refuse(error, "",
                                      "the file ends before the frame's box; it may "
                                      "have been cut short");
    return status == QUENCH_OK ? status : quench_lines_blame(parse->lines, error);
}

/* Leaves `numbers` alone if the role has no column. */
static int take(const struct parse *parse, enum quench_column_role role, int count, double *numbers,
                struct quench_error *error)
{
    int first = parse->columns.first[role];
    for (int k = 0; first >= 0 && k < count; k++) {
        if (quench_parse_number(parse->words[first + k], &numbers[k], error) != QUENCH_OK)
            return quench_error_prefix(error, "in column %d, ", first + k + 1);
        if (fabs(numbers[k]) > QUENCH_MAX_COORDINATE)
            return quench_refuse(error, "", "%g in column %d is beyond the limit of %g", numbers[k],
                                 first + k + 1, QUENCH_MAX_COORDINATE);
    }
    return QUENCH_OK;
}

static int take_orientation(const struct parse *parse, double quaternion[4],
                            struct quench_error *error)
{
    double xyzw[4] = {0, 0, 0, 1};
    QUENCH_TRY(take(parse, QUENCH_ORIENTATION, 4, xyzw, error));
    for (int k = 0; k < 4; k++)
        quaternion[k] = xyzw[(k + 3) % 4];
    QUENCH_TRY(take(parse, QUENCH_QUATERNION, 4, quaternion, error));
    if (!quench_quaternion_normalise(quaternion))
        return quench_refuse(error, "", "the orientation is no quaternion of length 1");
    return QUENCH_OK;
}

/* The lowest type (1 before 2 before 10, a before b) is species 0. */
static void take_type(struct parse *parse, size_t i)
{
    int column = parse->columns.first[QUENCH_TYPE];
    const char *type = column < 0 ? NULL : parse->words[column];
    char name[TYPE_SIZE] = "";
    if (type)
        memcpy(name, type, strnlen(type, sizeof name - 1));
    int order = i == 0 ? -1 : strverscmp(name, parse->lowest_type);
    if (order < 0) {
        memset(parse->frame->species + parse->lowest_since, 1, i - parse->lowest_since);
        memcpy(parse->lowest_type, name, sizeof name);
        parse->lowest_since = i;
    }
    parse->frame->species[i] = order > 0;
}

static int parse_particle(struct parse *parse, char *line, size_t i, struct quench_error *error)
{
    const struct quench_columns *columns = &parse->columns;
    struct quench_frame *frame = parse->frame;
    int count = 0;
    for (char *word; (word = quench_next_word(&line)) && *word != '#'; count++)
        if (count < columns->count)
            parse->words[count] = word;
    if (count < columns->count || (count > columns->count && !columns->allows_more))
        return quench_refuse(error, "", "particle %zu has %d column%s, but %s %d; %s", i + 1, count,
                             count == 1 ? "" : "s",
                             columns->allows_more ? "a .sph file needs" : "Properties names",
                             columns->count,
                             count == 1 ? "check the frame's count, and put spaces between columns"
                             : columns->allows_more ? "write a type letter, x, y, z and the radius"
                                                    : "make the line and Properties agree");
    double radius = 0.5;
    QUENCH_TRY(take(parse, QUENCH_POSITION, 3, frame->position[i], error));
    QUENCH_TRY(take(parse, QUENCH_RADIUS, 1, &radius, error));
    frame->diameter[i] = 2 * radius;
    QUENCH_TRY(take(parse, QUENCH_DIAMETER, 1, &frame->diameter[i], error));
    if (!(frame->diameter[i] > 0))
        return quench_refuse(error, "", "the size of particle %zu must be above 0", i + 1);
    take_type(parse, i);
    return frame->orientation ? take_orientation(parse, frame->orientation[i], error) : QUENCH_OK;
}

/* Memory grows with the lines that are really there, not with the count that the file claims. */
static int read_particles(struct parse *parse, size_t count, struct quench_error *error)
{
    struct quench_frame *frame = parse->frame;
    size_t box_line = quench_lines_number(parse->lines);
    free(frame->orientation);
    frame->orientation = NULL;
    QUENCH_TRY(quench_frame_resize(frame, count < FIRST_ROOM ? count : FIRST_ROOM, error));
    if (parse->columns.first[QUENCH_QUATERNION] >= 0 ||
        parse->columns.first[QUENCH_ORIENTATION] >= 0)
        QUENCH_TRY(quench_frame_orient(frame, error));
    for (size_t i = 0; i < count; i++) {
        if (i == frame->count)
            QUENCH_TRY(quench_frame_resize(frame, count < 2 * i ? count : 2 * i, error));
        char *line;
        QUENCH_TRY(next_line(parse->lines, &line, error));
        int status = line ? parse_particle(parse, line, i, error)
                          : quench_refuse(error, "",
                                          "the file ends after %zu of the %zu particles that "
                                          "should follow line %zu; correct the count, or remove a "
                                          "frame that was cut short",
                                          i, count, box_line);
        if (status != QUENCH_OK)
            return quench_lines_blame(parse->lines, error);
    }
    return QUENCH_OK;
}

int quench_text_frame_read(struct quench_lines *lines, struct quench_frame *frame,
                           struct quench_frame_traits *traits, bool *found,
                           struct quench_error *error)
{
    struct parse parse = {.lines = lines, .frame = frame};
    char *line;
    size_t count;
    QUENCH_TRY(next_line(lines, &line, error));
    if (!line)
        return QUENCH_OK;
    if (parse_count(line, &count, error) != QUENCH_OK)
        return quench_lines_blame(lines, error);
    QUENCH_TRY(read_box(&parse, traits, error));
    QUENCH_TRY(read_particles(&parse, count, error));
    *found = true;
    return QUENCH_OK;
}
