/* How far a campaign has got, from its work folder and its result file alone. It changes nothing
 * and takes no lock, so it can watch a running campaign. */
#ifndef QUENCH_CAMPAIGN_TASK_STATUS_H
#define QUENCH_CAMPAIGN_TASK_STATUS_H

#include "store/checkpoint.h"

enum { QUENCH_FAILURES_TOLD = 10 };

struct quench_status_report {
    bool is_running, has_result;
    size_t tasks, counts[4]; /* by enum quench_task_status */
    size_t damaged;          /* checkpoints */
    size_t done_in_result;
    double moves, seconds;
    double seconds_left; /* of CPU time, at the speed so far; NaN until that is known */
    size_t unpriced;     /* tasks of a rate that count there with their whole budget */
    char failures[QUENCH_FAILURES_TOLD][1536];
    size_t noted;
    char notes[QUENCH_FAILURES_TOLD][1536]; /* how far the first few partial rates have got */
};

int quench_status_report_take(const char *output, struct quench_status_report *report,
                              struct quench_error *error);

#endif
