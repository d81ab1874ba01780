/* Kern and Frenkel's energy as they word it, by angles, sharing nothing with the program. */
#ifndef QUENCH_TESTS_LITERAL_PATCHES_H
#define QUENCH_TESTS_LITERAL_PATCHES_H

#include <quench/frame.h>

#include "core/random.h"

enum { LITERAL_SPECIES = 3, LITERAL_PATCHES = 16, LITERAL_COLOURS = 4 };

struct literal_patches {
    size_t species, count[LITERAL_SPECIES];
    struct literal_patch {
        double direction[3], theta;
        size_t colour;
    } patch[LITERAL_SPECIES][LITERAL_PATCHES];
    double binding[LITERAL_COLOURS][LITERAL_COLOURS];
    double lambda[LITERAL_SPECIES][LITERAL_SPECIES], epsilon[LITERAL_SPECIES][LITERAL_SPECIES];
};

/* `margin`, if not NULL, gets the least angle by which the line of centres misses a patch's rim. */
double literal_patch_energy(const struct literal_patches *model, const struct quench_frame *frame,
                            size_t i, size_t j, double *margin);

/* The inside of a job's model section. Colour k is named ck, and species k Sk. */
void literal_patches_write(const struct literal_patches *model, char *text, size_t size);

/* Uniform, about z alone in a flat frame. */
void turn_at_random(struct quench_frame *frame, size_t i, struct quench_random *random);

#endif
