/* Writing LAMMPS dumps and data files, from upright cells. The caller checks the stream. */
#ifndef QUENCH_STORE_FORMATS_LAMMPS_WRITE_H
#define QUENCH_STORE_FORMATS_LAMMPS_WRITE_H

#include "store/formats/frame_page.h"

void quench_lammps_dump_write(FILE *file, const struct quench_frame_page *page);
void quench_lammps_data_write(FILE *file, const struct quench_frame_page *page);

#endif
