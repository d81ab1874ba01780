/* Taking stock of the work folder. */
#ifndef QUENCH_CAMPAIGN_SURVEY_H
#define QUENCH_CAMPAIGN_SURVEY_H

#include "campaign/session.h"

/* Collective. Finds each own task's furthest checkpoint that suits the job, at whatever length it
 * was saved, and cuts a longer one down. With `report` it tells of damaged ones. */
int quench_session_survey(struct quench_session *session, bool report, struct quench_error *error);

#endif
