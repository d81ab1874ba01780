/* A ball of crystal in the middle of a fluid, as the starts seed and laves-seed plant it. */
#ifndef QUENCH_START_SEED_H
#define QUENCH_START_SEED_H

#include "start/crystal.h"

/* The rows that those starts share. */
/* clang-format off */
#define QUENCH_SEED_PARAMETERS(usual_density)                                                      \
    {.key = "system.seed_particles", .kind = QUENCH_INTEGER, .min = 1, .max = 1e7,                 \
     .derived = "a fifth of the particles", .help = "number of particles in the seed"},            \
    {.key = "system.seed_density", .kind = QUENCH_REAL, .unit = "sigma^-3", .min = 1e-3,           \
     .max = 30, .derived = (usual_density), .help = "number density within the seed"}
/* clang-format on */

/* Gives system.seed_particles its default, and system.seed_density one of 1.08 times the density or
 * else `least_density`. Refuses a seed that does not fit. */
int quench_seed_resolve(struct quench_system *system, enum quench_structure structure,
                        double least_density, struct quench_error *error);

/* Puts the first system.seed_particles of a frame on the seed's sites. A structure with sites of
 * two sizes gives them their sizes too. */
int quench_seed_plant(const struct quench_system *system, enum quench_structure structure,
                      struct quench_frame *frame, struct quench_error *error);

/* Scatters the other particles round it. */
int quench_seed_surround(const struct quench_system *system, struct quench_random *random,
                         struct quench_frame *frame, struct quench_error *error);

#endif
