/* A method is a serial kernel. One file defines it with QUENCH_METHOD.
 *
 * Its trajectory depends on the system, the first frame and the key alone: never on where
 * `advance` was asked to pause, on `snapshot`, on saving and loading, or on the vector path. */
#ifndef QUENCH_MC_METHOD_H
#define QUENCH_MC_METHOD_H

#include "core/archive.h"
#include "model/model.h"
#include "particles/snapshot.h"

/* What a method's snapshots hold, so that observables can tell where they apply. */
enum quench_trait {
    QUENCH_ATTEMPTS = 1,   /* moves are accepted or rejected, and counted in sweeps */
    QUENCH_GROUPS = 2,     /* the "group_sizes" tally: accepted moves of 1, 2, ... N particles */
    QUENCH_COLLISIONS = 4, /* the "virial" tally */
    QUENCH_DISPLACEMENTS = 8,
    QUENCH_TWO_BOXES = 16,
};

struct quench_method {
    const char *name; /* method.type */
    const char *help;
    const struct quench_parameter *parameters;
    unsigned traits;

    /* Fills in what is still unset, and refuses models and boxes that it cannot run. Quick. */
    int (*resolve)(struct quench_system *system, struct quench_error *error);

    /* The name of its unit of time for this system: "t0", "tau". */
    const char *(*time_unit)(const struct quench_system *system);

    /* The instant at which it would pause nearest to `wanted`, one of whose clocks is NaN. */
    struct quench_instant (*locate)(const struct quench_system *system,
                                    struct quench_instant wanted);

    /* A guess at the nanoseconds needed to reach an instant, good enough to order tasks. */
    double (*cost)(const struct quench_system *system, struct quench_instant end);

    /* The system outlives the state. A frame with overlaps is refused. */
    int (*create)(const struct quench_system *system, const struct quench_frame *first,
                  struct quench_key key, void **state, struct quench_error *error);

    /* Runs on to an instant from `locate`, but pauses after about `budget` moves. */
    int (*advance)(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                   struct quench_error *error);

    int (*snapshot)(void *state, struct quench_snapshot *snapshot, struct quench_error *error);

    /* Goes on at system.temperature, which has been changed and has no schedule now. */
    int (*retune)(void *state, struct quench_error *error);

    /* Saves, or loads into a state that `create` has made from the same first frame and key. */
    int (*transfer)(void *state, struct quench_archive *archive, struct quench_error *error);

    /* Optional, where particles have velocities, which a frame lacks. Setting them turns a state
     * that was just created into a branch of the one that they were taken from: it goes on alike,
     * and soon parts from branches with other keys. */
    void (*get_velocities)(const void *state, double (*velocity)[3]);
    int (*set_velocities)(void *state, const double (*velocity)[3], struct quench_error *error);

    void (*destroy)(void *state);
};

#define QUENCH_METHOD(name) const struct quench_method quench_method_##name

#endif
