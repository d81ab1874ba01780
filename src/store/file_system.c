#include "store/file_system.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/error.h"
#include "core/random.h"
#include "core/retry.h"

enum {
    NAME_CACHE_SECONDS = 65,  /* NFS remembers a missing name for up to 60 */
    ABANDONED_SECONDS = 3600, /* without a write, for a temporary file of another node */
    HOST_DIGITS = 8,
};

static int failure(const char *verb, const char *path, struct quench_error *error)
{
    int cause = errno;
    bool is_full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    const char *cure = is_full ? "; what was saved before is intact, so make room and run the same "
                                 "command again"
                       : quench_is_passing(cause)
                           ? "; nothing was deleted, so run the same command again once the file "
                             "system works"
                           : "";
    int status = quench_fail(error, "cannot %s %s: %s%s", verb, path, strerror(cause), cure);
    errno = cause;
    return status;
}

int quench_read_failure(const char *path, struct quench_error *error)
{
    return failure("read", path, error);
}

int quench_write_failure(const char *path, struct quench_error *error)
{
    return failure("write", path, error);
}

/* Returns the last name of the path. */
static const char *split(const char *path, char folder[QUENCH_PATH_SIZE])
{
    const char *slash = strrchr(path, '/');
    if (slash)
        snprintf(folder, QUENCH_PATH_SIZE, "%.*s", (int)(slash - path) + (slash == path), path);
    else
        snprintf(folder, QUENCH_PATH_SIZE, ".");
    return slash ? slash + 1 : path;
}

static void close_quietly(int file)
{
    int cause = errno;
    close(file);
    errno = cause;
}

static bool visit_names(int file, const char *folder, quench_name_visitor *visit, void *context)
{
    DIR *listing = fdopendir(file);
    if (!listing) {
        close_quietly(file);
        return false;
    }
    for (const struct dirent *entry; errno = 0, (entry = readdir(listing));)
        visit(context, folder, entry->d_name);
    int cause = errno;
    closedir(listing);
    errno = cause;
    return cause == 0;
}

struct search {
    const char *name;
    bool is_found;
};

static void match(void *context, const char *folder, const char *name)
{
    (void)folder;
    struct search *search = context;
    search->is_found = search->is_found || strcmp(search->name, name) == 0;
}

/* If not, errno is ENOENT or tells why the folder could not be listed. */
// NOLINTNEXTLINE(misc-no-recursion): once for each missing folder of the path
static bool is_listed(const char *path)
{
    char folder[QUENCH_PATH_SIZE];
    struct search search = {split(path, folder), false};
    errno = ENOENT;
    int file = strcmp(folder, path) ? quench_open_uncached(folder, O_RDONLY | O_DIRECTORY) : -1;
    if (file >= 0 && visit_names(file, folder, match, &search))
        errno = ENOENT;
    return search.is_found;
}

/* Listing its folder has already made NFS forget a missing name. FUSE forgets it when asked to
 * create the name, and a hard link to a folder is a way to ask that can never succeed. */
static void forget_missing(const char *path)
{
    char folder[QUENCH_PATH_SIZE];
    split(path, folder);
    (void)!link(folder, path);
}

// NOLINTNEXTLINE(misc-no-recursion)
int quench_open_uncached(const char *path, int flags)
{
    int file = open(path, flags | O_CLOEXEC);
    for (int waits = 0; file < 0 && errno == ENOENT; waits++) {
        if (!is_listed(path)) {
            errno = errno == EACCES ? ENOENT : errno;
            return -1;
        }
        struct stat about;
        if (lstat(path, &about) == 0 && S_ISLNK(about.st_mode)) /* to nowhere, perhaps */
            return open(path, flags | O_CLOEXEC);
        if (waits == 4 * NAME_CACHE_SECONDS) {
            errno = ESTALE;
            return -1;
        }
        forget_missing(path);
        if (waits > 0)
            usleep(250000);
        file = open(path, flags | O_CLOEXEC);
    }
#ifdef AT_STATX_FORCE_SYNC
    struct statx fresh;
    if (file >= 0)
        statx(file, "", AT_EMPTY_PATH | AT_STATX_FORCE_SYNC, STATX_SIZE | STATX_MTIME, &fresh);
#endif
    return file;
}

int quench_list_folder(const char *folder, quench_name_visitor *visit, void *context,
                       struct quench_error *error)
{
    unsigned tries = 0;
    do {
        int file = quench_open_uncached(folder, O_RDONLY | O_DIRECTORY);
        if (file < 0 ? errno == ENOENT || errno == ENOTDIR
                     : visit_names(file, folder, visit, context))
            return QUENCH_OK;
    } while (quench_retry(&tries));
    return quench_read_failure(folder, error);
}

static bool stat_once(const char *path, struct stat *about)
{
    /* A folder that may be entered but not listed leaves only the cache to ask. */
    bool has_no_name = strcmp(path, ".") == 0 || path[strlen(path) - 1] == '/';
    int file =
        has_no_name || is_listed(path) || errno == EACCES ? quench_open_uncached(path, O_PATH) : -1;
    if (file < 0) {
        *about = (struct stat){0};
        return errno == ENOENT || errno == ENOTDIR;
    }
    bool is_known = fstat(file, about) == 0;
    close_quietly(file);
    return is_known;
}

int quench_stat_uncached(const char *path, struct stat *about, struct quench_error *error)
{
    for (unsigned tries = 0; !stat_once(path, about);)
        if (!quench_retry(&tries))
            return quench_read_failure(path, error);
    return QUENCH_OK;
}

bool quench_make_folder(const char *path, bool *is_new)
{
    unsigned tries = 0;
    bool is_made;
    while (!(is_made = mkdir(path, 0777) == 0) && errno != EEXIST)
        if (!quench_retry(&tries))
            return false;
    if (is_new)
        *is_new = is_made;
    return true;
}

const char *quench_process_tag(char tag[QUENCH_PROCESS_TAG_SIZE])
{
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    snprintf(tag, QUENCH_PROCESS_TAG_SIZE, "%0*x-%d", HOST_DIGITS,
             (unsigned)quench_key_mix_text((struct quench_key){{0}}, host).word[0], (int)getpid());
    return tag;
}

bool quench_process_is_gone(const char *tag)
{
    char own[QUENCH_PROCESS_TAG_SIZE], path[64], byte;
    if (strncmp(tag, quench_process_tag(own), HOST_DIGITS + 1) != 0)
        return false;
    int process = (int)strtol(tag + HOST_DIGITS + 1, NULL, 10);
    /* A process that has ended and was not yet waited for still takes signals. */
    snprintf(path, sizeof path, "/proc/%d/exe", process);
    return (kill(process, 0) != 0 && errno == ESRCH) ||
           (readlink("/proc/self/exe", &byte, 1) > 0 && readlink(path, &byte, 1) < 0 &&
            errno == ENOENT);
}

int quench_create_temporary(const char *path, const char *purpose, char name[QUENCH_PATH_SIZE])
{
    char tag[QUENCH_PROCESS_TAG_SIZE];
    snprintf(name, QUENCH_PATH_SIZE, "%s.%s-%s", path, purpose, quench_process_tag(tag));
    /* A new inode, in case an attempt that failed still has the old one open. */
    int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, file = open(name, flags, 0666);
    return file < 0 && errno == EEXIST && unlink(name) == 0 ? open(name, flags, 0666) : file;
}

void quench_sweep_temporary(const char *folder, const char *name)
{
    const char *suffix = strrchr(name, '.');
    if (!suffix || (strncmp(suffix, ".tmp-", 5) != 0 && strncmp(suffix, ".try-", 5) != 0) ||
        strspn(suffix + 5, "0123456789abcdef") != HOST_DIGITS || suffix[5 + HOST_DIGITS] != '-')
        return;
    char path[QUENCH_PATH_SIZE];
    struct stat about;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (quench_process_is_gone(suffix + 5) ||
        (stat(path, &about) == 0 && time(NULL) - about.st_mtime > ABANDONED_SECONDS))
        unlink(path);
}

static void sweep_match(void *context, const char *folder, const char *name)
{
    const struct search *search = context;
    size_t length = strlen(search->name);
    if (strncmp(name, search->name, length) == 0 && strrchr(name, '.') == name + length)
        quench_sweep_temporary(folder, name);
}

void quench_sweep_temporaries(const char *path)
{
    char folder[QUENCH_PATH_SIZE];
    struct search search = {split(path, folder), false};
    struct quench_error ignored;
    quench_list_folder(folder, sweep_match, &search, &ignored);
}

static bool can_write(int file, off_t size)
{
    /* Not every file system can set space aside, but the last byte still meets a limit on size. */
    bool has_room =
        fallocate(file, 0, 0, size) == 0 || (errno != ENOSPC && errno != EDQUOT && errno != EFBIG);
    return has_room && pwrite(file, "", 1, size - 1) == 1 && fsync(file) == 0;
}

int quench_try_writing(const char *path, double bytes, struct quench_error *error)
{
    unsigned tries = 0;
    do {
        char name[QUENCH_PATH_SIZE];
        int file = quench_create_temporary(path, "try", name);
        if (file < 0)
            continue;
        bool is_written = can_write(file, (off_t)bytes + 1);
        int cause = errno;
        close(file);
        unlink(name);
        if (is_written)
            return QUENCH_OK;
        errno = cause;
    } while (quench_retry(&tries));
    return quench_write_failure(path, error);
}

bool quench_sync_file(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    if (fsync(file) == 0 || errno == EINVAL)
        return close(file) == 0;
    close_quietly(file);
    return false;
}

int quench_publish(const char *temporary, const char *path, struct quench_error *error)
{
    char folder[QUENCH_PATH_SIZE];
    split(path, folder);
    if (!quench_sync_file(temporary) || rename(temporary, path) != 0)
        return quench_write_failure(path, error);
    quench_sync_file(folder);
    return QUENCH_OK;
}
