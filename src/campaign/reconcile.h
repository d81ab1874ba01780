/* Comparing a job with what is stored. A job may add to stored work, and never drop any. */
#ifndef QUENCH_CAMPAIGN_RECONCILE_H
#define QUENCH_CAMPAIGN_RECONCILE_H

#include "campaign/session.h"

/* Rank 0 alone. Refuses a job that would lose or contradict stored work. Otherwise it reads the
 * history, finds or adds the job's length there, and gives the grid's manifest its stages. */
int quench_session_reconcile(struct quench_session *session, struct quench_error *error);

#endif
