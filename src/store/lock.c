#include "store/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "core/retry.h"

/* Byte 0 guards the files. Shard I locks byte SHARDS + I alone. All writers share one byte among
 * the digests, and none may hold any other. Offsets stay under 2^31 for old NFS servers. */
enum { DIGESTS = 1, DIGEST_COUNT = 1 << 29, SHARDS = 1 << 30 };

int quench_lock_open(struct quench_lock *lock, const char *work, struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    snprintf(path, sizeof path, "%s/lock", work);
    int file;
    for (unsigned tries = 0; (file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666)) < 0;)
        if (!quench_retry(&tries))
            return quench_is_passing(errno)
                       ? quench_write_failure(work, error)
                       : quench_refuse(error, "", "cannot write in %s: %s", work, strerror(errno));
    *lock = (struct quench_lock){.is_open = true, .file = file};
    return QUENCH_OK;
}

static bool set(struct quench_lock *lock, int command, short type, off_t start)
{
    struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = 1};
    while (fcntl(lock->file, command, &range) != 0) {
        if (errno == EACCES || errno == EAGAIN)
            return false;
        if (errno != EINTR)
            break;
    }
    return true;
}

static bool is_held(int file, off_t start, off_t length)
{
    struct flock range = {
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    return length > 0 && fcntl(file, F_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

static bool try_tasks(struct quench_lock *lock, off_t shard, off_t digest)
{
    /* Claiming before looking means that of two rivals at least one sees the other. */
    if (set(lock, F_SETLK, F_RDLCK, digest) && !is_held(lock->file, DIGESTS, digest - DIGESTS) &&
        !is_held(lock->file, digest + 1, DIGESTS + DIGEST_COUNT - digest - 1) &&
        set(lock, F_SETLK, F_WRLCK, shard))
        return true;
    set(lock, F_SETLK, F_UNLCK, digest);
    return false;
}

int quench_lock_tasks(struct quench_lock *lock, const char *work, size_t shard, size_t shards,
                      uint64_t digest, char rival[QUENCH_HOLDER_SIZE], struct quench_error *error)
{
    off_t place = DIGESTS + (off_t)((digest + shards) % DIGEST_COUNT);
    /* The ranks of a killed mpirun outlive it by about a second. */
    for (int tries = 0; !try_tasks(lock, SHARDS + (off_t)shard, place); tries++) {
        if (tries == 40) {
            memset(rival, 0, QUENCH_HOLDER_SIZE);
            if (pread(lock->file, rival, QUENCH_HOLDER_SIZE - 1, 0) <= 0 || !rival[0])
                snprintf(rival, QUENCH_HOLDER_SIZE, "another process");
            return QUENCH_OK;
        }
        usleep(40000 + (unsigned)getpid() % 20 * 1000);
    }
    /* Only a courtesy to whoever is refused, so a failure is no matter. */
    char holder[QUENCH_HOLDER_SIZE];
    (void)!pwrite(lock->file, quench_holder_text(holder), sizeof holder, 0);
    return quench_heartbeat_start(&lock->heartbeat, work, shard, digest + shards, rival, error);
}

void quench_lock_files(struct quench_lock *lock, bool held)
{
    if (lock->is_open)
        set(lock, F_SETLKW, held ? F_WRLCK : F_UNLCK, 0);
}

void quench_lock_close(struct quench_lock *lock)
{
    quench_heartbeat_stop(&lock->heartbeat);
    if (lock->is_open)
        close(lock->file);
    *lock = (struct quench_lock){0};
}

bool quench_lock_is_busy(const char *work)
{
    char path[QUENCH_PATH_SIZE];
    snprintf(path, sizeof path, "%s/lock", work);
    int file = quench_open_uncached(path, O_RDONLY);
    if (file < 0)
        return false;
    bool busy = is_held(file, DIGESTS, DIGEST_COUNT);
    close(file);
    return busy || quench_heartbeat_is_heard(work);
}
