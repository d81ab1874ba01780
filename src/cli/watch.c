#include "cli/watch.h"

#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "campaign/task_status.h"
#include "core/error.h"
#include "core/text.h"
#include "store/lock.h"
#include "store/work.h"

/* Counting opens every checkpoint, which takes milliseconds on a shared file system. */
enum { MOST_TASKS_COUNTED = 1000 };

struct campaign {
    struct quench_paths paths;
    bool is_running, is_counted;
    struct quench_status_report report;
};

/* False if there is no work folder that can be read. */
static bool survey(const char *path, struct campaign *campaign)
{
    struct quench_error ignored;
    struct quench_work work = {0};
    size_t tasks = 0;
    if (quench_paths_make(&campaign->paths, path, &ignored) == QUENCH_OK &&
        quench_work_load(&campaign->paths, &work, &ignored) == QUENCH_OK)
        for (size_t p = 0; p < work.manifest.count; p++)
            tasks += work.manifest.points[p].replicas;
    quench_work_free(&work);
    if (tasks == 0)
        return false;
    campaign->is_running = quench_lock_is_busy(campaign->paths.work);
    campaign->is_counted =
        tasks <= MOST_TASKS_COUNTED &&
        quench_status_report_take(path, &campaign->report, &ignored) == QUENCH_OK;
    return true;
}

static double modified(const struct stat *about)
{
    return (double)about->st_mtim.tv_sec + 1e-9 * (double)about->st_mtim.tv_nsec;
}

/* Saving a checkpoint renames a file, which dates the folder that it lies in. */
static bool was_saved_since(const struct quench_paths *paths)
{
    char path[QUENCH_PATH_SIZE];
    struct stat file, about;
    snprintf(path, sizeof path, "%s/tasks", paths->work);
    DIR *folder = stat(paths->result, &file) == 0 ? opendir(path) : NULL;
    if (!folder)
        return false;
    bool was = false;
    for (const struct dirent *entry; !was && (entry = readdir(folder));)
        was = entry->d_name[0] != '.' && fstatat(dirfd(folder), entry->d_name, &about, 0) == 0 &&
              modified(&about) > modified(&file);
    closedir(folder);
    return was;
}

static double moves_in(const struct quench_result *result)
{
    struct quench_error ignored;
    double *moves, sum = 0;
    size_t count;
    if (quench_result_read_all(result, "moves", &moves, &count, &ignored) != QUENCH_OK)
        return INFINITY;
    for (size_t k = 0; k < count; k++)
        sum += fmax(moves[k], 0);
    free(moves);
    return sum;
}

static void describe(const struct campaign *campaign, char *text, size_t size)
{
    const struct quench_status_report *report = &campaign->report;
    snprintf(text, size, "%s", campaign->is_running ? "running" : "stopped");
    if (campaign->is_counted)
        quench_append(text, size, " with %zu of %zu tasks done", report->counts[QUENCH_TASK_DONE],
                      report->tasks);
}

static void tell_if_ahead(const struct campaign *campaign, const struct quench_result *result)
{
    const struct quench_status_report *report = &campaign->report;
    bool is_ahead = campaign->is_counted
                        ? report->counts[QUENCH_TASK_DONE] > report->done_in_result ||
                              report->moves > moves_in(result) * (1 + 1e-12)
                        : was_saved_since(&campaign->paths);
    if (!campaign->is_running && campaign->is_counted && report->done_in_result == report->tasks)
        return;
    char state[100];
    describe(campaign, state, sizeof state);
    if (is_ahead || campaign->is_running)
        fprintf(stderr,
                "quench: the campaign is %s, and %s ahead of %s; `quench gather` brings the file "
                "up to date\n",
                state, is_ahead ? "is" : "may be", result->path);
}

int quench_open_watched(const char *path, struct quench_result **result, struct quench_error *error)
{
    struct campaign campaign;
    int status = quench_result_open(path, result, error);
    if (!survey(path, &campaign))
        return status;
    if (status == QUENCH_OK)
        tell_if_ahead(&campaign, *result);
    bool has_result = true;
    struct quench_error ignored;
    if (status == QUENCH_OK ||
        quench_work_find_result(&campaign.paths, &has_result, &ignored) != QUENCH_OK || has_result)
        return status;
    char state[100];
    describe(&campaign, state, sizeof state);
    return quench_refuse(error, "",
                         "the campaign is %s, and has not written %s yet; `quench gather` writes "
                         "it from what has run so far",
                         state, path);
}
