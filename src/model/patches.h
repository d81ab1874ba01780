/* The patches of each species, and how their colours bind. The job's syntax is in
 * docs/how-to/simulate-patchy-particles.md.
 * A set of one particle's patches is always an unsigned number with a bit for each. */
#ifndef QUENCH_MODEL_PATCHES_H
#define QUENCH_MODEL_PATCHES_H

#include "model/model.h"
#include "particles/pose.h"

enum {
    QUENCH_MAX_PATCHES = 16, /* of one species */
    QUENCH_MAX_COLOURS = 512,
    QUENCH_MAX_COLOUR_NAME = 16, /* as for any name in a key */
    /* So many circles cut a sphere into at most this many parts. */
    QUENCH_MAX_REGIONS = QUENCH_MAX_PATCHES * (QUENCH_MAX_PATCHES - 1) + 2,
};

struct quench_patch {
    double direction[3]; /* a unit vector in the particle's own frame */
    double cos_theta;    /* of the half-angle */
    size_t colour;       /* its place among the names in the order of strcmp, "plain" included */
};

/* For the batch code. `edge` is cos |cos|, or out of reach where there is no patch. */
struct quench_four_patches {
    quench_point direction[3], edge;
};

/* The part of a particle's surface that lies in exactly these patches. */
struct quench_region {
    unsigned patches;
    double share;
};

struct quench_patch_list {
    struct quench_four_patches fours[QUENCH_MAX_PATCHES / 4];
    size_t count, region_count;
    struct quench_patch patch[QUENCH_MAX_PATCHES];
    struct quench_region region[QUENCH_MAX_REGIONS];
};

/* One block of memory. */
struct quench_patches {
    size_t species_count, colour_count;
    size_t fours;         /* the most that any species fills */
    bool is_plain;        /* all particles have the same patches, which have one colour */
    float plain_energy;   /* of a bond between those */
    bool is_flat;         /* the particles are discs */
    const float *binding; /* [colour][colour]: the depth of a bond */
    struct quench_patch_list species[];
};

/* The names that a job may give instead of a list, ending with NULL. */
extern const char *const quench_patch_geometries[];

/* Those of the geometry `tetrahedral`, which are not of length 1. */
extern const double quench_tetrahedral_corners[4][3];

/* Reads the model's keys into potential.data and potential.patches. */
int quench_patches_read(struct quench_system *system, struct quench_error *error);

/* Fills in the regions of a list that has none. */
void quench_patch_regions_find(struct quench_patch_list *list, bool is_flat);

/* The patches of particle 0 or 1 of a pair through which the line to the other passes. */
unsigned quench_patches_facing(const struct quench_patches *patches, const struct quench_pair *pair,
                               int particle);

/* The sum of the depths between two sets of patches. Its terms are rounded to single precision and
 * to multiples of 2^-32, so it is exact, and the same from either side. */
static inline double quench_patches_depth(const struct quench_patches *patches, size_t species,
                                          unsigned own, size_t other_species, unsigned other)
{
    const struct quench_patch *a = patches->species[species].patch;
    const struct quench_patch *b = patches->species[other_species].patch;
    double depth = 0;
    for (; own; own &= own - 1)
        for (unsigned left = other; left; left &= left - 1)
            depth += patches->binding[a[__builtin_ctz(own)].colour * patches->colour_count +
                                      b[__builtin_ctz(left)].colour];
    return depth;
}

#endif
