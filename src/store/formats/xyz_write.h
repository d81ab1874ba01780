/* Writing extended XYZ and .sph. The caller checks the stream for errors. */
#ifndef QUENCH_STORE_FORMATS_XYZ_WRITE_H
#define QUENCH_STORE_FORMATS_XYZ_WRITE_H

#include "store/formats/frame_page.h"

void quench_xyz_write(FILE *file, const struct quench_frame_page *page);
void quench_sph_write(FILE *file, const struct quench_frame_page *page);

/* Their parts, for copies. The keys are Lattice, Origin and pbc, with a space after each. */
void quench_xyz_put_cell(FILE *file, const struct quench_file_frame *frame);
void quench_sph_put_labels(FILE *file, const struct quench_frame_page *page);

/* The property that the species' names go under. */
const char *quench_xyz_name_column(const struct quench_written_types *types);

#endif
