/* Monte Carlo lets the centre of mass wander, so even a perfect crystal drifts through the box as a
 * whole. Structural relaxation is therefore measured in the frame that moves with that centre. */
#ifndef QUENCH_OBSERVE_CENTRE_OF_MASS_H
#define QUENCH_OBSERVE_CENTRE_OF_MASS_H

#include "observe/observer.h"

/* How far that frame has moved since the start; all masses are equal. A lone particle has nothing
 * to move against, so its frame is the box's. */
void quench_centre_shift(const struct quench_snapshot *snapshot, double shift[3]);

/* The share of their mean squared displacement that independent particles keep in that frame:
 * 1 - 1 / N, or 1 for a lone particle. */
double quench_centred_share(size_t count);

/* Whether the frame can move at all. */
bool quench_centre_wanders(const struct quench_subject *subject);

/* Marks a saved state as measured in that frame. False when a state that is being loaded was
 * measured in the box's frame instead, and the two differ: its sums must then be dropped. */
bool quench_centred_state_transfer(bool centre_wanders, struct quench_archive *archive);

#endif
