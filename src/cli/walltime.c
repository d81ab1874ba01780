#include "cli/walltime.h"

#include <ctype.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { SQUEUE_PATIENCE_MS = 10000 };

static bool take_number(const char **cursor, double *number)
{
    size_t length = strspn(*cursor, "0123456789.");
    char digits[24] = "", *end;
    if (length == 0 || length >= sizeof digits)
        return false;
    memcpy(digits, *cursor, length);
    *number = strtod(digits, &end);
    *cursor += length;
    return *end == '\0';
}

bool quench_parse_duration(const char *text, double *seconds)
{
    static const char letters[] = "dhms";
    static const double units[] = {86400, 3600, 60, 1};
    double parts[4];
    if (!take_number(&text, &parts[0]))
        return false;
    const char *letter = *text ? strchr(letters, tolower((unsigned char)*text)) : NULL;
    if (letter) {
        *seconds = parts[0] * units[letter - letters];
        return text[1] == '\0';
    }
    bool has_days = *text == '-';
    size_t count = 1;
    for (; *text; count++) {
        char separator = *text++;
        if (count == 3U + has_days || separator != (has_days && count == 1 ? '-' : ':') ||
            !take_number(&text, &parts[count]))
            return false;
    }
    size_t first = has_days ? 0 : count == 3 ? 1 : 2;
    *seconds = 0;
    for (size_t k = 0; k < count; k++)
        *seconds += parts[k] * units[first + k];
    return true;
}

/* SLURM before 23.02 exports no end time. A busy controller must not hold the run up. */
static void ask_squeue(char *job, char *answer, size_t size)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    char *const words[] = {"squeue", "-h", "-j", job, "-o", "%A %L", NULL};
    pid_t child;
    bool started = posix_spawnp(&child, words[0], &actions, NULL, words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    struct pollfd pipe = {.fd = ends[0], .events = POLLIN};
    size_t length = 0;
    for (ssize_t got = 1; started && got > 0 && poll(&pipe, 1, SQUEUE_PATIENCE_MS) > 0;) {
        got = read(ends[0], answer + length, size - 1 - length);
        length += got > 0 ? (size_t)got : 0;
    }
    answer[length] = '\0';
    close(ends[0]);
    if (started) {
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
}

double quench_slurm_seconds_left(void)
{
    const char *end = getenv("SLURM_JOB_END_TIME");
    if (end && strtod(end, NULL) > 0)
        return fmax(strtod(end, NULL) - (double)time(NULL), 0);
    char *job = getenv("SLURM_JOB_ID"), answer[1 << 16] = "";
    if (!job || !job[0] || job[strspn(job, "0123456789")] != '\0')
        return INFINITY;
    ask_squeue(job, answer, sizeof answer);
    /* The last task of an array bears the array's own number, for which squeue lists them all. */
    for (char *cursor = answer, *line; (line = strsep(&cursor, "\n"));) {
        char *left = strrchr(line, ' ');
        double seconds;
        if ((!left || strtod(line, NULL) == strtod(job, NULL)) &&
            quench_parse_duration(left ? left + 1 : line, &seconds))
            return seconds;
    }
    return INFINITY;
}

double quench_stop_after(double limit)
{
    return limit - fmin(fmin(0.1 * limit, 15 + 0.01 * limit), 300);
}
