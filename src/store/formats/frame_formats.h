/* What the frame formats offer to frames.c. */
#ifndef QUENCH_STORE_FORMATS_FRAME_FORMATS_H
#define QUENCH_STORE_FORMATS_FRAME_FORMATS_H

#include "core/text.h"
#include "store/formats/frames.h"

/* Beyond this, a double no longer resolves a thousandth of a diameter. */
#define QUENCH_MAX_COORDINATE 1e12

/* What a file says about a frame besides its particles. */
struct quench_frame_traits {
    bool is_open[3]; /* not periodic along an axis */
    double rounding; /* by how much rounding may have shortened a distance; 0 for text */
};

/* The next frame of extended XYZ or .sph, not yet wrapped. `species` tells types apart. */
int quench_text_frame_read(struct quench_lines *lines, struct quench_frame *frame,
                           struct quench_frame_traits *traits, bool *found,
                           struct quench_error *error);

enum quench_column_role {
    QUENCH_POSITION,
    QUENCH_RADIUS,
    QUENCH_DIAMETER,
    QUENCH_TYPE,
    QUENCH_QUATERNION,  /* w x y z */
    QUENCH_ORIENTATION, /* x y z w, as OVITO has it */
    QUENCH_ROLE_COUNT,
};

enum { QUENCH_MAX_COLUMNS = 1024 };

/* The particles' lines of one frame. */
struct quench_columns {
    int count;
    int first[QUENCH_ROLE_COUNT]; /* -1 where there is none */
    bool allows_more;
};

/* Reads the key=value pairs in the second line of an extended XYZ frame, spoiling the line. */
int quench_xyz_header_parse(char *line, double box[3], struct quench_frame_traits *traits,
                            struct quench_columns *columns, struct quench_error *error);

/* Three side lengths, or the nine numbers of three vectors along x, y and z. */
int quench_box_parse(char *text, double box[3], struct quench_error *error);

/* Scales a quaternion to length 1. False if it is too far from that to be meant as a rotation. */
bool quench_quaternion_normalise(double quaternion[4]);

#endif
