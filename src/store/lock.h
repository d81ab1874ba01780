/* Who may write a campaign. These are POSIX locks on byte ranges of OUT.h5.work/lock, so they go
 * with the process that holds them, however it ends. Where the file system has no locks every
 * request is granted, and the heartbeat alone keeps rivals apart. */
#ifndef QUENCH_STORE_LOCK_H
#define QUENCH_STORE_LOCK_H

#include "store/heartbeat.h"

/* A zeroed lock is a closed one. */
struct quench_lock {
    bool is_open;
    int file;
    struct quench_heartbeat heartbeat;
};

int quench_lock_open(struct quench_lock *lock, const char *work, struct quench_error *error);

/* The right to run one shard's tasks; a whole campaign is shard 0 of 1. If another writer holds
 * them, or is at work on another `digest` or shard count, `rival` names it, and is empty otherwise.
 * The holder must keep lock->heartbeat beating. */
int quench_lock_tasks(struct quench_lock *lock, const char *work, size_t shard, size_t shards,
                      uint64_t digest, char rival[QUENCH_HOLDER_SIZE], struct quench_error *error);

/* The right to write the manifest and the result file. It is held briefly, so this waits. */
void quench_lock_files(struct quench_lock *lock, bool held);

void quench_lock_close(struct quench_lock *lock);

/* Whether a writer is running tasks. Never call it while this process holds the lock. */
bool quench_lock_is_busy(const char *work);

#endif
