/* Reading frame files (extended XYZ, .sph and GSD), one frame at a time. */
#ifndef QUENCH_STORE_FORMATS_FRAMES_H
#define QUENCH_STORE_FORMATS_FRAMES_H

#include <stdbool.h>

#include <quench/frame.h>

enum { QUENCH_MAX_FRAME_PARTICLES = 100000000 };

struct quench_frame_reader;

/* Tells the format from the content. */
int quench_frames_open(const char *path, struct quench_frame_reader **reader,
                       struct quench_error *error);

/* Frames that are not periodic along some axis are refused unless this is called. They then get a
 * box so long that no pair is within `reach` mean diameters across its ends. */
void quench_frames_allow_open_sides(struct quench_frame_reader *reader, double reach);

/* Fills `frame`, wrapped into its box; sets *found to false after the last one. A file without
 * any frame is refused. */
int quench_frames_next(struct quench_frame_reader *reader, struct quench_frame *frame, bool *found,
                       struct quench_error *error);

void quench_frames_close(struct quench_frame_reader *reader);

/* The last frame of a file, which is what a start uses. Spheres that overlap by no more than GSD's
 * single precision explains are moved apart. */
int quench_frames_read_last(const char *path, struct quench_frame *frame,
                            struct quench_error *error);

#endif
