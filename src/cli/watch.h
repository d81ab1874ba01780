/* Opening a result whose campaign may have gone on without it. */
#ifndef QUENCH_CLI_WATCH_H
#define QUENCH_CLI_WATCH_H

#include "store/result.h"

/* Says on standard error if the campaign is ahead of the file, and in the refusal if it has not
 * written one yet. It takes a bounded time, and passes over a work folder that it cannot read. */
int quench_open_watched(const char *path, struct quench_result **result,
                        struct quench_error *error);

#endif
