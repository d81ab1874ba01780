/* Pushing overlapping spheres apart. */
#ifndef QUENCH_START_RELAX_H
#define QUENCH_START_RELAX_H

#include <stdbool.h>

#include <quench/frame.h>

#include "core/stop.h"

/* Moves the particles from `fixed` on until each is `spacing` mean diameters from all others.
 * `is_clear` comes back false if they jam first. */
int quench_relax(struct quench_frame *frame, size_t fixed, double spacing,
                 const struct quench_stop *stop, bool *is_clear, struct quench_error *error);

#endif
