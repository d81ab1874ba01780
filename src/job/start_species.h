/* The species of a start, and their names. */
#ifndef QUENCH_JOB_START_SPECIES_H
#define QUENCH_JOB_START_SPECIES_H

#include "model/model.h"

/* Whether a frame from a file needs quench_start_match_species. */
bool quench_start_changes_species(const struct quench_system *system,
                                  const struct quench_frame *frame);

/* Numbers the frame's species as model.species does, by their names, and gives a frame without
 * sizes those of the job. A polydisperse frame that was split by size becomes one species again. */
int quench_start_match_species(const struct quench_system *system, struct quench_frame *frame,
                               struct quench_error *error);

/* Takes system->mixture from the frame. Values that the job gives must agree with it. */
int quench_start_adopt_species(struct quench_system *system, const struct quench_frame *frame,
                               struct quench_error *error);

/* For a built-in start: refuses a listed species whose fraction rounds to no particle. */
int quench_start_check_members(const struct quench_system *system, struct quench_error *error);

/* Gives system.species_names those of model.species or the frame, in text that the caller frees, or
 * checks the names that the job gives. `frame` is NULL for a built-in start. */
int quench_start_name_species(struct quench_system *system, const struct quench_frame *frame,
                              char **names, struct quench_error *error);

#endif
