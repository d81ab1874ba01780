/* The writers of frames in text formats. The caller checks the stream for errors. */
#ifndef QUENCH_STORE_FORMATS_TEXT_WRITERS_H
#define QUENCH_STORE_FORMATS_TEXT_WRITERS_H

#include "store/formats/frame_page.h"

void quench_xyz_write(FILE *file, const struct quench_frame_page *page);
void quench_sph_write(FILE *file, const struct quench_frame_page *page);

/* Their parts, for copies. The keys are Lattice, Origin and pbc, with a space after each. */
void quench_xyz_put_cell(FILE *file, const struct quench_file_frame *frame);
void quench_sph_put_labels(FILE *file, const struct quench_frame_page *page);

/* The property that the species' names go under. */
const char *quench_xyz_name_column(const struct quench_written_types *types);

/* From upright cells. */
void quench_lammps_dump_write(FILE *file, const struct quench_frame_page *page);
void quench_lammps_data_write(FILE *file, const struct quench_frame_page *page);

/* A frame's own lines again, with the labels added and any older ones of those names taken out. */
void quench_text_copy(FILE *file, const struct quench_frame_page *page);

#endif
