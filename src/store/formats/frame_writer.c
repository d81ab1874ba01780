#include "store/formats/frame_writer.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"
#include "store/checksummed_file.h"
#include "store/formats/gsd.h"

enum format { XYZ, SPH, GSD, UNKNOWN };

struct quench_frame_writer {
    enum format format;
    FILE *file;
    char *path, *aside; /* aside: NULL unless that file exists */
    struct quench_gsd_writer gsd;
};

static enum format format_of(const char *path)
{
    const char *end = strrchr(path, '.');
    if (!end)
        return UNKNOWN;
    if (!strcasecmp(end, ".xyz") || !strcasecmp(end, ".extxyz"))
        return XYZ;
    return !strcasecmp(end, ".sph") ? SPH : !strcasecmp(end, ".gsd") ? GSD : UNKNOWN;
}

bool quench_is_frame_path(const char *path)
{
    return format_of(path) != UNKNOWN;
}

static void write_xyz_header(FILE *file, const struct quench_frame *frame,
                             const struct quench_frame_notes *notes)
{
    const double *box = frame->box;
    fprintf(file, "%zu\nLattice=\"%.17g 0 0 0 %.17g 0 0 0 %.17g\"", frame->count, box[0], box[1],
            box[2]);
    fprintf(file, " Properties=species:S:1:pos:R:3:radius:R:1:type:I:1%s%s%s%s pbc=\"T T T\"",
            frame->orientation ? ":orientation:R:4" : "", notes->structure ? ":structure:I:1" : "",
            notes->cluster ? ":cluster:I:1" : "", notes->phase ? ":phase:I:1" : "");
    if (notes->has_time)
        fprintf(file, " Time=%.17g", notes->time);
    fputc('\n', file);
}

/* ASE wants a chemical symbol first, and X is its placeholder. */
static void write_xyz(FILE *file, const struct quench_frame *frame,
                      const struct quench_frame_notes *notes)
{
    write_xyz_header(file, frame, notes);
    for (size_t i = 0; i < frame->count; i++) {
        const double *at = frame->position[i];
        fprintf(file, "X %.17g %.17g %.17g %.17g %d", at[0], at[1], at[2], 0.5 * frame->diameter[i],
                frame->species[i]);
        for (int k = 0; k < 4 && frame->orientation; k++)
            fprintf(file, " %.17g", frame->orientation[i][(k + 1) % 4]);
        if (notes->structure)
            fprintf(file, " %d", notes->structure[i]);
        if (notes->cluster)
            fprintf(file, " %u", notes->cluster[i]);
        if (notes->phase)
            fprintf(file, " %d", notes->phase[i]);
        fputc('\n', file);
    }
}

/* The format has no room for more columns, and its readers none for long lines. */
static void write_sph_comment(FILE *file, const char *name, size_t count, const uint8_t *narrow,
                              const uint32_t *wide)
{
    enum { A_LINE = 20 };
    for (size_t i = 0; i < count && (narrow || wide); i++) {
        if (i % A_LINE == 0)
            fprintf(file, "# %s", name);
        fprintf(file, " %u", narrow ? narrow[i] : wide[i]);
        if (i % A_LINE == A_LINE - 1 || i + 1 == count)
            fputc('\n', file);
    }
}

static void write_sph(FILE *file, const struct quench_frame *frame,
                      const struct quench_frame_notes *notes)
{
    fprintf(file, "%zu\n%.17g %.17g %.17g\n", frame->count, frame->box[0], frame->box[1],
            frame->box[2]);
    for (size_t i = 0; i < frame->count; i++) {
        const double *at = frame->position[i];
        fprintf(file, "%c %.17g %.17g %.17g %.17g\n", frame->species[i] ? 'b' : 'a', at[0], at[1],
                at[2], 0.5 * frame->diameter[i]);
    }
    if (notes->has_time)
        fprintf(file, "# time %.17g\n", notes->time);
    write_sph_comment(file, "structure", frame->count, notes->structure, NULL);
    write_sph_comment(file, "cluster", frame->count, NULL, notes->cluster);
    write_sph_comment(file, "phase", frame->count, notes->phase, NULL);
}

static int open_aside(struct quench_frame_writer *writer, const char *path,
                      struct quench_error *error)
{
    struct stat about;
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return quench_refuse(error, "", "cannot write %s: it is no ordinary file", path);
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
                             "cannot tell the format of %s; end it in .xyz, .gsd or .sph", path);
    struct quench_frame_writer *made = calloc(1, sizeof *made);
    if (!made)
        return quench_out_of_memory(error);
    made->format = format_of(path);
    int status = open_aside(made, path, error);
    if (status != QUENCH_OK) {
        quench_frame_writer_close(made);
        return status;
    }
    if (made->format == GSD)
        quench_gsd_begin(&made->gsd, made->file);
    *writer = made;
    return QUENCH_OK;
}

int quench_frame_writer_add(struct quench_frame_writer *writer, const struct quench_frame *frame,
                            const struct quench_frame_notes *notes, struct quench_error *error)
{
    static const struct quench_frame_notes none;
    notes = notes ? notes : &none;
    if (writer->format == XYZ)
        write_xyz(writer->file, frame, notes);
    else if (writer->format == SPH)
        write_sph(writer->file, frame, notes);
    else
        QUENCH_TRY(quench_gsd_add(&writer->gsd, frame, notes, error));
    return ferror(writer->file) ? quench_write_failure(writer->path, error) : QUENCH_OK;
}

int quench_frame_writer_finish(struct quench_frame_writer *writer, struct quench_error *error)
{
    if ((writer->format == GSD && !quench_gsd_end(&writer->gsd)) || fflush(writer->file) != 0 ||
        ferror(writer->file) || fsync(fileno(writer->file)) != 0 ||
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
    free(writer->gsd.index);
    free(writer->aside);
    free(writer->path);
    free(writer);
}
