/* Keeps two runs off the same tasks where locks do not span nodes, as on BeeGFS or on Lustre with
 * localflock, neither of which reports an error. A run keeps the file
 * OUT.h5.work/running-DIGEST-SHARD-PROCESS and touches it every few seconds. */
#ifndef QUENCH_STORE_HEARTBEAT_H
#define QUENCH_STORE_HEARTBEAT_H

#include <stdint.h>

#include "store/file_system.h"

enum { QUENCH_HOLDER_SIZE = 128 };

/* A zeroed one does not beat. */
struct quench_heartbeat {
    char path[QUENCH_PATH_SIZE];
    double last; /* by quench_wall_seconds */
};

/* "process 123 on node7" */
const char *quench_holder_text(char text[QUENCH_HOLDER_SIZE]);

/* Begins to beat. If a living run has the same shard or another digest, `rival` names it, and is
 * empty otherwise. Telling a living rival from one that has just died takes up to twelve seconds.
 */
int quench_heartbeat_start(struct quench_heartbeat *heartbeat, const char *work, size_t shard,
                           uint64_t digest, char rival[QUENCH_HOLDER_SIZE],
                           struct quench_error *error);

/* Call it often; it touches the file when that is due. */
void quench_heartbeat_beat(struct quench_heartbeat *heartbeat);

void quench_heartbeat_stop(struct quench_heartbeat *heartbeat);

/* Whether any run has beaten lately. */
bool quench_heartbeat_is_heard(const char *work);

#endif
