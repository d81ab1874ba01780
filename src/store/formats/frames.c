#include "store/formats/frames.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/error.h"
#include "particles/rounding.h"
#include "store/formats/cell.h"
#include "store/formats/foreign.h"
#include "store/formats/gsd_read.h"
#include "store/formats/text_readers.h"

typedef int text_reader(struct quench_frame_text *text, struct quench_file_frame *frame,
                        struct quench_error *error);

struct quench_frame_reader {
    struct quench_read_options options;
    struct quench_frame_text text; /* one of these two */
    struct quench_gsd_reader *gsd;
    text_reader *read_text;
    const char *guess; /* what the text may be, should it be none of ours */
    struct quench_file_frame original;
    size_t frames_read;
    char path[];
};

bool quench_is_hdf5(const char *path)
{
    struct stat about;
    struct quench_lines *lines;
    struct quench_error unused; /* whoever reads the file next meets it again */
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode) ||
        quench_lines_open(path, &lines, &unused) != QUENCH_OK)
        return false;
    size_t size;
    const unsigned char *head = quench_lines_head(lines, &size);
    bool is_hdf5 = size >= 4 && memcmp(head, "\x89HDF", 4) == 0;
    quench_lines_close(lines);
    return is_hdf5;
}

static int choose_binary_format(struct quench_frame_reader *reader, struct quench_error *error)
{
    static const uint64_t gsd_magic = QUENCH_GSD_MAGIC;
    size_t size;
    const unsigned char *head = quench_lines_head(reader->text.lines, &size);
    const char *foreign = quench_foreign_binary(head, size);
    if (foreign)
        return quench_refuse(error, "", "%s", foreign);
    reader->guess = quench_foreign_text(head, size);
    if (size < sizeof gsd_magic || memcmp(head, &gsd_magic, sizeof gsd_magic) != 0)
        return QUENCH_OK;
    quench_lines_close(reader->text.lines);
    reader->text.lines = NULL;
    return quench_gsd_reader_open(reader->path, &reader->gsd, error);
}

int quench_frames_open(const char *path, const struct quench_read_options *options,
                       struct quench_frame_reader **reader, struct quench_error *error)
{
    *reader = NULL;
    struct quench_frame_reader *made = calloc(1, sizeof *made + strlen(path) + 1);
    if (!made)
        return quench_out_of_memory(error);
    memcpy(made->path, path, strlen(path) + 1);
    made->options = *options;
    made->text.source = options->keeps_source ? &made->original.source : NULL;
    int status = quench_lines_open(path, &made->text.lines, error);
    if (status == QUENCH_OK && choose_binary_format(made, error) != QUENCH_OK)
        status = quench_error_prefix(error, "%s: ", path);
    if (status == QUENCH_OK)
        *reader = made;
    else
        quench_frames_close(made);
    return status;
}

void quench_frames_close(struct quench_frame_reader *reader)
{
    if (!reader)
        return;
    quench_lines_close(reader->text.lines);
    quench_gsd_reader_close(reader->gsd);
    quench_file_frame_free(&reader->original);
    free(reader);
}

/* By the first filled line. Only a data file may have a title before it. */
static int choose_text_format(struct quench_frame_reader *reader, struct quench_error *error)
{
    struct quench_frame_text *text = &reader->text;
    if (quench_is_count_line(text->line) || quench_is_dump_line(text->line)) {
        reader->read_text =
            quench_is_dump_line(text->line) ? quench_lammps_dump_read : quench_xyz_read;
        return QUENCH_OK;
    }
    reader->read_text = quench_lammps_data_read;
    if (text->number > 1 && quench_is_data_line(text->line))
        return QUENCH_OK;
    size_t first = text->number;
    char title[48] = "";
    quench_append(title, sizeof title, "%.40s", text->line);
    QUENCH_TRY(quench_text_take(text, QUENCH_OTHER_LINE, error));
    QUENCH_TRY(quench_text_peek_filled(text, error));
    if (text->line && quench_is_data_line(text->line))
        return QUENCH_OK;
    text->number = first;
    if (reader->guess)
        return quench_refuse(error, "", "%s", reader->guess);
    return quench_refuse(error, "",
                         "a frame must begin with its number of particles (XYZ, .sph), with ITEM: "
                         "(a LAMMPS dump) or with a title and counts (a LAMMPS data file), not "
                         "'%s'; convert other formats with ASE: `ase convert FILE frames.extxyz`",
                         title);
}

static int read_text(struct quench_frame_reader *reader, bool *found, struct quench_error *error)
{
    struct quench_frame_text *text = &reader->text;
    reader->original.source.size = 0;
    QUENCH_TRY(quench_text_peek_filled(text, error));
    if (!text->line)
        return QUENCH_OK;
    if (!reader->read_text)
        QUENCH_TRY(choose_text_format(reader, error));
    quench_file_frame_clear(&reader->original);
    *found = true;
    return reader->read_text(text, &reader->original, error);
}

static int apply_box(struct quench_file_frame *frame, const double box[3],
                     struct quench_error *error)
{
    bool has_own = !frame->is_open[0] || !frame->is_open[1] || !frame->is_open[2];
    if (box[0] == 0 && frame->is_box_guessed)
        quench_file_frame_note(frame, "the numbers in the second line are taken for a periodic "
                                      "box; use --box to give another");
    if (box[0] == 0)
        return QUENCH_OK;
    if (!has_own || frame->is_box_guessed) {
        quench_cell_set_sides(frame, box);
        return QUENCH_OK;
    }
    for (int v = 0; v < (box[2] > 0 ? 3 : 2); v++)
        for (int k = 0; k < 3; k++)
            if (frame->is_open[v] ||
                fabs(frame->cell[v][k] - (k == v ? box[v] : 0)) > 1e-6 * box[v])
                return quench_refuse(error, "",
                                     "the frame has a box of its own, which differs from --box; "
                                     "leave the option out");
    return QUENCH_OK;
}

/* Reads the next frame as its file has it. After the last one, that one stays. */
static int advance(struct quench_frame_reader *reader, bool *found, struct quench_error *error)
{
    struct quench_file_frame *original = &reader->original;
    *found = false;
    if (!reader->gsd && read_text(reader, found, error) != QUENCH_OK)
        return reader->text.has_failed
                   ? error->status
                   : quench_error_prefix(error, "%s:%zu: ", reader->path, reader->text.number);
    if ((reader->gsd && quench_gsd_read(reader->gsd, original, found, error) != QUENCH_OK) ||
        (*found && (apply_box(original, reader->options.box, error) != QUENCH_OK ||
                    quench_cell_find_dimensions(original, error) != QUENCH_OK)))
        return quench_error_prefix(error, "%s, frame %zu: ", reader->path, reader->frames_read);
    if (!*found && reader->frames_read == 0)
        return quench_refuse(error, "", "%s holds no frame", reader->path);
    if (*found)
        quench_file_frame_check_orientations(original);
    reader->frames_read += *found;
    return QUENCH_OK;
}

int quench_frames_next(struct quench_frame_reader *reader, struct quench_frame *frame, bool *found,
                       struct quench_error *error)
{
    QUENCH_TRY(advance(reader, found, error));
    return *found ? quench_cell_to_frame(&reader->original, 3 * reader->options.reach, frame, error)
                  : QUENCH_OK;
}

const struct quench_file_frame *quench_frames_original(const struct quench_frame_reader *reader)
{
    return &reader->original;
}

/* A rectangular box that was turned, or sheared by whole periods, keeps a tilt of its rounding. */
static int remove_tilt(struct quench_frame *frame, struct quench_error *error)
{
    const double *box = frame->box, *tilt = frame->tilt;
    double size = fabs(tilt[0]) + fabs(tilt[1]) + fabs(tilt[2]);
    if (size > 1e-6 * fmax(box[0], fmax(box[1], box[2])))
        return quench_refuse(error, "",
                             "the box is tilted (triclinic; xy = %.6g, xz = %.6g, yz = %.6g), but "
                             "a simulation needs a rectangular one; repeat the cell until it has "
                             "periods at right angles, as ase.build.make_supercell can. `quench "
                             "analyze` reads it as it is",
                             tilt[0], tilt[1], tilt[2]);
    frame->rounding += size;
    memset(frame->tilt, 0, sizeof frame->tilt);
    return QUENCH_OK;
}

static int make_start(const struct quench_file_frame *original, struct quench_frame *frame,
                      struct quench_error *error)
{
    for (int k = 0; k < (original->particles.is_two_dimensional ? 2 : 3); k++)
        if (original->is_open[k])
            return quench_refuse(error, "",
                                 "the frame has no box that is periodic along %c, but a simulation "
                                 "needs one; add it with `quench analyze FILE --bond 1 --box "
                                 "LX,LY,LZ --annotate start.gsd`, or edit the file",
                                 'x' + k);
    QUENCH_TRY(quench_cell_to_frame(original, 0, frame, error));
    QUENCH_TRY(remove_tilt(frame, error));
    return original->format == QUENCH_GSD ? quench_frame_undo_rounding(frame, 1, error) : QUENCH_OK;
}

int quench_frames_read_last(const char *path, struct quench_frame *frame,
                            struct quench_error *error)
{
    struct quench_frame_reader *reader;
    QUENCH_TRY(quench_frames_open(path, &(struct quench_read_options){0}, &reader, error));
    int status = QUENCH_OK;
    for (bool found = true; found && status == QUENCH_OK;)
        status = advance(reader, &found, error);
    if (status == QUENCH_OK && make_start(&reader->original, frame, error) != QUENCH_OK)
        status = quench_error_prefix(error, "%s, frame %zu: ", path, reader->frames_read - 1);
    quench_frames_close(reader);
    return status;
}
