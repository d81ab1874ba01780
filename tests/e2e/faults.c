/* Preloaded into the program, to make something happen at an exact operation on its files.
 *
 * FAULT="ACTION COUNT PART" acts at the COUNT-th call on a path that holds PART. ACTION is a
 * signal's number; 0 for a disk that is full from then on; or minus an errno, for that call alone.
 * A write is cut in half by KILL.
 *
 * FAULT_CALLS   the calls that count; by default "write fsync rename"
 * FAULT_LASTING makes an errno last from then on
 * FAULT_SILENT  makes a failed write report success
 * FAULT_RANK    limits the fault to one rank
 * FAULT_LOG     names a file that gets a line per call
 * FAULT_CACHE   remembers for ever that a name was missing, as NFS does for a minute
 * FAULT_NO_LOCKS grants every lock, as a node does whose locks reach no other
 * FAULT_IMPATIENT takes two seconds for a hang
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

enum { NONE = 1000, FULL = 0, MOST_MISSING = 256 };

static long operations;
static char *missing[MOST_MISSING];

static int action_on(const char *call, const char *path)
{
    char *cursor = getenv("FAULT");
    const char *only = getenv("FAULT_RANK"), *rank = getenv("OMPI_COMM_WORLD_RANK");
    const char *calls = getenv("FAULT_CALLS");
    if (!cursor || (only && (!rank || strcmp(only, rank) != 0)) ||
        !strstr(calls ? calls : "write fsync rename", call))
        return NONE;
    int action = (int)strtol(cursor, &cursor, 10);
    long count = strtol(cursor, &cursor, 10);
    if (!strstr(path, cursor + 1))
        return NONE;
    FILE *log = getenv("FAULT_LOG") ? fopen(getenv("FAULT_LOG"), "a") : NULL;
    if (log) {
        fprintf(log, "%s %s\n", call, path);
        fclose(log);
    }
    operations++;
    bool lasts = action == FULL || getenv("FAULT_LASTING");
    return operations == count || (lasts && operations > count) ? action : NONE;
}

static int action_on_file(const char *call, int file)
{
    char link[64], path[4096] = "";
    int cause = errno;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    int action = readlink(link, path, sizeof path - 1) > 0 ? action_on(call, path) : NONE;
    errno = cause;
    return action;
}

/* False if the operation must fail. */
static bool act(int action)
{
    if (action > 0 && action != NONE)
        raise(action);
    if (action <= FULL)
        errno = action == FULL ? ENOSPC : -action;
    return action > FULL;
}

static ssize_t unwritten(size_t size)
{
    return getenv("FAULT_SILENT") ? (ssize_t)size : -1;
}

ssize_t write(int fd, const void *buf, size_t n)
{
    int action = action_on_file("write", fd);
    if (action == SIGKILL)
        syscall(SYS_write, fd, buf, n / 2);
    return act(action) ? syscall(SYS_write, fd, buf, n) : unwritten(n);
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset)
{
    int action = action_on_file("write", fd);
    if (action == SIGKILL)
        syscall(SYS_pwrite64, fd, buf, n / 2, offset);
    return act(action) ? syscall(SYS_pwrite64, fd, buf, n, offset) : unwritten(n);
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    return pwrite(fd, buf, n, offset);
}

ssize_t pwritev(int fd, const struct iovec *iovec, int count, off_t offset)
{
    return act(action_on_file("write", fd)) ? syscall(SYS_pwritev, fd, iovec, count, offset, 0)
                                            : unwritten(iovec->iov_len);
}

ssize_t read(int fd, void *buf, size_t n)
{
    return act(action_on_file("read", fd)) ? syscall(SYS_read, fd, buf, n) : -1;
}

ssize_t pread(int fd, void *buf, size_t n, off_t offset)
{
    return act(action_on_file("read", fd)) ? syscall(SYS_pread64, fd, buf, n, offset) : -1;
}

ssize_t pread64(int fd, void *buf, size_t n, off64_t offset)
{
    return pread(fd, buf, n, offset);
}

int fstat(int fd, struct stat *about)
{
    return act(action_on_file("fstat", fd)) ? fstatat(fd, "", about, AT_EMPTY_PATH) : -1;
}

int fstat64(int fd, struct stat64 *about)
{
    return act(action_on_file("fstat", fd)) ? fstatat64(fd, "", about, AT_EMPTY_PATH) : -1;
}

/* The place of a name among those that were missing, or else a free one. */
static char **place_of(const char *path)
{
    char **place = missing;
    while (place < missing + MOST_MISSING - 1 && *place && strcmp(*place, path) != 0)
        place++;
    return place;
}

static void forget(const char *path)
{
    char **place = place_of(path);
    if (*place)
        **place = '\0';
}

int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    unsigned mode = flags & O_CREAT ? va_arg(arguments, unsigned) : 0;
    va_end(arguments);
    if (!act(action_on("open", path)))
        return -1;
    bool caches = getenv("FAULT_CACHE") && strstr(path, "job.h5");
    if (caches && (flags & O_CREAT))
        forget(path);
    if (caches && *place_of(path)) {
        errno = ENOENT;
        return -1;
    }
    int file = (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
    if (caches && file < 0 && errno == ENOENT && !(flags & O_CREAT))
        *place_of(path) = strdup(path);
    return file;
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int fcntl(int fd, int command, ...)
{
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (!getenv("FAULT_NO_LOCKS") ||
        (command != F_GETLK && command != F_SETLK && command != F_SETLKW))
        return (int)syscall(SYS_fcntl, fd, command, argument);
    if (command == F_GETLK)
        ((struct flock *)argument)->l_type = F_UNLCK;
    return 0;
}

/* Only a power cut could tell that nothing is synced, and the tests run faster. */
int fsync(int fd)
{
    return act(action_on_file("fsync", fd)) ? 0 : -1;
}

int rename(const char *old, const char *new)
{
    int action = action_on("rename", old);
    forget(new);
    return action == FULL || act(action) ? renameat(AT_FDCWD, old, AT_FDCWD, new) : -1;
}

/* The waits between tries, and for a hang, would only slow the tests. */
int usleep(useconds_t microseconds)
{
    const char *fault = getenv("FAULT");
    long wait = fault && fault[0] == '-' && microseconds >= 10000 ? 1 : microseconds;
    return nanosleep(&(struct timespec){wait / 1000000, wait % 1000000 * 1000}, NULL);
}

unsigned alarm(unsigned seconds)
{
    unsigned (*real)(unsigned) = (unsigned (*)(unsigned))dlsym(RTLD_NEXT, "alarm");
    return real(seconds && getenv("FAULT_IMPATIENT") ? 2 : seconds);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
