/* A moment of a campaign: a sample at each grid point, and the replicas that have reached it. */
#ifndef QUENCH_ANALYSIS_MOMENT_H
#define QUENCH_ANALYSIS_MOMENT_H

#include "store/result.h"

enum quench_moment_kind {
    QUENCH_AT_END,             /* the last samples of the finished replicas */
    QUENCH_AT_TIME,            /* the samples nearest to a time */
    QUENCH_AT_FINISHED_LENGTH, /* the end of the run before an unfinished extension */
};

struct quench_moment {
    const struct quench_result *result;
    enum quench_moment_kind kind;
    size_t samples;        /* the length of that dimension */
    size_t *sample;        /* for each point, as are the next four */
    double *time, *sweeps; /* of that sample */
    double *done, *wanted; /* replicas that have reached it, and that the job asks for */
    bool *has_reached;     /* for each task */
    char shorter_job[64];  /* the --set that ends the job there; not at the end */
};

/* The samples nearest to `time`, which is in each point's own unit, or in sweeps where the method
 * keeps no time. If it is NaN, the end; or, with `may_fall_back`, the last finished length while
 * an extension is unfinished. Free the moment after a failure too. */
int quench_moment_find(struct quench_moment *moment, const struct quench_result *result,
                       double time, bool may_fall_back, struct quench_error *error);

/* "at time 100 t0", and why if it fell back; "" at the end. `is_chosen` may be NULL for all. */
int quench_moment_describe(const struct quench_moment *moment, const bool *is_chosen, char *text,
                           size_t size, struct quench_error *error);

/* What to say, after its name, of a quantity that exists only at the end of a run. */
void quench_moment_explain_whole_run(const struct quench_moment *moment, char *text, size_t size);

/* Refuses such a quantity. */
int quench_moment_refuse(const struct quench_moment *moment, const char *name,
                         struct quench_error *error);

/* Each task's value of a summary, or of a series at the moment; NaN if it has not got there. */
int quench_moment_read(const struct quench_moment *moment, const char *name, bool is_series,
                       double *values, struct quench_error *error);

void quench_moment_free(struct quench_moment *moment);

/* Of the frames that a task has, the one nearest to `time`, and its own time. The last frame has
 * the number `kept`, and is also the answer, with a time of NaN, if there is none. */
int quench_nearest_frame(const struct quench_result *result, size_t task, size_t kept, double time,
                         size_t *frame, double *frame_time, struct quench_error *error);

#endif
