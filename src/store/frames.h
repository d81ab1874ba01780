/* Reading frame files, one frame at a time. */
#ifndef QUENCH_STORE_FRAMES_H
#define QUENCH_STORE_FRAMES_H

#include <stdbool.h>

#include <quench/frame.h>

struct quench_frame_reader;

/* Tells the format from the content. */
int quench_frames_open(const char *path, struct quench_frame_reader **reader,
                       struct quench_error *error);

/* Fills `frame`, wrapped into its box; sets *found to false after the last one. */
int quench_frames_next(struct quench_frame_reader *reader, struct quench_frame *frame, bool *found,
                       struct quench_error *error);

void quench_frames_close(struct quench_frame_reader *reader);

/* The last frame of a file, which is what a start uses. */
int quench_frames_read_last(const char *path, struct quench_frame *frame,
                            struct quench_error *error);

#endif
