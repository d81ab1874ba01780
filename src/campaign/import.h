/* Turning the tasks of a result file back into checkpoints, so that the file alone can go on. */
#ifndef QUENCH_CAMPAIGN_IMPORT_H
#define QUENCH_CAMPAIGN_IMPORT_H

#include "campaign/session.h"

/* Collective. Makes checkpoints of the own tasks in which the file is ahead of the work folder.
 * Survey the folder again if there were any; a plan notes them in the standings instead. */
int quench_session_import(struct quench_session *session, const char *path, size_t *imported,
                          struct quench_error *error);

#endif
