#include "support/setup.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "store/formats/frames.h"

struct owner {
    struct quench_setup setup; /* first, so that its address is the owner's */
    struct quench_job *job;
    struct quench_frame frame;
};

static int resolve(struct owner *owner, size_t point, bool has_frame, struct quench_error *error)
{
    struct quench_settings settings;
    QUENCH_TRY(quench_job_settings(owner->job, point, &settings, error));
    if (!quench_is_set(&settings, "run.sweeps"))
        quench_default_number(&settings, "run.time", 1);
    const char *path = quench_setup_frame_path(&settings);
    if (path && !has_frame)
        QUENCH_TRY(quench_frames_read_last(path, &owner->frame, error));
    quench_setup_free(&owner->setup);
    if (quench_setup_resolve(&owner->setup, &settings, path ? &owner->frame : NULL, error))
        return quench_job_blame(owner->job, point, error);
    return QUENCH_OK;
}

static int open_job(struct owner *owner, const struct quench_frame *frame, const char *format,
                    va_list arguments, struct quench_error *error)
{
    static const char *const from_memory[] = {"system.start=memory.xyz"};
    char *text;
    if (frame)
        QUENCH_TRY(quench_frame_copy(&owner->frame, frame, error));
    if (vasprintf(&text, format, arguments) < 0)
        return quench_out_of_memory(error);
    int status = quench_job_parse("job.yaml", text, strlen(text), from_memory, frame != NULL,
                                  &owner->job, error);
    free(text);
    return status;
}

static struct owner *new_owner(void)
{
    struct owner *owner = calloc(1, sizeof *owner);
    if (!owner)
        abort();
    return owner;
}

static struct quench_setup *create(const struct quench_frame *frame, const char *format,
                                   va_list arguments)
{
    struct quench_error error;
    struct owner *owner = new_owner();
    if (open_job(owner, frame, format, arguments, &error) ||
        resolve(owner, 0, frame != NULL, &error))
        fail_msg("%s", error.message);
    return &owner->setup;
}

struct quench_setup *quench_test_setup(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct quench_setup *setup = create(NULL, format, arguments);
    va_end(arguments);
    return setup;
}

struct quench_setup *quench_test_setup_from(const struct quench_frame *frame, const char *format,
                                            ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct quench_setup *setup = create(frame, format, arguments);
    va_end(arguments);
    return setup;
}

void quench_test_first_frame(const struct quench_setup *setup, unsigned seed,
                             struct quench_frame *frame)
{
    struct quench_error error;
    struct quench_random random =
        quench_random_open(quench_key_mix_number(setup->key, seed), "start");
    if (setup->start ? setup->start->build(&setup->system, &random, frame, &error)
                     : quench_frame_copy(frame, setup->given, &error))
        fail_msg("%s", error.message);
}

void quench_test_setup_free(struct quench_setup *setup)
{
    struct owner *owner = (struct owner *)setup;
    quench_setup_free(setup);
    quench_job_free(owner->job);
    quench_frame_free(&owner->frame);
    free(owner);
}

void quench_test_refused(const char *words, const char *format, ...)
{
    struct quench_error error = {.message = "accepted"};
    struct owner *owner = new_owner();
    va_list arguments;
    va_start(arguments, format);
    int status = open_job(owner, NULL, format, arguments, &error);
    va_end(arguments);
    for (size_t k = 0; status == QUENCH_OK && k < quench_job_point_count(owner->job); k++)
        status = resolve(owner, k, false, &error);
    quench_test_setup_free(&owner->setup);
    if (status != QUENCH_BAD_INPUT || !strstr(error.message, words))
        fail_msg("wanted a refusal with \"%s\", got status %d: %s", words, status, error.message);
}
