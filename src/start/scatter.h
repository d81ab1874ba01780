/* Disordered configurations without overlaps, at any fluid density. */
#ifndef QUENCH_START_SCATTER_H
#define QUENCH_START_SCATTER_H

#include "model/model.h"

/* Scattered spheres end at least (1 + this) times the spacing apart, which rounding cannot undo. */
#define QUENCH_SCATTER_MARGIN 1e-6

/* The densest disordered packing that scattering is sure to reach; spheres jam near 0.64. */
#define QUENCH_SCATTER_MAX_PACKING 0.62
#define QUENCH_SCATTER_MAX_AREA 0.8 /* discs jam near 0.84 */

struct quench_scatter {
    size_t fixed;   /* the frame's first so many particles stay where they are */
    double spacing; /* least distance of a pair that is not both fixed, in mean diameters */

    /* Where particles may be dropped; NULL for anywhere. Crowding may then push them out of it. */
    bool (*allows)(const void *context, const double position[3]);
    const void *context;

    struct quench_stop stop;
};

/* Gives positions to all but the fixed particles of a frame whose box, dimensions and diameters are
 * set. */
int quench_scatter(struct quench_frame *frame, const struct quench_scatter *how,
                   struct quench_random *random, struct quench_error *error);

/* How many of `count` particles are large ones. */
size_t quench_large_count(const struct quench_potential *potential, size_t count);

/* Sets the diameters and species from particle `first` on: `large` large ones, then small ones. */
void quench_assign_sizes(struct quench_frame *frame, size_t first, size_t large, double size_ratio);

/* Whichever of system.density and system.packing_fraction the user gave, to blame in an error. */
const char *quench_density_key(const struct quench_settings *settings);

/* The spacing at which to scatter a system: potential.contact, or somewhat less where a soft
 * potential is too dense for that. Refuses a density at which no disordered start exists. */
int quench_scatter_spacing(const struct quench_system *system, double *spacing,
                           struct quench_error *error);

#endif
