/* All that the writer of a format is told about one frame. */
#ifndef QUENCH_STORE_FORMATS_FRAME_PAGE_H
#define QUENCH_STORE_FORMATS_FRAME_PAGE_H

#include <stdio.h>
#include <string.h>

#include "store/formats/species.h"

/* A whole number for each particle. */
struct quench_frame_label {
    const char *name;
    const uint8_t *narrow; /* one of these two */
    const uint32_t *wide;
};

enum { QUENCH_LABEL_KINDS = 3 };

struct quench_frame_page {
    const struct quench_file_frame *frame;
    struct quench_written_types types;
    struct quench_frame_label labels[QUENCH_LABEL_KINDS];
    int label_count;
    bool has_time;
    double time;
    uint64_t step;
};

static inline uint32_t quench_label_at(const struct quench_frame_label *label, size_t i)
{
    return label->narrow ? label->narrow[i] : label->wide[i];
}

/* Particle i's labels as further columns. */
static inline void quench_put_labels(FILE *file, const struct quench_frame_page *page, size_t i)
{
    for (int l = 0; l < page->label_count; l++)
        fprintf(file, " %u", quench_label_at(&page->labels[l], i));
}

/* The same as a comment, where columns cannot be added. */
static inline void quench_comment_labels(FILE *file, const struct quench_frame_page *page, size_t i)
{
    for (int l = 0; l < page->label_count; l++)
        fprintf(file, "%s %s %u", l ? "" : " #", page->labels[l].name,
                quench_label_at(&page->labels[l], i));
}

/* Whether the first `length` bytes of `name` name one of the labels. */
static inline bool quench_is_label(const struct quench_frame_page *page, const char *name,
                                   size_t length)
{
    for (int l = 0; l < page->label_count; l++)
        if (strlen(page->labels[l].name) == length && !strncmp(page->labels[l].name, name, length))
            return true;
    return false;
}

/* Numbers with a space before each, in full precision. */
static inline void quench_put_numbers(FILE *file, const double *numbers, int count)
{
    for (int k = 0; k < count; k++)
        fprintf(file, " %.17g", numbers[k]);
}

static inline bool quench_cell_is_tilted(const struct quench_file_frame *frame)
{
    return frame->cell[1][0] != 0 || frame->cell[2][0] != 0 || frame->cell[2][1] != 0;
}

#endif
