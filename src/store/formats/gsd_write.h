/* Writing a frame in the hoomd schema. The caller ends the frame. */
#ifndef QUENCH_STORE_FORMATS_GSD_WRITE_H
#define QUENCH_STORE_FORMATS_GSD_WRITE_H

#include "store/formats/frame_page.h"
#include "store/formats/gsd.h"

/* From an upright cell. */
void quench_gsd_write(struct quench_gsd_output *output, const struct quench_frame_page *page);

/* Every chunk of the frame's source, and the labels. */
int quench_gsd_copy(struct quench_gsd_output *output, const struct quench_frame_page *page,
                    struct quench_error *error);

#endif
