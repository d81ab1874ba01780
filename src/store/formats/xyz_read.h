/* Extended XYZ, plain XYZ and .sph. All have a count, a second line and a line for each particle.
 */
#ifndef QUENCH_STORE_FORMATS_XYZ_READ_H
#define QUENCH_STORE_FORMATS_XYZ_READ_H

#include "store/formats/frame_text.h"

bool quench_is_count_line(const char *line);

/* Reads the frame that begins with the line last looked at. */
int quench_xyz_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                    struct quench_error *error);

#endif
