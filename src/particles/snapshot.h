/* What a method shows of its state, and all that an observable sees of it. */
#ifndef QUENCH_PARTICLES_SNAPSHOT_H
#define QUENCH_PARTICLES_SNAPSHOT_H

#include <stdint.h>
#include <string.h>

#include <quench/frame.h>

/* A moment of a trajectory on both clocks. Event-driven runs have NaN for sweeps. */
struct quench_instant {
    double time, sweeps;
};

/* A quantity that only some methods keep, summed since the start: "virial", "group_sizes". */
struct quench_tally {
    const char *name;
    const double *values; /* the method's own memory, valid until it advances */
    size_t count;
};

enum { QUENCH_MAX_TALLIES = 8 };

/* Zero it once and reuse it; methods resize what they fill. */
struct quench_snapshot {
    struct quench_instant instant;
    struct quench_frame frame;
    struct quench_frame other; /* the second (more dilute) box of a two-box ensemble, or empty */
    double (*displacement)[3]; /* of each particle since the start, not wrapped; or NULL */
    double energy;             /* total potential energy, in epsilon */
    double temperature;        /* now: a schedule changes it */
    uint64_t moves;            /* attempts or collisions since the start */
    uint64_t accepted;         /* of those attempts */
    uint64_t collective;       /* accepted with a group of two or more */
    struct quench_tally tallies[QUENCH_MAX_TALLIES];
    size_t tally_count;
};

static inline const struct quench_tally *quench_snapshot_tally(const struct quench_snapshot *from,
                                                               const char *name)
{
    for (size_t k = 0; k < from->tally_count; k++)
        if (strcmp(from->tallies[k].name, name) == 0)
            return &from->tallies[k];
    return NULL;
}

/* Makes the frame a copy of `pattern` (box, sizes, species) and makes room for displacements. */
int quench_snapshot_prepare(struct quench_snapshot *snapshot, const struct quench_frame *pattern,
                            struct quench_error *error);

void quench_snapshot_free(struct quench_snapshot *snapshot);

#endif
