/* A start builds the first frame of a trajectory. One file defines it with QUENCH_START. */
#ifndef QUENCH_START_START_H
#define QUENCH_START_START_H

#include "model/model.h"

struct quench_start {
    const char *name; /* system.start */
    const char *help;
    const struct quench_parameter *parameters; /* system.* keys of its own */

    /* Optional. Gives system.* keys their defaults, before the count and box are worked out. */
    int (*prepare)(struct quench_system *system, struct quench_error *error);

    /* Optional. Refuses what it cannot build; may change the count and the box to fit a crystal.
     * Quick: it runs for every grid point before any work. */
    int (*resolve)(struct quench_system *system, struct quench_error *error);

    /* Fills an empty frame with system->count particles in system->box. Polls system->stop, and
     * gives QUENCH_STOPPED if that asks for it; the frame is then unfinished. */
    int (*build)(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error);
};

#define QUENCH_START(name) const struct quench_start quench_start_##name

#endif
