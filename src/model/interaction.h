/* The energies of one particle with a batch of neighbours: all that the general kernel asks of a
 * model. A model gives a function of distance (pairs.h) or a `pair_energy`, and the functions
 * here make batches of it; for speed it may give batch functions of its own.
 *
 * Two particles *interact* if their energy is not zero. It must be the same, to the last bit, from
 * either side and on every vector path. */
#ifndef QUENCH_MODEL_INTERACTION_H
#define QUENCH_MODEL_INTERACTION_H

#include "model/pairs.h"
#include "particles/gather.h"
#include "particles/neighbours.h"

/* Two oriented particles, in double precision. */
struct quench_pair {
    double separation[3]; /* from the first to the second */
    double diameter[2];
    uint8_t species[2];
    double axes[2][3][3]; /* [particle][axis][component]: the potential's body_axes, turned */
};

/* One particle, in a pose that it has or might have, and others where they are. */
struct quench_neighbours {
    const struct quench_particles *all;
    const struct quench_pose *pose;
    const uint32_t *partner;
    uint32_t particle, count;
    const struct quench_pose *other_pose; /* or NULL: a screen keeps the partners of either pose */
};

QUENCH_ISA_DECLARE(quench_screen, quench_screen_by_range);
QUENCH_ISA_DECLARE(quench_energies, quench_isotropic_energies);
quench_energies quench_oriented_energies;

/* In `resolve`: a model's own batch functions, from a *.isa.c file. */
#define QUENCH_USE_BATCH_FUNCTIONS(potential, own_screen, own_energies)                            \
    for (enum quench_isa isa = 0; isa < QUENCH_ISA_COUNT; isa++)                                   \
    (potential)->batch_screen[isa] = QUENCH_ISA_PICK(isa, own_screen),                             \
    (potential)->batch_energies[isa] = QUENCH_ISA_PICK(isa, own_energies)

/* In a model's *.isa.c file, what stands after `#if QUENCH_ONCE` is compiled for one path only. */
#define QUENCH_ONCE QUENCH_ISA_SYMBOL(QUENCH_IS_PATH)
#define QUENCH_IS_PATH_portable 1

/* In `resolve`: makes the particles oriented, with their own x, y and z as their axes. */
void quench_use_pair_energy(struct quench_potential *potential,
                            double (*pair_energy)(const struct quench_potential *potential,
                                                  const struct quench_pair *pair));

/* Refuses a frame without an orientation for each particle. */
int quench_check_orientations(const struct quench_frame *frame, struct quench_error *error);

struct quench_pair quench_pair_in(const struct quench_frame *frame, const double body_axes[3][3],
                                  size_t i, size_t j);

/* The definition of any off-lattice model's energy: of one pair, and of all. */
double quench_pair_energy_in(const struct quench_potential *potential,
                             const struct quench_frame *frame, size_t i, size_t j);
int quench_frame_energy(const struct quench_potential *potential, const struct quench_frame *frame,
                        double *energy, struct quench_error *error);

#endif
