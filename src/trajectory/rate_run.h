/* A replica of a job with a rate section. The trajectory driver runs its method; this tells the
 * driver where to pause, takes each check to the forward-flux sampler, and begins the new legs. */
#ifndef QUENCH_TRAJECTORY_RATE_RUN_H
#define QUENCH_TRAJECTORY_RATE_RUN_H

#include "job/setup.h"
#include "observe/order_parameter.h"
#include "trajectory/forward_flux.h"

/* Read these members; change none. */
struct quench_rate_run {
    const struct quench_setup *setup;
    struct quench_key key;
    struct quench_forward_flux flux;
    struct quench_order order;
    struct quench_frame first;
    struct quench_frame frame; /* the one last unpacked */
    double *configuration;
    uint64_t leg; /* the one that the method is on */

    struct quench_instant interval; /* between two checks */
    double lead_time;               /* spent on choosing the interval */
    uint64_t checks;
    uint64_t moves, leg_moves; /* up to the last check: in all, and in this leg */
};

/* `first` is the frame that the method was created from, with `key`. Close it even on failure. */
int quench_rate_run_open(struct quench_rate_run *run, const struct quench_setup *setup,
                         const struct quench_frame *first, struct quench_key key,
                         struct quench_error *error);

/* Where the next check falls on the leg's own clock. False if the calculation is over, or the
 * budget has no room for it. */
bool quench_rate_run_next(const struct quench_rate_run *run, struct quench_instant *goal);

int quench_rate_run_check(struct quench_rate_run *run, const void *method,
                          const struct quench_snapshot *snapshot, struct quench_error *error);

/* Whether the method must be replaced, by quench_rate_run_branch, before it goes on. */
bool quench_rate_run_must_branch(const struct quench_rate_run *run);

int quench_rate_run_branch(struct quench_rate_run *run, void **method, struct quench_error *error);

/* Of all legs together, up to the last check. */
double quench_rate_run_time(const struct quench_rate_run *run);

/* A kept configuration as a frame, which holds until the next call. */
const struct quench_frame *quench_rate_run_unpack(struct quench_rate_run *run,
                                                  const struct quench_crossing *crossing);

/* Loading replaces the method by one at the beginning of the saved leg, ready for its own state. */
int quench_rate_run_transfer(struct quench_rate_run *run, void **method,
                             struct quench_archive *archive, struct quench_error *error);

void quench_rate_run_close(struct quench_rate_run *run);

#endif
