/* Preloaded into the program, to make something happen at an exact operation on its files.
 *
 * FAULT="ACTION COUNT PART" acts at the COUNT-th write, fsync or rename of a path that holds PART.
 * ACTION is a signal's number, or 0 for a disk that is full from then on. A write is cut in half
 * by KILL. FAULT_RANK limits it to one rank. FAULT_LOG names a file that gets a line an operation.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

enum { NONE = -1, FULL = 0 };

static long operations;

static int action_on(const char *call, const char *path)
{
    char *cursor = getenv("FAULT");
    const char *only = getenv("FAULT_RANK"), *rank = getenv("OMPI_COMM_WORLD_RANK");
    if (!cursor || (only && (!rank || strcmp(only, rank) != 0)))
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
    return operations == count || (action == FULL && operations > count) ? action : NONE;
}

static int action_on_file(const char *call, int file)
{
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 ? action_on(call, path) : NONE;
}

/* False if the operation must fail. */
static bool act(int action)
{
    if (action > 0)
        raise(action);
    if (action == FULL)
        errno = ENOSPC;
    return action != FULL;
}

ssize_t write(int fd, const void *buf, size_t n)
{
    int action = action_on_file("write", fd);
    if (action == SIGKILL)
        syscall(SYS_write, fd, buf, n / 2);
    return act(action) ? syscall(SYS_write, fd, buf, n) : -1;
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset)
{
    int action = action_on_file("write", fd);
    if (action == SIGKILL)
        syscall(SYS_pwrite64, fd, buf, n / 2, offset);
    return act(action) ? syscall(SYS_pwrite64, fd, buf, n, offset) : -1;
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    return pwrite(fd, buf, n, offset);
}

ssize_t pwritev(int fd, const struct iovec *iovec, int count, off_t offset)
{
    return act(action_on_file("write", fd)) ? syscall(SYS_pwritev, fd, iovec, count, offset, 0)
                                            : -1;
}

/* Only a power cut could tell that nothing is synced, and the tests run faster. */
int fsync(int fd)
{
    return act(action_on_file("fsync", fd)) ? 0 : -1;
}

int rename(const char *old, const char *new)
{
    int action = action_on("rename", old);
    return action == FULL || act(action) ? renameat(AT_FDCWD, old, AT_FDCWD, new) : -1;
}
