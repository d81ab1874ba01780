/* One configuration of particles in a periodic box. */
#ifndef QUENCH_FRAME_H
#define QUENCH_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <quench/error.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { QUENCH_MAX_SPECIES = 256, QUENCH_SPECIES_NAME_SIZE = 64 };

/* A zeroed frame is a valid empty one. The unit of length is the large particles' diameter. */
struct quench_frame {
    size_t count;
    double box[3];            /* a two-dimensional frame has box[2] = 1 and z = 0 */
    double (*position)[3];    /* in [0, box), even if the box is tilted */
    double *diameter;         /* 1 unless the frame holds several sizes */
    uint8_t *species;         /* from 0; with two sizes, 0 is large and 1 is small */
    double (*orientation)[4]; /* unit quaternions (w, x, y, z); NULL for isotropic particles */

    size_t named_species; /* species from this number on have no name; 0 if none has */
    char (*species_name)[QUENCH_SPECIES_NAME_SIZE]; /* UTF-8 without spaces */
    bool is_two_dimensional;

    /* Only frames from files have these. The vectors of a tilted box are (box[0], 0, 0),
     * (xy, box[1], 0) and (xz, yz, box[2]). A simulation's box is never tilted. */
    double tilt[3];  /* xy, xz, yz */
    double rounding; /* the most by which rounding in the file may have shortened a distance */
};

/* Sets the number of particles, keeping the first ones. New ones are large spheres at the origin.
 */
int quench_frame_resize(struct quench_frame *frame, size_t count, struct quench_error *error);

/* Gives a frame without orientations the identity for each particle. */
int quench_frame_orient(struct quench_frame *frame, struct quench_error *error);

/* Names a species, which is below QUENCH_MAX_SPECIES. Lower ones without a name get their default.
 * Spaces and # become underscores, and what does not fit is cut. */
int quench_frame_name_species(struct quench_frame *frame, size_t species, const char *name,
                              struct quench_error *error);

/* A species' name, or else its default in `buffer`: A to Z, then AA, AB and so on. */
const char *quench_frame_species_name(const struct quench_frame *frame, size_t species,
                                      char buffer[QUENCH_SPECIES_NAME_SIZE]);

/* The number of species, counting those that are named and those that particles have; at least 1.
 */
size_t quench_frame_species_count(const struct quench_frame *frame);

int quench_frame_copy(struct quench_frame *to, const struct quench_frame *from,
                      struct quench_error *error);

/* Moves every particle to its periodic image in [0, box). */
void quench_frame_wrap(struct quench_frame *frame);

void quench_frame_free(struct quench_frame *frame);

#ifdef __cplusplus
}
#endif

#endif
