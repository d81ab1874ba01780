/* The second line of an extended XYZ frame: Lattice, Properties and pbc among any other keys. */
#ifndef QUENCH_STORE_FORMATS_XYZ_HEADER_H
#define QUENCH_STORE_FORMATS_XYZ_HEADER_H

#include "store/formats/frame_text.h"

/* Whether the line has one of those three keys. */
bool quench_has_xyz_keys(const char *line);

/* Takes the line last looked at, and gives the frame its cell and the table its columns. */
int quench_xyz_header_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                           struct quench_particle_table *table, struct quench_error *error);

/* Three side lengths, or the nine numbers of three vectors. It spoils the text. */
int quench_box_parse(char *text, struct quench_file_frame *frame, struct quench_error *error);

#endif
