#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/text.h"

enum { BAR_WIDTH = 30 };

/* mpirun gives its ranks pipes, so what counts is where its own stderr goes. */
static bool launcher_has_terminal(void)
{
    char path[64], target[64] = "", name[32] = "";
    snprintf(path, sizeof path, "/proc/%d/comm", (int)getppid());
    FILE *file = getenv("OMPI_COMM_WORLD_SIZE") ? fopen(path, "r") : NULL;
    if (!file)
        return false;
    bool is_mpirun =
        fgets(name, sizeof name, file) && (strncmp(name, "mpi", 3) == 0 || strstr(name, "terun"));
    fclose(file);
    snprintf(path, sizeof path, "/proc/%d/fd/2", (int)getppid());
    return is_mpirun && readlink(path, target, sizeof target - 1) > 0 &&
           (strncmp(target, "/dev/pts/", 9) == 0 || strncmp(target, "/dev/tty", 8) == 0);
}

struct quench_display quench_display_open(void)
{
    const char *kind = getenv("TERM");
    bool is_terminal =
        (isatty(STDERR_FILENO) || launcher_has_terminal()) && !(kind && strcmp(kind, "dumb") == 0);
    return (struct quench_display){.is_terminal = is_terminal, .due = is_terminal ? 0 : 10};
}

int quench_terminal_width(int file, int otherwise)
{
    struct winsize size;
    return ioctl(file, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : otherwise;
}

const char *quench_format_duration(double seconds, char text[QUENCH_DURATION_SIZE])
{
    if (seconds < 9.95)
        snprintf(text, QUENCH_DURATION_SIZE, "%.1f s", seconds);
    else if (seconds < 120)
        snprintf(text, QUENCH_DURATION_SIZE, "%.0f s", seconds);
    else if (seconds < 7200)
        snprintf(text, QUENCH_DURATION_SIZE, "%.0f min", seconds / 60);
    else if (seconds < 2 * 86400)
        snprintf(text, QUENCH_DURATION_SIZE, "%.1f h", seconds / 3600);
    else
        snprintf(text, QUENCH_DURATION_SIZE, "%.3g days", seconds / 86400);
    return text;
}

void quench_display_notice(void *context, const char *text)
{
    const struct quench_display *display = context;
    fprintf(stderr, "%squench: %s\n", display->is_terminal ? "\r\033[K" : "", text);
}

void quench_display_progress(void *context, const struct quench_progress *progress)
{
    struct quench_display *display = context;
    if (progress->elapsed < display->due)
        return;
    char line[160] = "", time[QUENCH_DURATION_SIZE], bar[BAR_WIDTH + 1] = "";
    quench_append(line, sizeof line, "%zu/%zu tasks done", progress->done, progress->tasks);
    if (progress->failed)
        quench_append(line, sizeof line, ", %zu failed", progress->failed);
    quench_append(line, sizeof line, ", %.0f%%", floor(100 * progress->fraction));
    if (isfinite(progress->left) && progress->elapsed >= 1)
        quench_append(line, sizeof line, ", about %s left",
                      quench_format_duration(progress->left, time));
    if (!display->is_terminal) {
        /* Ever more rarely, and at least once an hour. */
        display->due = progress->elapsed + fmin(fmax(progress->elapsed / 2, 20), 3600);
        fprintf(stderr, "quench: after %s: %s\n", quench_format_duration(progress->elapsed, time),
                line);
        return;
    }
    int columns = quench_terminal_width(STDERR_FILENO, 80) - 1;
    int width = (int)fmax(fmin(columns - (int)strlen(line) - 3, BAR_WIDTH), 0);
    for (int k = 0; k < width; k++)
        bar[k] = k + 1 <= progress->fraction * width ? '#' : '.';
    fprintf(stderr, "\r[%s] %.*s\033[K", bar, columns - width - 3, line);
    display->due = progress->elapsed + 0.2;
}
