/* Crystal structures as rectangular unit cells, and blocks of such cells. */
#ifndef QUENCH_START_CRYSTAL_H
#define QUENCH_START_CRYSTAL_H

#include "model/model.h"

enum quench_structure {
    QUENCH_FCC,
    QUENCH_HCP,
    QUENCH_BCC,
    QUENCH_MGZN2,
    QUENCH_MGCU2,
    QUENCH_MGNI2,
    QUENCH_DIAMOND /* of patchy particles alone, so it is not among the names */
};

/* "fcc", "hcp", "bcc", "mgzn2", "mgcu2", "mgni2", NULL: ready to be a parameter's choices. */
extern const char *const quench_structure_names[];

enum { QUENCH_MAX_SITES = 48 };

/* Hexagonal structures have their c axis along z. */
struct quench_cell {
    double side[3]; /* when the nearest large spheres are 1 apart */
    size_t count, large;
    double site[QUENCH_MAX_SITES][3]; /* as fractions of the sides, the large ones first */
};

struct quench_cell quench_cell_of(enum quench_structure structure);

/* The distance of nearest large spheres at a number density. */
double quench_cell_spacing(const struct quench_cell *cell, double density);

/* The spacing at which spheres of diameters 1 and size_ratio first touch. */
double quench_cell_contact(const struct quench_cell *cell, double size_ratio);

/* How many cells along each axis hold `count` particles in a block with sides in the proportion
 * `shape`. The count is exact if that distorts the shape by a factor of `distortion` at most;
 * otherwise both count and shape come close. Returns the block's count. */
size_t quench_cell_repeats(const struct quench_cell *cell, size_t count, const double shape[3],
                           double distortion, size_t repeats[3]);

/* Adds a block of cells to the end of a frame whose box is set: its large spheres, then its small
 * ones. It reaches from `corner` to corner + extent, and is wrapped into the box. */
int quench_crystal_grow(struct quench_frame *frame, const struct quench_cell *cell,
                        const size_t repeats[3], const double corner[3], const double extent[3],
                        const struct quench_system *system, struct quench_error *error);

/* The same for an empty frame and the system's whole box, which holds whole cells at this spacing.
 */
int quench_crystal_fill(struct quench_frame *frame, const struct quench_cell *cell, double spacing,
                        const struct quench_system *system, struct quench_error *error);

/* Refuses a spacing at which the widest cores overlap. `key` is the density that sets it. */
int quench_crystal_check_cores(const struct quench_system *system, const struct quench_cell *cell,
                               double spacing, const char *name, const char *key,
                               struct quench_error *error);

/* Where a crystal's nearest neighbours sit best: the middle of a square well, 1 + lambda/2; the
 * minimum of an attractive potential; 5% beyond contact for a repulsive one. */
double quench_bond_spacing(const struct quench_potential *potential);

/* Refuses discs, and lattice and patchy models, which have no such crystals. */
int quench_crystal_check_model(const struct quench_system *system, struct quench_error *error);

/* For a start's `prepare`: demands two sizes, and makes one particle in three large. */
int quench_laves_prepare(struct quench_system *system, struct quench_error *error);

/* Changes the count, and the box to a volume that keeps the density, and records both. */
void quench_crystal_resize(struct quench_system *system, size_t count, const double shape[3]);

/* For a structure with one kind of site: deals the species and sizes to the sites at random. */
int quench_crystal_substitute(struct quench_frame *frame, const struct quench_system *system,
                              struct quench_random *random, struct quench_error *error);

#endif
