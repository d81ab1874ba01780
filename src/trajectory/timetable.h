/* When a trajectory takes its samples and keeps its frames.
 *
 * A run that was lengthened keeps every instant of its earlier stages, and each later stage adds
 * those of its own that lie beyond. So no measured sample is lost or given another time, and all
 * replicas share one timetable, whenever they were added. A shorter stage after a longer one cuts
 * the earlier stages off at its own end. */
#ifndef QUENCH_TRAJECTORY_TIMETABLE_H
#define QUENCH_TRAJECTORY_TIMETABLE_H

#include "job/setup.h"
#include "store/manifest.h"

struct quench_instants {
    size_t count;
    struct quench_instant *at;
};

struct quench_timetable {
    struct quench_instants samples; /* the start and the end included */
    struct quench_instants frames;  /* the start included, if any are kept, and the end not */
    bool is_budget; /* of a rate, which goes on under any budget that it has not yet spent */
};

/* The stage that a setup's own run section describes. */
void quench_stage_of(const struct quench_setup *setup, double stage[QUENCH_STAGE_SIZE]);

/* Fills a zeroed or used timetable from the manifest's stages, or if that is NULL the setup's. */
int quench_timetable_make(struct quench_timetable *timetable, const struct quench_setup *setup,
                          const struct quench_manifest *manifest, struct quench_error *error);

/* The same from any list of stages. */
int quench_timetable_of_stages(struct quench_timetable *timetable, const struct quench_setup *setup,
                               const double *stages, size_t count, struct quench_error *error);

/* The time at which a stage would end, for this setup. */
double quench_stage_end(const struct quench_setup *setup, const double stage[QUENCH_STAGE_SIZE]);

/* How many instants two lists begin with alike. */
size_t quench_instants_shared(const struct quench_instants *first,
                              const struct quench_instants *second);

/* Whether all of one timetable's samples and frames are the first ones of another. */
bool quench_timetable_begins(const struct quench_timetable *part,
                             const struct quench_timetable *whole);

void quench_timetable_free(struct quench_timetable *timetable);

/* Whether a time lies beyond another by more than rounding. */
bool quench_is_later(double time, double other);

#endif
