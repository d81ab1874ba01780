/* Who may write a campaign. These are POSIX locks on byte ranges of OUT.h5.work/lock, so they go
 * with the process that holds them, however it ends. */
#ifndef QUENCH_STORE_LOCK_H
#define QUENCH_STORE_LOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <quench/error.h>

/* A zeroed lock is a closed one. */
struct quench_lock {
    bool is_open;
    bool is_unsupported; /* the file system has no locks, so every request is granted */
    int file;
};

int quench_lock_open(struct quench_lock *lock, const char *work, struct quench_error *error);

/* The right to run one shard's tasks; a whole campaign is shard 0 of 1. False if another writer
 * holds them, or is at work on another `digest`, which stands for the job and the shard count. */
bool quench_lock_tasks(struct quench_lock *lock, size_t shard, size_t shards, uint64_t digest);

/* The right to write the manifest and the result file. It is held briefly, so this waits. */
void quench_lock_files(struct quench_lock *lock, bool held);

void quench_lock_close(struct quench_lock *lock);

/* Whether a writer is running tasks. Never call it while this process holds the lock. */
bool quench_lock_is_busy(const char *work);

/* "process 123 on node7", of the writer that started last. */
void quench_lock_holder(const struct quench_lock *lock, char *text, size_t size);

#endif
