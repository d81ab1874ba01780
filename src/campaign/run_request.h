/* What a user asks of a campaign. */
#ifndef QUENCH_CAMPAIGN_RUN_REQUEST_H
#define QUENCH_CAMPAIGN_RUN_REQUEST_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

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
    const char *const *reuse; /* other result files, from which matching tasks are taken over */
    size_t reuse_count;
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

#endif
