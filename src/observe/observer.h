/* An observer turns snapshots into numbers. One file defines it with QUENCH_OBSERVER. */
#ifndef QUENCH_OBSERVE_OBSERVER_H
#define QUENCH_OBSERVE_OBSERVER_H

#include "core/archive.h"
#include "model/model.h"
#include "observe/record.h"
#include "particles/neighbours.h"
#include "particles/snapshot.h"

/* What is observed. It outlives the observers' states. */
struct quench_subject {
    const struct quench_system *system;
    unsigned traits; /* the method's enum quench_trait; 0 for outside frames */
    const char *time_unit;
    struct quench_instant end;
    struct quench_instant equilibrated; /* time averages leave out what comes before */
};

/* One sample. The driver records the series "time" and "sweeps" before any observer measures. */
struct quench_sample {
    const struct quench_subject *subject;
    void *state; /* the observer's */
    struct quench_record *record;
    size_t index;
    const struct quench_snapshot *snapshot;
    const struct quench_graph *bonds; /* of snapshot->frame, by model/bond_rule.h */
};

static inline void quench_sample_put(const struct quench_sample *sample, const char *name,
                                     double value)
{
    quench_record_put(sample->record, name, sample->index, value);
}

/* Only `applies`, `declare` and one of `measure` and `summarise` are needed. Observers run in
 * the order of their `stage`, so a later stage may read what an earlier one recorded. */
struct quench_observer {
    const char *name;
    const char *help;
    const struct quench_parameter *parameters; /* run.* keys */
    int stage;
    bool is_structural; /* needs only a frame, so `quench analyze` prints its scalar series */

    bool (*applies)(const struct quench_subject *subject);

    /* Declares its outputs, or refuses in record->error values of its parameters that make no
     * sense. Quick. */
    void (*declare)(const struct quench_subject *subject, struct quench_record *record);

    /* The state begins as so many zeroed bytes. `destroy` releases what `create` hung on them. */
    size_t state_size;
    int (*create)(const struct quench_subject *subject, void *state, struct quench_error *error);
    void (*transfer)(void *state, struct quench_archive *archive);
    void (*destroy)(void *state);

    int (*measure)(const struct quench_sample *sample, struct quench_error *error);

    /* For observers with times of their own between the samples: the next such time, or INFINITY.
     * The driver pauses at the method's nearest instant and calls `probe`. */
    double (*next_probe)(const void *state);
    int (*probe)(void *state, const struct quench_snapshot *snapshot, struct quench_error *error);

    /* Writes the outputs that follow from the first `samples` samples. It may run again after
     * more samples, so it changes no state. */
    int (*summarise)(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error);
};

/* Makes an observer's state, which must be closed even after a failure. */
int quench_observer_open(const struct quench_observer *observer,
                         const struct quench_subject *subject, void **state,
                         struct quench_error *error);
void quench_observer_close(const struct quench_observer *observer, void *state);

#define QUENCH_OBSERVER(name) const struct quench_observer quench_observer_##name

#endif
