/* From a file's three cell vectors, which may point anywhere, to a box along the axes. */
#ifndef QUENCH_STORE_FORMATS_CELL_H
#define QUENCH_STORE_FORMATS_CELL_H

#include "store/formats/file_frame.h"

/* Refuses periods that span no volume. A third one of zero passes, as two dimensions may follow. */
int quench_cell_check(const struct quench_file_frame *frame, struct quench_error *error);

/* Makes the box a periodic, rectangular one. A third side of 0 means two dimensions. */
void quench_cell_set_sides(struct quench_file_frame *frame, const double sides[3]);

/* Marks a frame as two-dimensional if its particles lie in one plane of constant z, and its box
 * leaves no room for another layer. Refuses one that claims two dimensions and is not flat. */
int quench_cell_find_dimensions(struct quench_file_frame *frame, struct quench_error *error);

/* The same particles, wrapped into the least tilted box that has the file's periods. An open axis
 * gets a side that keeps its ends `gap` largest diameters apart. */
int quench_cell_to_frame(const struct quench_file_frame *from, double gap, struct quench_frame *to,
                         struct quench_error *error);

/* For formats whose first vector lies along x and whose second in the xy plane. `to` gets only the
 * particles and the cell, changed as little as that allows; free it after a failure too. The side
 * along an open axis holds all particles, and with `spaces_open` keeps their images far apart. */
int quench_cell_upright(const struct quench_file_frame *from, bool spaces_open,
                        struct quench_file_frame *to, struct quench_error *error);

#endif
