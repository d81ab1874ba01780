/* What is left of a job will take. A spread of its points is timed, and each of the others is
 * scaled from the nearest of those by the method's own guess. */
#ifndef QUENCH_CAMPAIGN_FORECAST_H
#define QUENCH_CAMPAIGN_FORECAST_H

#include "campaign/session.h"
#include "trajectory/cost.h"

struct quench_forecast {
    size_t tasks, done, begun; /* tasks: those that are left, the begun ones included */
    bool is_rate;
    size_t
        unpriced; /* tasks of a rate that count with their whole budget, for want of a precedent */
    size_t ranks, measured;   /* measured: how many points were timed */
    struct quench_cost total; /* of what is left */
    double longest;           /* seconds of the costliest task */
    size_t longest_point;
    double wall_seconds;       /* on the ranks that were asked for */
    double memory, file_bytes; /* memory: a rank's, without MPI's own */
};

/* Measures for about `seconds` of CPU time, and leaves out what the session's standings have. */
int quench_forecast_make(struct quench_session *session, size_t ranks, double seconds,
                         struct quench_forecast *estimate, struct quench_error *error);

#endif
