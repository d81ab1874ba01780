/* Where a job differs from stored work, in words for the user. */
#ifndef QUENCH_CAMPAIGN_CONFLICTS_H
#define QUENCH_CAMPAIGN_CONFLICTS_H

#include "campaign/task_table.h"

/* A result file or the work folder, as a job finds it. */
struct quench_source {
    const char *name;
    struct quench_manifest *manifest;
    bool is_foreign; /* it is only read, so what the job leaves out is not lost */
    size_t *worked;  /* for each point: its highest replica with stored work, plus one */
    double *reached; /* of a file, for each point: the time of its furthest replica */

    bool is_shared;  /* the job has some of its work */
    size_t point;    /* the first of the job's points that it has work for */
    double extent;   /* its length over the job's, at that point */
    bool has_passed; /* a task of the file has reached the end of the job */
    int32_t length;  /* its place in the history */
};

typedef bool quench_key_filter(const char *key);

bool quench_defines_trajectory(const char *key);

/* Counts the chosen keys to which two texts of store/parameters.h give different values. */
size_t quench_count_differences(const char *stored, const char *now, quench_key_filter *chosen);

/* These refuse the job. The second lists how a stored point differs from one of the job's. */
int quench_conflict(const struct quench_source *source, const char *what, const char *details,
                    struct quench_error *error);
int quench_conflict_over(const struct quench_tasks *grid, const struct quench_point *point,
                         const struct quench_source *source, const struct quench_point *stored,
                         quench_key_filter *chosen, const char *what, struct quench_error *error);

/* Refuses a job that measures a point in another way than the `stored` parameters did, which ended
 * at `stored_end`. The longer of the two may measure more. With an end of INFINITY, run.measure may
 * differ in any way. */
int quench_check_measuring(struct quench_tasks *grid, size_t point,
                           const struct quench_source *source, const char *stored,
                           double stored_end, struct quench_error *error);

#endif
