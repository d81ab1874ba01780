/* Running a job's whole grid into one result file, or going on with one that was begun. */
#ifndef QUENCH_CAMPAIGN_CAMPAIGN_H
#define QUENCH_CAMPAIGN_CAMPAIGN_H

#include "campaign/communicator.h"
#include "campaign/forecast.h"
#include "campaign/run_request.h"

/* Collective; all ranks get the same status and error. QUENCH_STOPPED leaves work for the next
 * call. QUENCH_FAILED after failed tasks comes with all the others finished and written. */
int quench_campaign_run(const struct quench_communicator *world,
                        const struct quench_request *request, struct quench_error *error);

/* Writes the result file from all that has run so far, even while the campaign is running. */
int quench_campaign_gather(const struct quench_communicator *world,
                           const struct quench_request *request, struct quench_error *error);

/* Forecasts what quench_campaign_run has left to do, on this process alone, and writes nothing.
 * `tell` gets the outcome. */
typedef void quench_forecast_visitor(const struct quench_tasks *grid,
                                     const struct quench_forecast *forecast);
int quench_campaign_plan(const struct quench_request *request, size_t ranks, double seconds,
                         quench_forecast_visitor *tell, struct quench_error *error);

#endif
