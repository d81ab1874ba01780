/* Reading GSD files of the hoomd schema. Messages leave the path to the caller. */
#ifndef QUENCH_STORE_FORMATS_GSD_READ_H
#define QUENCH_STORE_FORMATS_GSD_READ_H

#include "store/formats/file_frame.h"
#include "store/formats/gsd.h"

struct quench_gsd_reader;

/* Close it after a failure too. */
int quench_gsd_reader_open(const char *path, struct quench_gsd_reader **reader,
                           struct quench_error *error);

/* Leaves the frame alone after the last one. */
int quench_gsd_read(struct quench_gsd_reader *reader, struct quench_file_frame *frame, bool *found,
                    struct quench_error *error);

void quench_gsd_reader_close(struct quench_gsd_reader *reader);

#endif
