/* A frame as its file has it: nothing wrapped, turned or padded. Readers fill it, writers take it,
 * and cell.h turns it into the periodic frame that the rest of the program works on. */
#ifndef QUENCH_STORE_FORMATS_FILE_FRAME_H
#define QUENCH_STORE_FORMATS_FILE_FRAME_H

#include <quench/frame.h>

/* Beyond this, a double no longer resolves a thousandth of a diameter. */
#define QUENCH_MAX_COORDINATE 1e12

enum { QUENCH_MAX_FRAME_PARTICLES = 100000000, QUENCH_MAX_COLUMNS = 1024 };

enum quench_frame_format {
    QUENCH_NO_FORMAT,
    QUENCH_XYZ,
    QUENCH_SPH,
    QUENCH_GSD,
    QUENCH_LAMMPS_DUMP,
    QUENCH_LAMMPS_DATA,
};

enum quench_line_kind {
    QUENCH_EMPTY_LINE = 'e',
    QUENCH_COLUMNS_LINE = 'c', /* the one that names the columns, or would */
    QUENCH_PARTICLE_LINE = 'p',
    QUENCH_OTHER_LINE = 'o',
};

/* What a frame was read from, so that a copy in the same format loses nothing. */
struct quench_frame_source {
    char *lines; /* for each: its kind, its text and a NUL */
    size_t size, capacity;
    int columns;
    bool is_extended;                      /* XYZ with keys in its second line */
    size_t properties_from, properties_to; /* of that key's value there; 0 if it has none */
    int position_column;                   /* of plain XYZ */
    const struct quench_gsd_file *gsd;     /* which is still at this frame */
};

/* Zero it once and reuse it. */
struct quench_file_frame {
    enum quench_frame_format format;
    struct quench_frame particles; /* its box and tilt are unused */
    double cell[3][3];             /* three vectors; that of an open axis may be zero */
    double origin[3];
    bool is_open[3];     /* not periodic */
    bool is_box_guessed; /* from bare numbers in a comment */
    bool has_time, has_step;
    double time, step;
    double *id;         /* of each particle, or NULL */
    uint32_t *particle; /* of each line, where they were sorted by id; or NULL */
    struct quench_frame_source source;
    char note[320]; /* what had to be assumed, or "" */
};

/* Shares the frame's arrays, so it must not be freed. */
struct quench_file_frame quench_file_frame_view(const struct quench_frame *frame);

/* Forgets all but the source, whose first lines may have been read already. */
void quench_file_frame_clear(struct quench_file_frame *frame);

void quench_file_frame_free(struct quench_file_frame *frame);

/* Adds a sentence to the note. */
void quench_file_frame_note(struct quench_file_frame *frame, const char *sentence);

int quench_check_particle_count(double number, size_t *count, struct quench_error *error);

/* Scales the orientations to length 1. If one is too far from that to be meant as a rotation, all
 * are dropped with a note, since only a model with patches needs them. */
void quench_file_frame_check_orientations(struct quench_file_frame *frame);

#endif
