/* One rank's part of the result file: whole grid points, each with its replicas and its maps. */
#ifndef QUENCH_CAMPAIGN_ROWS_H
#define QUENCH_CAMPAIGN_ROWS_H

#include "campaign/session.h"
#include "store/writer.h"

/* The bytes that a task gets in the `state` dataset. */
size_t quench_state_room(const struct quench_session *session, size_t task);

/* Writes the share of one of `ranks` writers. */
int quench_rows_write(struct quench_session *session, struct quench_writer *writer, size_t rank,
                      size_t ranks, struct quench_error *error);

#endif
