/* The configurations that forward flux keeps. Each knows the one that its trial began from, and
 * lasts as long as anything holds it, so lines that have died out take no memory. */
#ifndef QUENCH_TRAJECTORY_ANCESTRY_H
#define QUENCH_TRAJECTORY_ANCESTRY_H

#include "core/archive.h"

struct quench_crossing {
    struct quench_crossing *parent; /* NULL at the first interface */
    size_t holders;
    uint64_t size;
    uint64_t checks; /* since its line crossed the first interface */
    uint64_t place;  /* in the saved list, from 1; 0 except while saving */
    double configuration[];
};

/* Held once, by the caller. NULL if memory runs out. */
struct quench_crossing *quench_crossing_make(struct quench_crossing *parent, size_t size,
                                             uint64_t checks_since_parent,
                                             const double *configuration, size_t width);

/* These accept NULL. */
struct quench_crossing *quench_crossing_hold(struct quench_crossing *crossing);
void quench_crossing_release(struct quench_crossing *crossing);

/* Saves what the slots hold, with all ancestors, or loads it into slots that hold NULL. */
int quench_crossings_transfer(struct quench_crossing **slots, size_t count, size_t width,
                              struct quench_archive *archive, struct quench_error *error);

#endif
