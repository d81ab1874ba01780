#include "store/formats/text_writers.h"

#include <stdlib.h>

#include "store/formats/frame_text.h"

struct copy {
    FILE *file;
    const struct quench_frame_page *page;
    bool is_dropped[QUENCH_MAX_COLUMNS];
};

/* Writes the words of a line up to `count`, spaced as they were, but for the dropped ones. Returns
 * the rest of the line. */
static const char *put_columns(const struct copy *copy, const char *line, int count)
{
    for (int c = 0; c < count && !quench_is_empty_line(line); c++) {
        size_t length = strspn(line, " \t");
        length += strcspn(line + length, " \t");
        if (!copy->is_dropped[c])
            fwrite(line, 1, length, copy->file);
        line += length;
    }
    return line;
}

static void put_label_properties(const struct copy *copy)
{
    for (int l = 0; l < copy->page->label_count; l++)
        fprintf(copy->file, ":%s:I:1", copy->page->labels[l].name);
}

/* The reader has checked that they are triples of a name, a kind and a width. */
static void put_properties(struct copy *copy, const char *text, const char *end)
{
    bool is_first = true;
    for (long column = 0; text < end;) {
        const char *name = text + strspn(text, " \t");
        const char *digits = strchr(strchr(text, ':') + 1, ':') + 1, *next = strchrnul(digits, ':');
        next = next < end ? next : end;
        bool is_dropped = quench_is_label(copy->page, name, strcspn(name, ": \t"));
        for (long width = strtol(digits, NULL, 10); width > 0 && column < QUENCH_MAX_COLUMNS;
             width--)
            copy->is_dropped[column++] = is_dropped;
        if (!is_dropped)
            fprintf(copy->file, "%s%.*s", is_first ? "" : ":", (int)(next - text), text);
        is_first &= is_dropped;
        text = next + 1;
    }
    put_label_properties(copy);
}

static void put_extended_header(struct copy *copy, const char *line)
{
    const struct quench_frame_source *source = &copy->page->frame->source;
    if (source->properties_to == 0) {
        fprintf(copy->file, "%s Properties=%s:S:1:pos:R:3", line,
                quench_xyz_name_column(&copy->page->types));
        put_label_properties(copy);
    } else {
        fwrite(line, 1, source->properties_from, copy->file);
        put_properties(copy, line + source->properties_from, line + source->properties_to);
        fputs(line + source->properties_to, copy->file);
    }
    fputc('\n', copy->file);
}

/* Plain XYZ cannot name more columns, so it becomes extended, and its comment a key. */
static void put_plain_header(const struct copy *copy, const char *comment)
{
    const struct quench_file_frame *frame = copy->page->frame;
    int further = frame->source.columns - frame->source.position_column - 2;
    quench_xyz_put_cell(copy->file, frame);
    fputs("Properties=", copy->file);
    if (frame->source.position_column > 1)
        fprintf(copy->file, "%s:S:1:", quench_xyz_name_column(&copy->page->types));
    fputs("pos:R:3", copy->file);
    if (further > 0)
        fprintf(copy->file, ":further:S:%d", further);
    put_label_properties(copy);
    if (comment[strspn(comment, " \t")]) {
        fputs(" comment=\"", copy->file);
        for (; *comment; comment++)
            fprintf(copy->file, "%s%c", strchr("\"\\", *comment) ? "\\" : "", *comment);
        fputc('"', copy->file);
    }
    fputc('\n', copy->file);
}

static void put_dump_header(struct copy *copy, const char *line)
{
    const char *names = strstr(line, "ATOMS") + strlen("ATOMS"), *at = names;
    fwrite(line, 1, (size_t)(names - line), copy->file);
    for (int c = 0; c < QUENCH_MAX_COLUMNS && !quench_is_empty_line(at); c++) {
        at += strspn(at, " \t");
        size_t length = strcspn(at, " \t");
        copy->is_dropped[c] = quench_is_label(copy->page, at, length);
        at += length;
    }
    put_columns(copy, at == names ? " id type xs ys zs" : names, QUENCH_MAX_COLUMNS);
    for (int l = 0; l < copy->page->label_count; l++)
        fprintf(copy->file, " %s", copy->page->labels[l].name);
    fputc('\n', copy->file);
}

static bool is_label_comment(const struct copy *copy, const char *text)
{
    text += strspn(text, " \t");
    return !strncmp(text, "# ", 2) && quench_is_label(copy->page, text + 2, strcspn(text + 2, " "));
}

static void put_particle(const struct copy *copy, const char *line, size_t row)
{
    const struct quench_file_frame *frame = copy->page->frame;
    size_t i = frame->particle ? frame->particle[row] : row;
    if (frame->format == QUENCH_SPH) {
        fputs(line, copy->file);
    } else if (frame->format == QUENCH_LAMMPS_DATA) {
        const char *old = strstr(line, " # structure ");
        fwrite(line, 1, old ? (size_t)(old - line) : strlen(line), copy->file);
        quench_comment_labels(copy->file, copy->page, i);
    } else {
        const char *rest = put_columns(copy, line, frame->source.columns);
        quench_put_labels(copy->file, copy->page, i);
        fputs(rest[strspn(rest, " \t")] == '#' ? rest : "", copy->file);
    }
    fputc('\n', copy->file);
}

/* Other programs read no empty lines in XYZ, and take its second line for the comment. */
static void put_xyz_line(struct copy *copy, char kind, const char *line)
{
    const struct quench_frame_source *source = &copy->page->frame->source;
    if (kind == QUENCH_OTHER_LINE)
        fprintf(copy->file, "%s\n", line);
    if (kind == QUENCH_OTHER_LINE && !source->is_extended)
        put_plain_header(copy, line + strlen(line) + 2);
    if (kind == QUENCH_COLUMNS_LINE && source->is_extended)
        put_extended_header(copy, line);
}

void quench_text_copy(FILE *file, const struct quench_frame_page *page)
{
    struct copy copy = {.file = file, .page = page};
    const struct quench_frame_source *source = &page->frame->source;
    enum quench_frame_format format = page->frame->format;
    size_t row = 0;
    for (const char *at = source->lines; at < source->lines + source->size; at += strlen(at) + 1) {
        const char kind = *at, *line = at + 1;
        if (kind == QUENCH_PARTICLE_LINE)
            put_particle(&copy, line, row++);
        else if (format == QUENCH_XYZ)
            put_xyz_line(&copy, kind, line);
        else if (format == QUENCH_LAMMPS_DUMP && kind == QUENCH_COLUMNS_LINE)
            put_dump_header(&copy, line);
        else if (format != QUENCH_SPH || !is_label_comment(&copy, line))
            fprintf(file, "%s\n", line);
    }
    if (format == QUENCH_SPH)
        quench_sph_put_labels(file, page);
}
