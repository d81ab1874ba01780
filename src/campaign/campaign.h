/* Running a job's whole grid into one result file, or going on with one that was begun. */
#ifndef QUENCH_CAMPAIGN_CAMPAIGN_H
#define QUENCH_CAMPAIGN_CAMPAIGN_H

#include <signal.h>

#include "campaign/communicator.h"

struct quench_progress {
    size_t tasks, done, failed; /* those that earlier runs finished included */
    double fraction;            /* of this run's work, by cost */
    double elapsed, left;       /* seconds; `left` is NaN until it can be told */
};

/* All ranks pass the same. Members that are zero or NULL are not used. */
struct quench_request {
    const char *job; /* the job file's path */
    const char *const *overrides;
    size_t override_count;
    const char *output;
    const char *reuse; /* another result file, from which matching tasks are taken over */
    bool fresh;
    size_t shard, shards;
    double deadline;                   /* by quench_wall_seconds: when to save and stop */
    const volatile sig_atomic_t *stop; /* non-zero: save and stop */

    /* A line for the user. Only one rank gets each. */
    void (*notice)(void *context, const char *text);
    /* Called often, on rank 0 alone. */
    void (*progress)(void *context, const struct quench_progress *progress);
    void *context;
};

/* Collective; all ranks get the same status and error. QUENCH_STOPPED leaves work for the next
 * call. QUENCH_FAILED after failed tasks comes with all the others finished and written. */
int quench_campaign_run(const struct quench_communicator *world,
                        const struct quench_request *request, struct quench_error *error);

/* Writes the result file from all that has run so far, even while the campaign is running. */
int quench_campaign_gather(const struct quench_communicator *world,
                           const struct quench_request *request, struct quench_error *error);

#endif
