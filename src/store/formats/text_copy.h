/* A frame's own lines again, with the labels added and any older ones of those names taken out. */
#ifndef QUENCH_STORE_FORMATS_TEXT_COPY_H
#define QUENCH_STORE_FORMATS_TEXT_COPY_H

#include "store/formats/frame_page.h"

void quench_text_copy(FILE *file, const struct quench_frame_page *page);

#endif
