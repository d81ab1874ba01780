#include "store/work.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "core/error.h"
#include "core/retry.h"

static const char *inside(char path[QUENCH_PATH_SIZE], const struct quench_paths *paths,
                          const char *name)
{
    snprintf(path, QUENCH_PATH_SIZE, "%s/%s", paths->work, name);
    return path;
}

int quench_paths_make(struct quench_paths *paths, const char *output, struct quench_error *error)
{
    char target[PATH_MAX];
    struct stat about;
    if (lstat(output, &about) == 0 && S_ISLNK(about.st_mode) && realpath(output, target))
        output = target;
    size_t length = strlen(output);
    if (length == 0 || length >= sizeof paths->result)
        return quench_refuse(error, "", "the output's name must have 1 to %zu bytes",
                             sizeof paths->result - 1);
    memcpy(paths->result, output, length + 1);
    snprintf(paths->work, sizeof paths->work, "%s.work", paths->result);
    return QUENCH_OK;
}

static int unwritable(const char *path, const char *cause, struct quench_error *error)
{
    return quench_refuse(error, "", "cannot write %s: %s; choose another output with -o", path,
                         cause);
}

/* Only what the user can mend by choosing another output is bad input. */
static int denied(const char *path, struct quench_error *error)
{
    return quench_is_passing(errno) ? quench_write_failure(path, error)
                                    : unwritable(path, strerror(errno), error);
}

static bool may(const char *path, int mode)
{
    for (unsigned tries = 0; access(path, mode) != 0;)
        if (!quench_retry(&tries))
            return false;
    return true;
}

/* In a sticky folder, such as /tmp, only its owner may replace a file. */
static bool may_replace(const char *folder, const struct stat *file)
{
    struct stat about;
    return stat(folder, &about) != 0 || !(about.st_mode & S_ISVTX) || geteuid() == 0 ||
           geteuid() == file->st_uid || geteuid() == about.st_uid;
}

int quench_work_prepare(const struct quench_paths *paths, double bytes, bool *is_new,
                        struct quench_error *error)
{
    char copy[QUENCH_PATH_SIZE], tasks[QUENCH_PATH_SIZE];
    snprintf(copy, sizeof copy, "%s", paths->result);
    const char *folder = dirname(copy);
    struct stat about;
    if (quench_stat_uncached(paths->result, &about, error) != QUENCH_OK)
        return denied(paths->result, error);
    bool exists = about.st_mode != 0;
    if ((exists && !S_ISREG(about.st_mode)) || paths->result[strlen(paths->result) - 1] == '/')
        return unwritable(paths->result, "it is not an ordinary file", error);
    if ((exists && !may(paths->result, W_OK)) || !may(folder, W_OK | X_OK))
        return denied(paths->result, error);
    if (exists && !may_replace(folder, &about))
        return unwritable(paths->result, "it belongs to another user, in a shared folder", error);
    struct statvfs disk;
    double capacity = statvfs(folder, &disk) ? 0 : (double)disk.f_blocks * (double)disk.f_frsize;
    if (capacity > 0 && bytes > capacity)
        return quench_refuse(error, "",
                             "%s would take %.3g GB, more than its whole disk; use fewer points, "
                             "replicas, samples or frames",
                             paths->result, bytes / 1e9);
    if (!quench_make_folder(paths->work, is_new) ||
        !quench_make_folder(inside(tasks, paths, "tasks"), NULL) || !may(tasks, W_OK))
        return denied(paths->work, error);
    return QUENCH_OK;
}

static void note_manifest(void *has_manifest, const char *folder, const char *name)
{
    (void)folder;
    if (strcmp(name, "manifest") == 0 || strcmp(name, "manifest.prev") == 0)
        *(bool *)has_manifest = true;
}

void quench_work_abandon(const struct quench_paths *paths)
{
    char path[QUENCH_PATH_SIZE];
    bool has_manifest = false;
    struct quench_error ignored;
    if (quench_list_folder(paths->work, note_manifest, &has_manifest, &ignored) != QUENCH_OK ||
        has_manifest || rmdir(inside(path, paths, "tasks")) != 0)
        return;
    unlink(inside(path, paths, "lock"));
    rmdir(paths->work);
}

int quench_work_find_result(const struct quench_paths *paths, bool *has_result,
                            struct quench_error *error)
{
    struct stat about;
    QUENCH_TRY(quench_stat_uncached(paths->result, &about, error));
    *has_result = about.st_size > 0;
    return QUENCH_OK;
}

static int transfer(struct quench_manifest *manifest, struct quench_work *work,
                    struct quench_archive *archive, struct quench_error *error)
{
    QUENCH_TRY(quench_manifest_transfer(manifest, archive, error));
    return quench_history_transfer(&work->history, work->runs, manifest, archive, error);
}

int quench_work_load(const struct quench_paths *paths, struct quench_work *work,
                     struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    struct quench_archive archive;
    enum quench_integrity integrity;
    struct stat about;
    bool has_manifest = false;
    QUENCH_TRY(quench_stat_uncached(paths->work, &about, error));
    if (about.st_mode)
        QUENCH_TRY(quench_list_folder(paths->work, note_manifest, &has_manifest, error));
    if (!has_manifest)
        return QUENCH_OK;
    QUENCH_TRY(
        quench_checksummed_read(inside(path, paths, "manifest"), &archive, 1, &integrity, error));
    int status = archive.bytes ? transfer(&work->manifest, work, &archive, error) : QUENCH_OK;
    work->is_damaged = integrity == QUENCH_DAMAGED;
    work->is_format_1 = archive.bytes && quench_archive_length(&archive, "lengths") < 0;
    free(archive.bytes);
    return status == QUENCH_OK ? status : quench_error_prefix(error, "%s: ", path);
}

int quench_work_write(const struct quench_paths *paths, struct quench_manifest *manifest,
                      struct quench_work *work, struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    struct quench_archive archive = {0};
    int status = transfer(manifest, work, &archive, error);
    quench_sweep_temporaries(inside(path, paths, "manifest"));
    /* Twice, so that the fallback is a copy and not an outdated campaign. */
    for (int copy = 0; copy < 2 && status == QUENCH_OK; copy++)
        status = quench_checksummed_write(path, &archive, 1, error);
    free(archive.bytes);
    return status;
}

void quench_work_free(struct quench_work *work)
{
    quench_manifest_free(&work->manifest);
    for (size_t k = 0; k < QUENCH_MAX_LENGTHS; k++)
        free(work->runs[k]);
    memset(work, 0, sizeof *work);
}

bool quench_work_mark_parallel(const struct quench_paths *paths, bool is_set)
{
    char path[QUENCH_PATH_SIZE];
    inside(path, paths, "writing-in-parallel");
    if (!is_set)
        return unlink(path) == 0;
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file >= 0)
        close(file);
    return file < 0 && errno == EEXIST;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place)
{
    (void)about;
    (void)kind;
    return place->level == 0 ? 0 : remove(path);
}

int quench_work_discard(const struct quench_paths *paths, struct quench_error *error)
{
    /* The manifest goes last: whatever a kill leaves behind is still described by it. */
    char path[QUENCH_PATH_SIZE];
    if (nftw(inside(path, paths, "tasks"), remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0 ||
        (unlink(paths->result) != 0 && errno != ENOENT))
        return quench_fail(error, "cannot discard %s and its work folder: %s", paths->result,
                           strerror(errno));
    quench_checksummed_remove(inside(path, paths, "manifest"));
    return QUENCH_OK;
}
