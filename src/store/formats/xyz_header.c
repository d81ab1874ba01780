/* The second line of an extended XYZ frame: Lattice, Properties and pbc among any other keys. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/error.h"
#include "store/formats/frame_formats.h"

struct header {
    char *lattice, *properties, *pbc;
};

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

/* Cuts out a value that is quoted, bracketed or one word, and moves the cursor past it. */
static char *cut_value(char **cursor)
{
    char *value = *cursor + strspn(*cursor, " \t"), *end;
    if (*value == '"' || *value == '\'') {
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

static int find_keys(char *line, struct header *header, struct quench_error *error)
{
    static const char *const names[] = {"Lattice", "Properties", "pbc"};
    char **places[] = {&header->lattice, &header->properties, &header->pbc};
    for (char *equals; (equals = strchr(line, '='));) {
        *equals = '\0';
        const char *key = "";
        for (char *word; (word = quench_next_word(&line));)
            key = word + strspn(word, "#\"");
        size_t length = strcspn(key, "\"");
        line = equals + 1;
        char *value = cut_value(&line);
        for (int k = 0; k < 3; k++) {
            if (length != strlen(names[k]) || strncasecmp(key, names[k], length) != 0)
                continue;
            if (*places[k])
                return quench_refuse(error, "", "%s is given twice; keep one", names[k]);
            *places[k] = value;
        }
    }
    return QUENCH_OK;
}

int quench_box_parse(char *text, double box[3], struct quench_error *error)
{
    double numbers[9], longest = 0;
    int count = 0;
    for (char *word; (word = quench_next_word(&text)) && *word != '#'; count++)
        if (count < 9) {
            if (quench_parse_number(word, &numbers[count], error) != QUENCH_OK)
                return quench_error_prefix(error, "in the box, ");
            longest = fmax(longest, fabs(numbers[count]));
        }
    if (count != 3 && count != 9)
        return quench_refuse(
            error, "", "the box has %d numbers; it needs Lx Ly Lz or Lx 0 0 0 Ly 0 0 0 Lz", count);
    for (int k = 0; k < count; k++)
        if (count == 3 || k % 4 == 0)
            box[count == 3 ? k : k / 4] = numbers[k];
        else if (fabs(numbers[k]) > 1e-12 * longest)
            return quench_refuse(error, "",
                                 "the box is tilted (triclinic); convert the frame to a "
                                 "rectangular box with its edges along x, y and z");
    return QUENCH_OK;
}

static int parse_pbc(char *text, bool is_open[3], struct quench_error *error)
{
    int count = 0;
    bool is_valid = true;
    for (char *comma; (comma = strchr(text, ','));)
        *comma = ' ';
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
} known[] = {
    {"pos", QUENCH_POSITION, 3},           {"position", QUENCH_POSITION, 3},
    {"positions", QUENCH_POSITION, 3},     {"radius", QUENCH_RADIUS, 1},
    {"radii", QUENCH_RADIUS, 1},           {"diameter", QUENCH_DIAMETER, 1},
    {"diameters", QUENCH_DIAMETER, 1},     {"type", QUENCH_TYPE, 1},
    {"species", QUENCH_TYPE, 1},           {"quaternion", QUENCH_QUATERNION, 4},
    {"quaternions", QUENCH_QUATERNION, 4}, {"orientation", QUENCH_ORIENTATION, 4},
};

static int add_property(struct quench_columns *columns, const char *name, int width,
                        size_t rank[QUENCH_ROLE_COUNT], struct quench_error *error)
{
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        enum quench_column_role role = known[k].role;
        if (strcasecmp(name, known[k].name) != 0 || (columns->first[role] >= 0 && rank[role] < k))
            continue;
        if (width != known[k].width)
            return quench_refuse(error, "", "Properties gives %s %d columns, but it needs %d",
                                 known[k].name, width, known[k].width);
        columns->first[role] = columns->count;
        rank[role] = k;
    }
    columns->count += width;
    return QUENCH_OK;
}

static int parse_properties(char *text, struct quench_columns *columns, struct quench_error *error)
{
    size_t rank[QUENCH_ROLE_COUNT] = {0};
    *columns = (struct quench_columns){0};
    memset(columns->first, -1, sizeof columns->first);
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
        if (columns->count + width > QUENCH_MAX_COLUMNS)
            return quench_refuse(error, "", "Properties names more than the limit of %d columns",
                                 QUENCH_MAX_COLUMNS);
        QUENCH_TRY(add_property(columns, name, (int)width, rank, error));
    }
    if (columns->first[QUENCH_POSITION] < 0)
        return quench_refuse(error, "", "Properties names no positions; add pos:R:3");
    return QUENCH_OK;
}

int quench_xyz_header_parse(char *line, double box[3], struct quench_frame_traits *traits,
                            struct quench_columns *columns, struct quench_error *error)
{
    char usual_properties[] = "species:S:1:pos:R:3";
    struct header header = {0};
    straighten_quotes(line);
    QUENCH_TRY(find_keys(line, &header, error));
    if (header.pbc)
        QUENCH_TRY(parse_pbc(header.pbc, traits->is_open, error));
    if (header.lattice)
        QUENCH_TRY(quench_box_parse(header.lattice, box, error));
    else if (!(traits->is_open[0] && traits->is_open[1] && traits->is_open[2]))
        return quench_refuse(error, "",
                             "the frame has no box; its second line needs Lattice=\"Lx 0 0 0 Ly 0 "
                             "0 0 Lz\" (extended XYZ) or Lx Ly Lz (.sph)");
    return parse_properties(header.properties ? header.properties : usual_properties, columns,
                            error);
}
