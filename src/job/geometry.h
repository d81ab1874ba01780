/* The count and the box of a system. */
#ifndef QUENCH_JOB_GEOMETRY_H
#define QUENCH_JOB_GEOMETRY_H

#include "model/model.h"

/* From system.particles, the packing fraction or density, and the aspects. */
int quench_geometry_derive(struct quench_system *system, struct quench_error *error);

/* From a frame, before the model is resolved. Values that the job gives must agree with it. */
int quench_geometry_adopt(struct quench_system *system, const struct quench_frame *frame,
                          struct quench_error *error);

/* Once the model is resolved: refuses a frame that does not suit it, as by overlaps. */
int quench_geometry_fit(struct quench_system *system, const struct quench_frame *frame,
                        struct quench_error *error);

/* Refuses a box in which a particle could meet two images of another. */
int quench_geometry_check(const struct quench_system *system, struct quench_error *error);

#endif
