#include "store/formats/frame_writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"
#include "core/memory.h"
#include "store/checksummed_file.h"
#include "store/formats/cell.h"
#include "store/formats/gsd_write.h"
#include "store/formats/text_writers.h"

struct quench_frame_writer {
    enum quench_frame_format format;
    FILE *file;
    char *path, *aside; /* aside: NULL unless that file exists */
    size_t frames;
    struct quench_gsd_output gsd;
};

static enum quench_frame_format format_of(const char *path)
{
    static const struct {
        const char *ending;
        enum quench_frame_format format;
    } endings[] = {{".xyz", QUENCH_XYZ},          {".extxyz", QUENCH_XYZ},
                   {".sph", QUENCH_SPH},          {".gsd", QUENCH_GSD},
                   {".dump", QUENCH_LAMMPS_DUMP}, {".lammpstrj", QUENCH_LAMMPS_DUMP},
                   {".data", QUENCH_LAMMPS_DATA}, {".lmp", QUENCH_LAMMPS_DATA}};
    const char *end = strrchr(path, '.');
    for (size_t k = 0; end && k < sizeof endings / sizeof *endings; k++)
        if (strcasecmp(end, endings[k].ending) == 0)
            return endings[k].format;
    return QUENCH_NO_FORMAT;
}

bool quench_is_frame_path(const char *path)
{
    return format_of(path) != QUENCH_NO_FORMAT;
}

bool quench_holds_one_frame(const char *path)
{
    return format_of(path) == QUENCH_LAMMPS_DATA;
}

static int open_aside(struct quench_frame_writer *writer, const char *path,
                      struct quench_error *error)
{
    struct stat about;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return quench_refuse(error, "", "cannot write %s: it is not an ordinary file", path);
    char *aside;
    writer->path = strdup(path);
    if (!writer->path || asprintf(&aside, "%s.%ld.part", path, (long)getpid()) < 0)
        return quench_out_of_memory(error);
    writer->file = fopen(aside, "wbe");
    if (!writer->file) {
        int cause = errno;
        free(aside);
        return quench_refuse(error, "", "cannot write %s: %s", path, strerror(cause));
    }
    writer->aside = aside;
    return QUENCH_OK;
}

int quench_frame_writer_open(const char *path, struct quench_frame_writer **writer,
                             struct quench_error *error)
{
    *writer = NULL;
    if (!quench_is_frame_path(path))
        return quench_refuse(error, "",
                             "cannot tell the format of %s; end it in " QUENCH_FRAME_ENDINGS, path);
    struct quench_frame_writer *made;
    QUENCH_TRY(quench_new(made, 1, error));
    made->format = format_of(path);
    int status = open_aside(made, path, error);
    if (status == QUENCH_OK && made->format == QUENCH_GSD &&
        !quench_gsd_begin(&made->gsd, made->file))
        status = quench_write_failure("a temporary file in /tmp", error);
    if (status == QUENCH_OK)
        *writer = made;
    else
        quench_frame_writer_close(made);
    return status;
}

static void list_labels(const struct quench_frame_notes *notes, struct quench_frame_page *page)
{
    const struct quench_frame_label all[QUENCH_LABEL_KINDS] = {
        {"structure", notes->structure, NULL},
        {"cluster", NULL, notes->cluster},
        {"phase", notes->phase, NULL}};
    for (int k = 0; k < QUENCH_LABEL_KINDS; k++)
        if (all[k].narrow || all[k].wide)
            page->labels[page->label_count++] = all[k];
}

/* All formats but XYZ need their box along the axes. */
static int write_upright(struct quench_frame_writer *writer, struct quench_frame_page *page,
                         struct quench_error *error)
{
    enum quench_frame_format format = writer->format;
    bool marks_open = format == QUENCH_LAMMPS_DUMP || format == QUENCH_GSD;
    struct quench_file_frame upright = {0};
    int status = quench_cell_upright(page->frame, !marks_open, &upright, error);
    upright.id = page->frame->id;
    page->frame = &upright;
    if (status == QUENCH_OK && format == QUENCH_SPH)
        quench_sph_write(writer->file, page);
    if (status == QUENCH_OK && format == QUENCH_GSD)
        quench_gsd_write(&writer->gsd, page);
    if (status == QUENCH_OK && format == QUENCH_LAMMPS_DUMP)
        quench_lammps_dump_write(writer->file, page);
    if (status == QUENCH_OK && format == QUENCH_LAMMPS_DATA)
        quench_lammps_data_write(writer->file, page);
    page->frame = NULL;
    quench_frame_free(&upright.particles);
    return status;
}

int quench_frame_writer_copy(struct quench_frame_writer *writer,
                             const struct quench_file_frame *frame,
                             const struct quench_frame_notes *notes, struct quench_error *error)
{
    if (writer->format == QUENCH_LAMMPS_DATA && writer->frames > 0)
        return quench_refuse(error, "",
                             "%s would be a LAMMPS data file, which holds one frame; end the name "
                             "in .lammpstrj for several",
                             writer->path);
    struct quench_frame_page page = {
        .frame = frame,
        .has_time = notes->has_time || frame->has_time,
        .time = notes->has_time ? notes->time : frame->time,
        .step = frame->has_step && frame->step >= 0 && frame->step < 0x1p63 ? (uint64_t)frame->step
                                                                            : writer->frames};
    list_labels(notes, &page);
    quench_written_types_find(&frame->particles, &page.types);
    if (frame->format == writer->format && frame->source.gsd)
        QUENCH_TRY(quench_gsd_copy(&writer->gsd, &page, error));
    else if (frame->format == writer->format && frame->source.size > 0)
        quench_text_copy(writer->file, &page);
    else if (writer->format == QUENCH_XYZ)
        quench_xyz_write(writer->file, &page);
    else
        QUENCH_TRY(write_upright(writer, &page, error));
    writer->frames++;
    if ((writer->format == QUENCH_GSD && !quench_gsd_end_frame(&writer->gsd)) ||
        ferror(writer->file))
        return quench_write_failure(writer->path, error);
    return QUENCH_OK;
}

int quench_frame_writer_add(struct quench_frame_writer *writer, const struct quench_frame *frame,
                            const struct quench_frame_notes *notes, struct quench_error *error)
{
    static const struct quench_frame_notes none;
    struct quench_file_frame view = quench_file_frame_view(frame);
    return quench_frame_writer_copy(writer, &view, notes ? notes : &none, error);
}

int quench_frame_writer_finish(struct quench_frame_writer *writer, struct quench_error *error)
{
    if ((writer->format == QUENCH_GSD && !quench_gsd_end(&writer->gsd)) ||
        fflush(writer->file) != 0 || ferror(writer->file) || fsync(fileno(writer->file)) != 0 ||
        rename(writer->aside, writer->path) != 0)
        return quench_write_failure(writer->path, error);
    free(writer->aside);
    writer->aside = NULL;
    return QUENCH_OK;
}

void quench_frame_writer_close(struct quench_frame_writer *writer)
{
    if (!writer)
        return;
    if (writer->file)
        fclose(writer->file);
    if (writer->aside)
        unlink(writer->aside);
    quench_gsd_output_free(&writer->gsd);
    free(writer->aside);
    free(writer->path);
    free(writer);
}
