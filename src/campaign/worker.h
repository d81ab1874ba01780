/* Each rank's loop: take a task, resume it, step it, save it. */
#ifndef QUENCH_CAMPAIGN_WORKER_H
#define QUENCH_CAMPAIGN_WORKER_H

#include "campaign/session.h"

/* Collective. Runs the unfinished own tasks until none is left or a stop comes, and shares their
 * standings. */
int quench_session_work(struct quench_session *session, struct quench_error *error);

#endif
