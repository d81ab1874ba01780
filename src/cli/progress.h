/* Progress on stderr: a bar on a terminal, and in a log a line now and then. */
#ifndef QUENCH_CLI_PROGRESS_H
#define QUENCH_CLI_PROGRESS_H

#include "campaign/campaign.h"

struct quench_display {
    bool is_terminal;
    double due; /* the elapsed time at which to print next */
};

struct quench_display quench_display_open(void);

/* The callbacks of a struct quench_request, whose context is a display. */
void quench_display_notice(void *context, const char *text);
void quench_display_progress(void *context, const struct quench_progress *progress);

/* "45 s", "12 min", "3.5 h", "2.1 days". Returns `text`. */
enum { QUENCH_DURATION_SIZE = 24 };
const char *quench_format_duration(double seconds, char text[QUENCH_DURATION_SIZE]);

/* The columns of the terminal on this file descriptor, or `otherwise`. */
int quench_terminal_width(int file, int otherwise);

#endif
