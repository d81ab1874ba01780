/* Writing frames as extended XYZ, .sph, GSD, or LAMMPS dump or data files. Positions, sizes and a
 * rectangular box read back bit for bit. */
#ifndef QUENCH_STORE_FORMATS_FRAME_WRITER_H
#define QUENCH_STORE_FORMATS_FRAME_WRITER_H

#include "store/formats/file_frame.h"

#define QUENCH_FRAME_ENDINGS ".xyz, .gsd, .sph, .lammpstrj or .data"

/* What may go with a frame. Zeroed, it adds nothing. */
struct quench_frame_notes {
    const uint8_t *structure; /* each particle's enum quench_class, or NULL */
    const uint32_t *cluster;  /* each particle's cluster, 0 for the largest, or NULL */
    const uint8_t *phase;     /* each particle's enum quench_phase, or NULL */
    bool has_time;
    double time;
};

struct quench_frame_writer;

/* Whether the name ends in one of those, or in .extxyz, .dump or .lmp, in capitals or not. */
bool quench_is_frame_path(const char *path);

/* Whether it names a LAMMPS data file. */
bool quench_holds_one_frame(const char *path);

/* Tells the format from the name. The file is written aside until it is finished. */
int quench_frame_writer_open(const char *path, struct quench_frame_writer **writer,
                             struct quench_error *error);

int quench_frame_writer_add(struct quench_frame_writer *writer, const struct quench_frame *frame,
                            const struct quench_frame_notes *notes, struct quench_error *error);

/* A frame from another file. If that has the same format and its source was kept, nothing changes
 * but that the labels are added. */
int quench_frame_writer_copy(struct quench_frame_writer *writer,
                             const struct quench_file_frame *frame,
                             const struct quench_frame_notes *notes, struct quench_error *error);

/* Moves the file into place. */
int quench_frame_writer_finish(struct quench_frame_writer *writer, struct quench_error *error);

/* Always needed. An unfinished file is removed, and one that it would have replaced stays. */
void quench_frame_writer_close(struct quench_frame_writer *writer);

#endif
