#include "cli/request.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/clock.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"

static const char *default_output(const char *job, char *output, size_t size)
{
    const char *slash = strrchr(job, '/'), *name = slash ? slash + 1 : job;
    const char *dot = strrchr(name, '.');
    size_t length = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    snprintf(output, size, "%.*s.h5", (int)length, name);
    return output;
}

/* Release the list with free(). */
static const char **list_option(const struct quench_arguments *arguments, const char *name,
                                size_t *count)
{
    for (*count = 0; quench_option(arguments, name, *count);)
        ++*count;
    const char **values = quench_allocate(*count, sizeof *values);
    for (size_t k = 0; values && k < *count; k++)
        values[k] = quench_option(arguments, name, k);
    return values;
}

int quench_call_with_job(const struct quench_arguments *arguments, quench_call_body *body,
                         struct quench_error *error)
{
    size_t count, reuse_count;
    const char **overrides = list_option(arguments, "set", &count);
    const char **reuse = overrides ? list_option(arguments, "reuse", &reuse_count) : NULL;
    if (!reuse) {
        free((void *)overrides);
        return quench_out_of_memory(error);
    }
    /* A limit on file size is then an error like a full disk, and a closed log no fatal one. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    struct quench_call call = {.began = quench_wall_seconds(), .display = quench_display_open()};
    call.world = quench_communicator_join();
    const char *job = quench_operand(arguments, 0), *output = quench_option(arguments, "output", 0);
    call.request = (struct quench_request){
        .job = job,
        .overrides = overrides,
        .override_count = count,
        .output = output ? output : default_output(job, call.output, sizeof call.output),
        .reuse = reuse,
        .reuse_count = reuse_count,
        .fresh = quench_option(arguments, "fresh", 0) != NULL,
        .notice = quench_display_notice,
        .progress = quench_display_progress,
        .context = &call.display,
    };
    int status = body(&call, arguments, error);
    /* Before leaving, because a launcher kills all ranks once one has exited with a failure. */
    if (status != QUENCH_OK && call.world.rank == 0)
        quench_display_notice(&call.display, error->message);
    error->message[0] = '\0';
    fflush(stdout);
    quench_communicator_leave(&call.world);
    free((void *)overrides);
    free((void *)reuse);
    return status;
}

int quench_parse_count(const char *name, const char *text, size_t *count,
                       struct quench_error *error)
{
    long long number;
    if (quench_parse_integer(text, &number, error) != QUENCH_OK || number < 1 || number > 10000000)
        return quench_refuse(error, "", "--%s must be a whole number from 1 to 1e7, not '%.40s'",
                             name, text);
    *count = (size_t)number;
    return QUENCH_OK;
}
