/* The frames that a result file keeps of one trajectory. */
#ifndef QUENCH_ANALYSIS_FILM_H
#define QUENCH_ANALYSIS_FILM_H

#include "job/job.h"
#include "job/setup.h"
#include "store/result.h"

struct quench_film {
    const struct quench_result *result;
    size_t point, replica;
    size_t kept; /* frames besides the last, which has this number */
    bool has_last, is_second_box;
    char name[300]; /* "lambda=0.03, replica 0" */
    double status, time_reached;
    double bond;
    struct quench_frame boxes[2];

    /* The bonds of oriented particles need their model, which is resolved on first use. */
    struct quench_job *job;
    struct quench_setup *setup;
    double temperature;
};

/* Close it after a failure too. */
int quench_film_open(struct quench_film *film, const struct quench_result *result, size_t point,
                     size_t replica, bool is_second_box, struct quench_error *error);

/* Gives NULL for a frame that the trajectory has not reached. `in_sequence` does so too for a kept
 * frame that is the last one again. */
int quench_film_frame(struct quench_film *film, size_t index, bool in_sequence,
                      const struct quench_frame **frame, double *time, struct quench_error *error);

/* The bonds as the run's own analysis had them. */
int quench_film_bonds(struct quench_film *film, const struct quench_frame *frame,
                      struct quench_graph *bonds, struct quench_error *error);

void quench_film_close(struct quench_film *film);

#endif
