/* Using the checkpoint of a run that had another length. */
#ifndef QUENCH_TRAJECTORY_CUT_H
#define QUENCH_TRAJECTORY_CUT_H

#include "store/checkpoint.h"
#include "trajectory/timetable.h"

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

#endif
