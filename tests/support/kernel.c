#include "support/kernel.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "store/formats/frames.h"

static void require(int status, const struct quench_error *error)
{
    if (status == QUENCH_OK)
        return;
    fprintf(stderr, "%s\n", error->message);
    abort();
}

struct kernel *kernel_open(const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    struct kernel *kernel = calloc(1, sizeof *kernel);
    if (!kernel)
        abort();
    struct quench_error error;
    struct quench_settings settings;
    const char *length = "run.sweeps=1000";
    require(quench_job_parse("test.yaml", text, (size_t)size, &length, !strstr(text, "run:"),
                             &kernel->job, &error),
            &error);
    require(quench_job_settings(kernel->job, 0, &settings, &error), &error);
    const char *path = quench_setup_frame_path(&settings);
    if (path)
        require(quench_frames_read_last(path, &kernel->given, &error), &error);
    require(quench_setup_resolve(&kernel->setup, &settings, path ? &kernel->given : NULL, &error),
            &error);
    kernel_start(kernel, 0, NULL);
    return kernel;
}

static void look(struct kernel *kernel)
{
    struct quench_error error;
    require(kernel->setup.method->snapshot(kernel->state, &kernel->now, &error), &error);
}

static void create(struct kernel *kernel)
{
    struct quench_error error;
    const struct quench_setup *setup = &kernel->setup;
    if (kernel->state)
        setup->method->destroy(kernel->state);
    require(
        setup->method->create(&setup->system, &kernel->first, kernel->key, &kernel->state, &error),
        &error);
}

void kernel_start(struct kernel *kernel, unsigned replica, const struct quench_frame *frame)
{
    struct quench_error error;
    const struct quench_setup *setup = &kernel->setup;
    kernel->key = quench_key_mix_number(setup->key, replica);
    struct quench_random random = quench_random_open(kernel->key, "start");
    quench_frame_free(&kernel->first);
    if (frame || setup->given)
        require(quench_frame_copy(&kernel->first, frame ? frame : setup->given, &error), &error);
    else
        require(setup->start->build(&setup->system, &random, &kernel->first, &error), &error);
    create(kernel);
    look(kernel);
}

void kernel_advance(struct kernel *kernel, uint64_t attempts)
{
    struct quench_error error;
    const struct quench_setup *setup = &kernel->setup;
    struct quench_instant never = {NAN, 4e15 / (double)setup->system.count};
    bool arrived;
    require(setup->method->advance(kernel->state, setup->method->locate(&setup->system, never),
                                   attempts, &arrived, &error),
            &error);
}

void kernel_run(struct kernel *kernel, uint64_t attempts)
{
    kernel_advance(kernel, attempts);
    look(kernel);
}

void kernel_reload(struct kernel *kernel)
{
    struct quench_error error;
    struct quench_archive archive = {0};
    require(kernel->setup.method->transfer(kernel->state, &archive, &error), &error);
    create(kernel);
    archive.loading = true;
    require(kernel->setup.method->transfer(kernel->state, &archive, &error), &error);
    free(archive.bytes);
    look(kernel);
}

void kernel_close(struct kernel *kernel)
{
    kernel->setup.method->destroy(kernel->state);
    quench_snapshot_free(&kernel->now);
    quench_frame_free(&kernel->first);
    quench_frame_free(&kernel->given);
    quench_setup_free(&kernel->setup);
    quench_job_free(kernel->job);
    free(kernel);
}

void average_add(struct average *average, double value)
{
    average->count++;
    average->sum += value;
    average->sum_of_squares += value * value;
}

double average_mean(const struct average *average)
{
    return average->sum / average->count;
}

double average_error(const struct average *average)
{
    double mean = average_mean(average);
    return sqrt(fmax(0, average->sum_of_squares / average->count - mean * mean) /
                (average->count - 1));
}
