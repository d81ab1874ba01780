#include "store/heartbeat.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/clock.h"
#include "core/retry.h"

static const double beat_seconds = 4, silent_seconds = 12;
static const char prefix[] = "running-";
enum { DIGEST_END = sizeof prefix - 1 + 16, SHARD_END = DIGEST_END + 1 + 7, TAG = SHARD_END + 1 };

const char *quench_holder_text(char text[QUENCH_HOLDER_SIZE])
{
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    memset(text, 0, QUENCH_HOLDER_SIZE);
    snprintf(text, QUENCH_HOLDER_SIZE, "process %d on %s", (int)getpid(), host);
    return text;
}

static bool is_heartbeat(const char *name)
{
    return strncmp(name, prefix, sizeof prefix - 1) == 0 && strlen(name) > TAG;
}

/* By the file server's clock. NaN if it cannot be told, and -INFINITY if the file has gone. */
static double last_beat(const char *path, char holder[QUENCH_HOLDER_SIZE])
{
    struct stat about;
    int file = quench_open_uncached(path, O_RDONLY);
    if (file < 0)
        return errno == ENOENT ? -INFINITY : NAN;
    bool is_known = fstat(file, &about) == 0;
    if (holder && read(file, holder, QUENCH_HOLDER_SIZE - 1) <= 0)
        snprintf(holder, QUENCH_HOLDER_SIZE, "another process");
    close(file);
    return is_known ? (double)about.st_mtim.tv_sec + 1e-9 * (double)about.st_mtim.tv_nsec : NAN;
}

void quench_heartbeat_beat(struct quench_heartbeat *heartbeat)
{
    if (!heartbeat->path[0] || quench_wall_seconds() - heartbeat->last < beat_seconds)
        return;
    heartbeat->last = quench_wall_seconds();
    /* A run that paused for long was taken for dead, and its file removed. */
    int file = open(heartbeat->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file >= 0) {
        futimens(file, NULL);
        close(file);
    }
}

struct watch {
    struct quench_heartbeat *own;
    char *rival;
};

static bool is_alive(struct quench_heartbeat *own, const char *path, const char *name)
{
    double first = last_beat(path, NULL), age = last_beat(own->path, NULL) - first;
    double until = own->last + silent_seconds - (age > 0 ? age : 0);
    while (!quench_process_is_gone(name + TAG) && quench_wall_seconds() < until) {
        usleep(200000);
        quench_heartbeat_beat(own);
        double latest = last_beat(path, NULL);
        if (latest > first || latest == -INFINITY)
            return latest > first;
        first = isnan(first) ? latest : first;
    }
    return false;
}

static void watch_rival(void *context, const char *folder, const char *name)
{
    struct watch *watch = context;
    const char *own = strrchr(watch->own->path, '/') + 1;
    if (watch->rival[0] || !is_heartbeat(name) || strcmp(name, own) == 0 ||
        (strncmp(name, own, DIGEST_END) == 0 && strncmp(name, own, SHARD_END) != 0))
        return;
    char path[QUENCH_PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (is_alive(watch->own, path, name))
        last_beat(path, watch->rival);
    else
        unlink(path);
}

int quench_heartbeat_start(struct quench_heartbeat *heartbeat, const char *work, size_t shard,
                           uint64_t digest, char rival[QUENCH_HOLDER_SIZE],
                           struct quench_error *error)
{
    char tag[QUENCH_PROCESS_TAG_SIZE], holder[QUENCH_HOLDER_SIZE];
    snprintf(heartbeat->path, sizeof heartbeat->path, "%s/%s%016llx-%07zu-%s", work, prefix,
             (unsigned long long)digest, shard, quench_process_tag(tag));
    int file;
    for (unsigned tries = 0;
         (file = open(heartbeat->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) < 0;)
        if (!quench_retry(&tries))
            return quench_write_failure(heartbeat->path, error);
    /* Only a courtesy to whoever is refused, so a failure is no matter. */
    (void)!write(file, holder, strlen(quench_holder_text(holder)));
    close(file);
    heartbeat->last = quench_wall_seconds();
    memset(rival, 0, QUENCH_HOLDER_SIZE);
    /* Beating before listening means that of two rivals at least one hears the other. */
    return quench_list_folder(work, watch_rival, &(struct watch){heartbeat, rival}, error);
}

void quench_heartbeat_stop(struct quench_heartbeat *heartbeat)
{
    if (heartbeat->path[0])
        unlink(heartbeat->path);
    heartbeat->path[0] = '\0';
}

static void listen_for(void *is_heard, const char *folder, const char *name)
{
    if (*(bool *)is_heard || !is_heartbeat(name) || quench_process_is_gone(name + TAG))
        return;
    char path[QUENCH_PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    *(bool *)is_heard = quench_clock(CLOCK_REALTIME) - last_beat(path, NULL) < silent_seconds;
}

bool quench_heartbeat_is_heard(const char *work)
{
    bool is_heard = false;
    struct quench_error ignored;
    quench_list_folder(work, listen_for, &is_heard, &ignored);
    return is_heard;
}
