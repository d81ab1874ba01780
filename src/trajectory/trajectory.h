/* The one trajectory driver: start, method and observers, with no MPI and no files.
 *
 *     struct quench_trajectory run;
 *     status = quench_trajectory_open(&run, &setup, NULL, replica, error);
 *     if (status == QUENCH_OK)
 *         status = quench_trajectory_finish(&run, error);
 *     ... quench_record_get(&run.outputs.record, "energy", sample), run.snapshot.frame ...
 *     quench_trajectory_close(&run);
 */
#ifndef QUENCH_TRAJECTORY_TRAJECTORY_H
#define QUENCH_TRAJECTORY_TRAJECTORY_H

#include "store/checkpoint.h"
#include "trajectory/outputs.h"
#include "trajectory/timetable.h"

/* Read these members; change none. */
struct quench_trajectory {
    const struct quench_setup *setup; /* it must outlive the trajectory */
    struct quench_timetable timetable;
    struct quench_outputs outputs;
    size_t samples, frames; /* taken so far */
    bool is_finished;
    double seconds, analysis_seconds; /* of CPU time: in the method, and in measuring */
    struct quench_snapshot snapshot;  /* as of the last sample, or of quench_trajectory_look */

    void *method, *observers[QUENCH_MAX_OBSERVERS];
    struct quench_graph bonds;
    double arrived; /* the time of the last goal that was reached */
    bool snapshot_is_current;
    double budget;   /* moves a step, tuned so that a step takes milliseconds */
    char *summaries; /* the names of the outputs that summarising filled in, a line each */
};

/* Builds the first frame and the method. `manifest` gives the stages of a lengthened run, and may
 * be NULL. Close the trajectory even if this fails. */
int quench_trajectory_open(struct quench_trajectory *run, const struct quench_setup *setup,
                           const struct quench_manifest *manifest, size_t replica,
                           struct quench_error *error);

/* Runs for a few milliseconds or to the next sample. The results do not depend on the steps. */
int quench_trajectory_step(struct quench_trajectory *run, struct quench_error *error);

int quench_trajectory_finish(struct quench_trajectory *run, struct quench_error *error);

/* Brings the snapshot up to date. */
int quench_trajectory_look(struct quench_trajectory *run, struct quench_error *error);

/* Fills a zeroed checkpoint, but for its run digest. */
int quench_trajectory_save(struct quench_trajectory *run, struct quench_checkpoint *checkpoint,
                           struct quench_error *error);

/* Takes a newly opened trajectory to where the checkpoint stands. The run may have grown since. */
int quench_trajectory_load(struct quench_trajectory *run, struct quench_checkpoint *checkpoint,
                           struct quench_error *error);

/* Whether a checkpoint that was saved under the timetable `saved` can go on under `wanted`. */
bool quench_trajectory_can_go_on(struct quench_checkpoint *checkpoint,
                                 const struct quench_timetable *saved,
                                 const struct quench_timetable *wanted);

/* Fills a zeroed checkpoint with the finished run that the manifest asks for, out of a longer one
 * whose timetable `saved` begins alike. The series are cut and summarised again. What needs more
 * than the series stays NaN, and so does the last frame unless one was kept there. */
int quench_trajectory_cut(const struct quench_setup *setup, const struct quench_manifest *manifest,
                          struct quench_checkpoint *longer, const struct quench_timetable *saved,
                          struct quench_checkpoint *cut, struct quench_error *error);

void quench_trajectory_close(struct quench_trajectory *run);

#endif
