/* The steps of a session, in their order. Each has a file of its own. */
#ifndef QUENCH_CAMPAIGN_SESSION_STEPS_H
#define QUENCH_CAMPAIGN_SESSION_STEPS_H

#include "campaign/session.h"

/* Rank 0 alone. Refuses a job that would lose or contradict stored work. Otherwise it reads the
 * history, finds or adds the job's length there, and gives the grid's manifest its stages. */
int quench_session_reconcile(struct quench_session *session, struct quench_error *error);

/* Collective. Finds each own task's furthest checkpoint that suits the job, at whatever length it
 * was saved, and cuts a longer one down. With `report` it tells of damaged ones. */
int quench_session_survey(struct quench_session *session, bool report, struct quench_error *error);

/* Collective. Makes checkpoints of the own tasks in which the file is ahead of the work folder.
 * Survey the folder again if there were any; a plan notes them in the standings instead. */
int quench_session_import(struct quench_session *session, const char *path, size_t *imported,
                          struct quench_error *error);

/* Collective. Runs the unfinished own tasks until none is left or a stop comes, and shares their
 * standings. */
int quench_session_work(struct quench_session *session, struct quench_error *error);

/* Rank 0 alone. Learns before the work whether the output can be written. */
int quench_session_try_output(struct quench_session *session, struct quench_error *error);

/* Collective. Writes the result file from the standings, unless it is up to date. A stopped run
 * also leaves it alone while it holds more finished tasks of another length, and says so in
 * `is_kept`. */
int quench_session_write(struct quench_session *session, bool *is_kept, struct quench_error *error);

#endif
