#include "store/work.h"

#include <errno.h>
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
    snprintf(paths->temporary, sizeof paths->temporary, "%s.tmp", paths->result);
    snprintf(paths->work, sizeof paths->work, "%s.work", paths->result);
    return QUENCH_OK;
}

static int unwritable(const char *path, const char *cause, struct quench_error *error)
{
    return quench_refuse(error, "", "cannot write %s: %s; choose another output with -o", path,
                         cause);
}

int quench_work_prepare(const struct quench_paths *paths, double bytes, bool *is_new,
                        struct quench_error *error)
{
    char copy[QUENCH_PATH_SIZE], tasks[QUENCH_PATH_SIZE];
    snprintf(copy, sizeof copy, "%s", paths->result);
    const char *folder = dirname(copy);
    struct stat about;
    bool exists = stat(paths->result, &about) == 0;
    if ((exists && !S_ISREG(about.st_mode)) || paths->result[strlen(paths->result) - 1] == '/')
        return unwritable(paths->result, "it is no ordinary file", error);
    if ((exists && access(paths->result, W_OK) != 0) || access(folder, W_OK | X_OK) != 0)
        return unwritable(paths->result, strerror(errno), error);
    struct statvfs disk;
    double capacity = statvfs(folder, &disk) ? 0 : (double)disk.f_blocks * (double)disk.f_frsize;
    if (capacity > 0 && bytes > capacity)
        return quench_refuse(error, "",
                             "%s would take %.3g GB, more than its whole disk; use fewer points, "
                             "replicas, samples or frames",
                             paths->result, bytes / 1e9);
    *is_new = mkdir(paths->work, 0777) == 0;
    if ((!*is_new && errno != EEXIST) ||
        (mkdir(inside(tasks, paths, "tasks"), 0777) != 0 && errno != EEXIST) ||
        access(tasks, W_OK) != 0)
        return unwritable(paths->work, strerror(errno), error);
    return QUENCH_OK;
}

void quench_work_abandon(const struct quench_paths *paths)
{
    char path[QUENCH_PATH_SIZE];
    if (quench_checksummed_exists(inside(path, paths, "manifest")) ||
        rmdir(inside(path, paths, "tasks")) != 0)
        return;
    unlink(inside(path, paths, "lock"));
    rmdir(paths->work);
}

bool quench_work_has_result(const struct quench_paths *paths)
{
    struct stat about;
    return stat(paths->result, &about) == 0 && about.st_size > 0;
}

int quench_work_read(const struct quench_paths *paths, struct quench_manifest *manifest,
                     struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    struct quench_archive archive;
    enum quench_integrity integrity;
    QUENCH_TRY(
        quench_checksummed_read(inside(path, paths, "manifest"), &archive, 1, &integrity, error));
    int status = archive.bytes ? quench_manifest_transfer(manifest, &archive, error) : QUENCH_OK;
    free(archive.bytes);
    return status == QUENCH_OK ? status : quench_error_prefix(error, "%s: ", path);
}

int quench_work_write(const struct quench_paths *paths, struct quench_manifest *manifest,
                      struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    struct quench_archive archive = {0};
    int status = quench_manifest_transfer(manifest, &archive, error);
    /* Twice, so that the fallback is a copy and not an outdated campaign. */
    for (int copy = 0; copy < 2 && status == QUENCH_OK; copy++)
        status = quench_checksummed_write(inside(path, paths, "manifest"), &archive, 1, error);
    free(archive.bytes);
    return status;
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
    quench_checksummed_discard(inside(path, paths, "manifest"), QUENCH_DAMAGED);
    return QUENCH_OK;
}
