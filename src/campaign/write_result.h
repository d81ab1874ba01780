/* From checkpoints to the result file: written under a temporary name, then renamed. */
#ifndef QUENCH_CAMPAIGN_WRITE_RESULT_H
#define QUENCH_CAMPAIGN_WRITE_RESULT_H

#include "campaign/session.h"

/* Rank 0 alone. Learns before the work whether the output can be written. */
int quench_session_try_output(struct quench_session *session, struct quench_error *error);

/* Collective. Writes the result file from the standings, unless it is up to date. A stopped run
 * also leaves it alone while it holds more finished tasks of another length, and says so in
 * `is_kept`. */
int quench_session_write(struct quench_session *session, bool *is_kept, struct quench_error *error);

#endif
