/* What the readers of text formats share: lines that can be looked at before they are taken, and
 * a table of particles with its columns in any order. */
#ifndef QUENCH_STORE_FORMATS_FRAME_TEXT_H
#define QUENCH_STORE_FORMATS_FRAME_TEXT_H

#include "core/text.h"
#include "store/formats/species.h"

struct quench_frame_text {
    struct quench_lines *lines;
    struct quench_frame_source *source; /* keeps the lines that are taken; or NULL */
    char *line;                         /* the one last looked at; NULL at the end */
    size_t number;                      /* of the line that an error is blamed on */
    bool is_held;
    bool has_failed; /* in reading, with a message that names its place already */
};

/* Blank, or only a comment. */
bool quench_is_empty_line(const char *line);

/* Looks at the next line, or at the next that is not empty. */
int quench_text_peek(struct quench_frame_text *text, struct quench_error *error);
int quench_text_peek_filled(struct quench_frame_text *text, struct quench_error *error);

/* Takes the line last looked at, which may then be cut up until the next is looked at. */
int quench_text_take(struct quench_frame_text *text, enum quench_line_kind kind,
                     struct quench_error *error);

/* Of the words before any comment; the line stays as it is. */
int quench_count_words(const char *line);

/* Reads up to `room` leading words as numbers without spoiling the line, and returns how many were.
 * `rest` gets the first word that was not read. */
int quench_leading_numbers(const char *line, double *numbers, int room, const char **rest);

enum quench_column_role {
    QUENCH_COLUMN_X,                       /* y and z follow */
    QUENCH_COLUMN_W = QUENCH_COLUMN_X + 3, /* the quaternion's x, y and z follow */
    QUENCH_COLUMN_RADIUS = QUENCH_COLUMN_W + 4,
    QUENCH_COLUMN_DIAMETER,
    QUENCH_COLUMN_ID,
    QUENCH_COLUMN_TYPE,
    QUENCH_COLUMN_NAME,
    QUENCH_COLUMN_ATOMIC_NUMBER,
    QUENCH_COLUMN_ROLES,
};

/* Start with it zeroed. */
struct quench_particle_table {
    int column[QUENCH_COLUMN_ROLES]; /* from 1; 0 where there is none */
    int least_columns, most_columns;
    const char *demand, *cure; /* "Properties names", "make the line and Properties agree" */
    bool is_scaled[3];         /* a coordinate is a share of its cell vector */
    struct quench_file_types types;
};

/* Reads `count` lines into a frame whose cell is known. Their species are places in the table's
 * types until quench_species_assign. */
int quench_particle_table_read(struct quench_particle_table *table, struct quench_frame_text *text,
                               size_t count, struct quench_file_frame *frame,
                               struct quench_error *error);

/* Sorts the particles by their ids, if they have any. Refuses an id that is given twice. */
int quench_sort_by_id(struct quench_file_frame *frame, struct quench_error *error);

#endif
