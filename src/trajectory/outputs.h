/* What one trajectory yields: the observers' outputs, and the driver's own. */
#ifndef QUENCH_TRAJECTORY_OUTPUTS_H
#define QUENCH_TRAJECTORY_OUTPUTS_H

#include "job/setup.h"

enum { QUENCH_MAX_OBSERVERS = 64 };

struct quench_outputs {
    const struct quench_observer *observers[QUENCH_MAX_OBSERVERS]; /* that apply, by stage */
    size_t observer_count;
    struct quench_record record; /* time, sweeps, the observers' outputs, the last frame */
    struct quench_record frames; /* frame_positions and so on, a "sample" for each frame kept */
    const uint8_t *species; /* a frame file's, since methods need not keep those of equal size */
};

/* Declares them in zeroed outputs, allocating no values. */
int quench_outputs_declare(struct quench_outputs *outputs, const struct quench_setup *setup,
                           bool keeps_frames, struct quench_error *error);

/* Writes a snapshot's particles, those of a second box after the first's, as the last frame or as
 * a kept one. */
void quench_outputs_put_last(struct quench_outputs *outputs, const struct quench_snapshot *from);
void quench_outputs_put_frame(struct quench_outputs *outputs, size_t index,
                              const struct quench_snapshot *from);

/* Whether a column belongs to the grid point, being the same for all its replicas. */
bool quench_column_is_clock(const struct quench_column *column);

/* Saves the first `samples` rows of a record's series and all else that it holds, or loads them. */
void quench_record_transfer(struct quench_record *record, size_t samples,
                            struct quench_archive *archive);

void quench_outputs_free(struct quench_outputs *outputs);

#endif
