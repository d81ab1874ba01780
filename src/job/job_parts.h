/* The inside of a job: job.c reads it, check.c checks it, axes.c gives its points. */
#ifndef QUENCH_JOB_JOB_PARTS_H
#define QUENCH_JOB_JOB_PARTS_H

#include "job/entry.h"

enum { QUENCH_MAX_JOB_BYTES = 1 << 20, QUENCH_MAX_TASKS = 10000000 };

struct quench_entries {
    struct quench_entry *entry;
    size_t count, capacity;
};

struct quench_job {
    struct quench_pool pool;
    const char *path, *text;
    struct quench_file_places files;
    struct quench_entries entries; /* in the order written; `points:` is the one without a row */
    struct quench_entry *list;     /* that one, or NULL */
    struct quench_entries *listed; /* what each of its points sets */
    const char *listed_keys[QUENCH_MAX_KEYS + 1];
    struct quench_entries nested; /* copies of the first entry for each nested key */
    struct quench_axis *axes;
    size_t axis_count, point_count;
    bool has_built_in_start; /* at some point */
};

struct quench_entry *quench_entries_find(const struct quench_entries *entries, const char *key);

/* The key that cannot stand beside this one, as density beside packing_fraction; or NULL. */
const char *quench_rival_key(const char *key);

/* The entry that gives a key its value at a point, or NULL. */
struct quench_entry *quench_job_entry(const struct quench_job *job, size_t point, const char *key);

/* The keys that apply at a point, at their presets. */
int quench_job_declare(const struct quench_job *job, size_t point, struct quench_settings *settings,
                       struct quench_error *error);

/* Gives a value what a datum says. */
void quench_datum_assign(const struct quench_datum *datum, struct quench_value *value);

/* Counts the points, checks every value against the tables that apply, and makes the axes. */
int quench_job_lay_out(struct quench_job *job, struct quench_error *error);

#endif
