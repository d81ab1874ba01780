/* The one trajectory driver: start, method and observers, with no MPI and no files. With a
 * rate section it runs the legs of a forward-flux calculation instead, one after the other.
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
#include "trajectory/rate_run.h"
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
    struct quench_rate_run *rate; /* NULL in a plain run */
    struct quench_graph bonds;
    double arrived; /* the time of the last goal that was reached */
    bool snapshot_is_current;
    double budget;   /* moves per step, tuned so that a step takes milliseconds */
    char *summaries; /* the names of the outputs that summarising filled in, a line each */
};

/* Builds the first frame and the method. `manifest` gives the stages of a lengthened run, and may
 * be NULL. Close the trajectory even if this fails. */
int quench_trajectory_open(struct quench_trajectory *run, const struct quench_setup *setup,
                           const struct quench_manifest *manifest, size_t replica,
                           struct quench_error *error);

/* Runs for a few milliseconds or to the next sample. The results do not depend on the steps. */
int quench_trajectory_step(struct quench_trajectory *run, struct quench_error *error);

/* The same, but it goes no further than `limit`, an instant from the method's `locate`.
 * *is_paused tells that it stands there, with all that was due by then done. A rate has no limit.
 */
int quench_trajectory_step_until(struct quench_trajectory *run, struct quench_instant limit,
                                 bool *is_paused, struct quench_error *error);

int quench_trajectory_finish(struct quench_trajectory *run, struct quench_error *error);

/* Brings the snapshot up to date. */
int quench_trajectory_look(struct quench_trajectory *run, struct quench_error *error);

/* The simulated time so far, as of the snapshot; of a rate, that of all legs. */
double quench_trajectory_time(const struct quench_trajectory *run);

/* Fills a zeroed checkpoint, but for its run digest. */
int quench_trajectory_save(struct quench_trajectory *run, struct quench_checkpoint *checkpoint,
                           struct quench_error *error);

/* Takes a newly opened trajectory to where the checkpoint stands. The run may have grown since. */
int quench_trajectory_load(struct quench_trajectory *run, struct quench_checkpoint *checkpoint,
                           struct quench_error *error);

/* For work on stored outputs: opens the timetable, the outputs and the observers but no method. */
int quench_trajectory_prepare(struct quench_trajectory *run, const struct quench_setup *setup,
                              const struct quench_manifest *manifest, struct quench_error *error);

/* Writes a sample's time and sweeps, which checkpoints leave out. */
void quench_trajectory_put_clocks(struct quench_trajectory *run, size_t sample);

void quench_trajectory_close(struct quench_trajectory *run);

#endif
