/* Reading frame files (XYZ, .sph, GSD, LAMMPS dumps and data files), one frame at a time. */
#ifndef QUENCH_STORE_FORMATS_FRAMES_H
#define QUENCH_STORE_FORMATS_FRAMES_H

#include "store/formats/file_frame.h"

struct quench_frame_reader;

struct quench_read_options {
    /* Along an open axis, a frame gets a box so long that no pair is within this many mean
     * diameters across its ends. */
    double reach;
    double box[3];     /* for files that have none, or zeros; box[2] = 0 means two dimensions */
    bool keeps_source; /* for quench_frame_writer_copy */
};

/* Whether an ordinary file begins as HDF5 does. A pipe is left unread. */
bool quench_is_hdf5(const char *path);

/* Tells the format from the content. */
int quench_frames_open(const char *path, const struct quench_read_options *options,
                       struct quench_frame_reader **reader, struct quench_error *error);

/* Fills `frame`, wrapped into its box; sets *found to false after the last one. A file without
 * any frame is refused. */
int quench_frames_next(struct quench_frame_reader *reader, struct quench_frame *frame, bool *found,
                       struct quench_error *error);

/* The frame last found as its file has it, with the particles in the same order. */
const struct quench_file_frame *quench_frames_original(const struct quench_frame_reader *reader);

void quench_frames_close(struct quench_frame_reader *reader);

/* The last frame of a file, which is what a start uses, so an open or tilted box is refused.
 * Spheres that overlap by no more than GSD's single precision explains are moved apart. */
int quench_frames_read_last(const char *path, struct quench_frame *frame,
                            struct quench_error *error);

#endif
