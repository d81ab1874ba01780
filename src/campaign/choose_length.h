/* Where a job belongs among the lengths that its campaign has had. */
#ifndef QUENCH_CAMPAIGN_CHOOSE_LENGTH_H
#define QUENCH_CAMPAIGN_CHOOSE_LENGTH_H

#include "campaign/conflicts.h"
#include "campaign/session.h"

/* The first two sources are the work folder and the result file, and the others are reused. Sets
 * the history's current length, and the stages of the grid's manifest. */
int quench_choose_length(struct quench_session *session, struct quench_source *sources,
                         size_t count, struct quench_error *error);

#endif
