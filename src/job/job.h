/* A job file, read and laid out as a grid. */
#ifndef QUENCH_JOB_JOB_H
#define QUENCH_JOB_JOB_H

#include "core/settings.h"

struct quench_file;
struct quench_job;

struct quench_axis {
    const char *name; /* of its dataset: "lambda", "point" */
    const char *key;  /* "model.lambda"; "" for `points:` */
    const char *units, *long_name;
    size_t length;
    const double *numbers;     /* always there; 0, 1, ... where the values are words */
    const char *const *labels; /* NULL for numbers */
};

/* `overrides` are the arguments of --set: "model.lambda=0.1". */
int quench_job_read(const char *path, const char *const *overrides, size_t override_count,
                    struct quench_job **job, struct quench_error *error);

/* The same from a file's bytes. The path serves in messages and as the base of relative paths. */
int quench_job_parse(const char *path, const char *bytes, size_t size, const char *const *overrides,
                     size_t override_count, struct quench_job **job, struct quench_error *error);

/* The same with decoded texts that stand in for files, ending with a key of NULL. They must outlive
 * the job. One for system.start has no text, and says that the caller has the frame. */
int quench_job_parse_with(const char *path, const char *bytes, size_t size,
                          const char *const *overrides, size_t override_count,
                          const struct quench_file *attached, struct quench_job **job,
                          struct quench_error *error);

void quench_job_free(struct quench_job *job);

/* The file's text as UTF-8. */
const char *quench_job_text(const struct quench_job *job);

size_t quench_job_axis_count(const struct quench_job *job);
const struct quench_axis *quench_job_axis(const struct quench_job *job, size_t index);

/* Points are numbered with the last axis running fastest. The `run` section is the same for all,
 * except that each of the `points:` may have its own run.replicas. */
size_t quench_job_point_count(const struct quench_job *job);

/* The keys that any of the job's `points:` sets, ending with NULL. */
const char *const *quench_job_listed_keys(const struct quench_job *job);

/* The given values and the presets at a point; quench_setup_resolve derives the rest. If
 * system.start names no built-in start, its text is a frame file's path, ready to open. */
int quench_job_settings(const struct quench_job *job, size_t point,
                        struct quench_settings *settings, struct quench_error *error);

/* "lambda=0.03, temperature=0.28" */
void quench_job_describe(const struct quench_job *job, size_t point, char *text, size_t size);

/* Puts the file, the line of error->key and the point before the message. Returns the status. */
int quench_job_blame(const struct quench_job *job, size_t point, struct quench_error *error);

#endif
