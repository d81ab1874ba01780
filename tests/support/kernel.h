/* A method's kernel on its own, without the trajectory driver. Any failure ends the program. */
#ifndef QUENCH_TESTS_KERNEL_H
#define QUENCH_TESTS_KERNEL_H

#include "core/error.h"
#include "job/job.h"
#include "job/setup.h"

struct kernel {
    struct quench_job *job;
    struct quench_setup setup;
    struct quench_frame given, first;
    struct quench_key key;
    void *state;
    struct quench_snapshot now; /* kept up to date by the functions below */
};

/* The first grid point of a job, whose text is given as to printf. It needs no `run` section. */
struct kernel *kernel_open(const char *format, ...) QUENCH_PRINTF(1);

/* Starts a replica afresh: from the job's start, or from `frame` if that is not NULL. */
void kernel_start(struct kernel *kernel, unsigned replica, const struct quench_frame *frame);

/* Monte Carlo methods only. kernel_advance leaves `now` as it was. */
void kernel_advance(struct kernel *kernel, uint64_t attempts);
void kernel_run(struct kernel *kernel, uint64_t attempts);

/* Saves the state, starts afresh and loads it. */
void kernel_reload(struct kernel *kernel);

void kernel_close(struct kernel *kernel);

/* Samples of one quantity. */
struct average {
    double count, sum, sum_of_squares;
};

void average_add(struct average *average, double value);
double average_mean(const struct average *average);
double average_error(const struct average *average);

#endif
