#include "store/formats/xyz_header.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/error.h"
#include "store/formats/cell.h"

enum key { LATTICE, PROPERTIES, PBC, ORIGIN, CELL_ORIGIN, TIME, KEY_COUNT };

static const char *const key_names[KEY_COUNT] = {"Lattice", "Properties",  "pbc",
                                                 "Origin",  "cell_origin", "Time"};

bool quench_has_xyz_keys(const char *line)
{
    for (int key = LATTICE; key <= PBC; key++)
        for (const char *at = line; (at = strcasestr(at, key_names[key]));) {
            at += strlen(key_names[key]);
            if (at[strspn(at, "\" \t")] == '=')
                return true;
        }
    return false;
}

/* Editors turn quotation marks into typographic ones, three bytes each. */
static void straighten_quotes(char *line)
{
    char *to = line;
    for (const char *from = line; *from; to++) {
        bool is_quote =
            strncmp(from, "\xE2\x80", 2) == 0 && ((unsigned char)from[2] & 0xF8) == 0x98;
        if (is_quote)
            *to = (unsigned char)from[2] >= 0x9C ? '"' : '\'';
        else
            *to = *from;
        from += is_quote ? 3 : 1;
    }
    *to = '\0';
}

static bool is_key(const char *text)
{
    size_t length = strcspn(text, " \t=\"'[{");
    return length > 0 && text[length + strspn(text + length, " \t")] == '=';
}

/* Cuts out a value that is quoted, bracketed or one word, and moves the cursor past it. */
static char *cut_value(char **cursor)
{
    char *value = *cursor + strspn(*cursor, " \t"), *end;
    if (value > *cursor && is_key(value)) { /* so this key's value is empty */
        end = value = *cursor;
    } else if (*value == '"' || *value == '\'') {
        char quote = *value++;
        for (end = value; *end && *end != quote; end++)
            end += *end == '\\' && end[1];
    } else if (*value == '[' || *value == '{') {
        int depth = 1;
        for (end = ++value; *end; end++) {
            depth += (*end == '[' || *end == '{') - (*end == ']' || *end == '}');
            if (depth == 0)
                break;
            if (strchr("[]{},", *end))
                *end = ' ';
        }
    } else {
        end = value + strcspn(value, " \t");
    }
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return value;
}

static int find_keys(char *line, char *values[KEY_COUNT], struct quench_error *error)
{
    for (char *equals; (equals = strchr(line, '='));) {
        *equals = '\0';
        const char *key = "";
        for (char *word; (word = quench_next_word(&line));)
            key = word + strspn(word, "#\"");
        size_t length = strcspn(key, "\"");
        line = equals + 1;
        char *value = cut_value(&line);
        for (int k = 0; k < KEY_COUNT; k++) {
            if (length != strlen(key_names[k]) || strncasecmp(key, key_names[k], length) != 0)
                continue;
            if (values[k] && k <= PBC)
                return quench_refuse(error, "", "%s is given twice; keep one", key_names[k]);
            values[k] = value;
        }
    }
    return QUENCH_OK;
}

int quench_box_parse(char *text, struct quench_file_frame *frame, struct quench_error *error)
{
    double numbers[9];
    int count = 0;
    for (char *word; (word = quench_next_word(&text)) && *word != '#'; count++)
        if (count < 9 && quench_parse_number(word, &numbers[count], error) != QUENCH_OK)
            return quench_error_prefix(error, "in the box, ");
    if (count != 3 && count != 9)
        return quench_refuse(
            error, "", "the box has %d numbers; it needs Lx Ly Lz or Lx 0 0 0 Ly 0 0 0 Lz", count);
    for (int k = 0; k < count; k++)
        frame->cell[count == 3 ? k : k / 3][k % 3] = numbers[k];
    return quench_cell_check(frame, error);
}

static int parse_pbc(char *text, bool is_open[3], struct quench_error *error)
{
    int count = 0;
    bool is_valid = true;
    quench_blank_out(text, ",");
    for (char *word; is_valid && (word = quench_next_word(&text)); count++) {
        bool yes = !strcasecmp(word, "T") || !strcasecmp(word, "true") || !strcmp(word, "1");
        bool no = !strcasecmp(word, "F") || !strcasecmp(word, "false") || !strcmp(word, "0");
        is_valid = count < 3 && (yes || no);
        for (int k = count; k < 3; k++)
            is_open[k] = no;
    }
    if (!is_valid || (count != 1 && count != 3))
        return quench_refuse(error, "", "pbc needs T or F for each axis, as in pbc=\"T T T\"");
    return QUENCH_OK;
}

/* Of several columns for one role, the one named first here counts. */
static const struct {
    const char *name;
    enum quench_column_role role;
    int width;
    bool is_needed; /* else a column of another width is something else, and is passed over */
} known[] = {
    {"pos", QUENCH_COLUMN_X, 3, true},
    {"position", QUENCH_COLUMN_X, 3, true},
    {"positions", QUENCH_COLUMN_X, 3, true},
    {"radius", QUENCH_COLUMN_RADIUS, 1, true},
    {"radii", QUENCH_COLUMN_RADIUS, 1, true},
    {"diameter", QUENCH_COLUMN_DIAMETER, 1, true},
    {"diameters", QUENCH_COLUMN_DIAMETER, 1, true},
    {"type", QUENCH_COLUMN_TYPE, 1, false},
    {"atom_types", QUENCH_COLUMN_TYPE, 1, false},
    {"element", QUENCH_COLUMN_NAME, 1, false},
    {"species", QUENCH_COLUMN_NAME, 1, false},
    {"Z", QUENCH_COLUMN_ATOMIC_NUMBER, 1, false},
    {"quaternion", QUENCH_COLUMN_W, 4, false},
    {"quaternions", QUENCH_COLUMN_W, 4, false},
    {"orientation", QUENCH_COLUMN_W, 4, false}, /* x y z w, as OVITO has it */
};

static int add_property(struct quench_particle_table *table, const char *name, int width,
                        size_t rank[QUENCH_COLUMN_ROLES], struct quench_error *error)
{
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        enum quench_column_role role = known[k].role;
        if (strcasecmp(name, known[k].name) != 0 || (table->column[role] && rank[role] < k))
            continue;
        if (width != known[k].width && known[k].is_needed)
            return quench_refuse(error, "", "Properties gives %s %d columns, but it needs %d",
                                 known[k].name, width, known[k].width);
        if (width != known[k].width)
            continue;
        int shift = strcmp(known[k].name, "orientation") == 0 ? 3 : 0;
        for (int c = 0; c < width; c++)
            table->column[role + c] = table->least_columns + 1 + (c + shift) % width;
        rank[role] = k;
    }
    table->most_columns = table->least_columns += width;
    return QUENCH_OK;
}

static int parse_properties(char *text, struct quench_particle_table *table,
                            struct quench_error *error)
{
    size_t rank[QUENCH_COLUMN_ROLES] = {0};
    table->demand = "Properties names";
    table->cure = "make the line and Properties agree";
    while (text && *text) {
        char *name = quench_trim(strsep(&text, ":"));
        char *kind = strsep(&text, ":"), *digits = strsep(&text, ":");
        double width;
        if (!digits || strlen(quench_trim(kind)) != 1 ||
            !quench_is_number(quench_trim(digits), &width) || width < 1 || width != floor(width))
            return quench_refuse(error, "",
                                 "Properties is malformed at '%.40s'; write name:kind:columns for "
                                 "each, as in Properties=species:S:1:pos:R:3",
                                 name);
        if (table->least_columns + width > QUENCH_MAX_COLUMNS)
            return quench_refuse(error, "", "Properties names more than the limit of %d columns",
                                 QUENCH_MAX_COLUMNS);
        QUENCH_TRY(add_property(table, name, (int)width, rank, error));
    }
    if (!table->column[QUENCH_COLUMN_X])
        return quench_refuse(error, "", "Properties names no positions; add pos:R:3");
    return QUENCH_OK;
}

/* Other programs use these keys in ways of their own, so what does not fit is passed over. */
static void parse_hints(char *const values[KEY_COUNT], struct quench_file_frame *frame)
{
    const char *rest, *origin = values[CELL_ORIGIN] ? values[CELL_ORIGIN] : values[ORIGIN];
    double at[3];
    if (origin && quench_leading_numbers(origin, at, 3, &rest) == 3)
        memcpy(frame->origin, at, sizeof at);
    frame->has_time = values[TIME] && quench_is_number(values[TIME], &frame->time);
}

int quench_xyz_header_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                           struct quench_particle_table *table, struct quench_error *error)
{
    char usual_properties[] = "species:S:1:pos:R:3", *values[KEY_COUNT] = {0};
    straighten_quotes(text->line);
    QUENCH_TRY(quench_text_take(text, QUENCH_COLUMNS_LINE, error));
    QUENCH_TRY(find_keys(text->line, values, error));
    if (values[PBC])
        QUENCH_TRY(parse_pbc(values[PBC], frame->is_open, error));
    if (values[LATTICE])
        QUENCH_TRY(quench_box_parse(values[LATTICE], frame, error));
    else if (values[PBC] && !(frame->is_open[0] && frame->is_open[1] && frame->is_open[2]))
        quench_file_frame_note(frame, "pbc says that the frame is periodic, but it has no Lattice, "
                                      "so it is open unless --box gives one");
    for (int k = 0; k < 3; k++)
        frame->is_open[k] |= !values[LATTICE];
    parse_hints(values, frame);
    char *properties = values[PROPERTIES];
    struct quench_frame_source *source = &frame->source;
    source->is_extended = true;
    source->properties_from = properties ? (size_t)(properties - text->line) : 0;
    source->properties_to = properties ? source->properties_from + strlen(properties) : 0;
    return parse_properties(properties ? properties : usual_properties, table, error);
}
