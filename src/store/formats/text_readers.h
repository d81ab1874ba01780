/* Reading XYZ, .sph, LAMMPS's text dumps (styles atom and custom) and its data files. */
#ifndef QUENCH_STORE_FORMATS_TEXT_READERS_H
#define QUENCH_STORE_FORMATS_TEXT_READERS_H

#include "store/formats/frame_text.h"

/* How a frame of XYZ or .sph begins, and one of a LAMMPS dump. */
bool quench_is_count_line(const char *line);
bool quench_is_dump_line(const char *line);

/* Whether the line can stand in a data file's header, as "500 atoms" can. */
bool quench_is_data_line(const char *line);

/* Each reads the frame that begins with the line last looked at. A data file's title is past. */
int quench_xyz_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                    struct quench_error *error);
int quench_lammps_dump_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                            struct quench_error *error);
int quench_lammps_data_read(struct quench_frame_text *text, struct quench_file_frame *frame,
                            struct quench_error *error);

#endif
