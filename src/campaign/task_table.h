/* A job with every point resolved and checked. Task `point * replicas + replica` is a trajectory,
 * and a row of the result file. */
#ifndef QUENCH_CAMPAIGN_TASK_TABLE_H
#define QUENCH_CAMPAIGN_TASK_TABLE_H

#include "campaign/run_request.h"
#include "job/setup.h"
#include "store/layout.h"
#include "store/manifest.h"

struct quench_tasks {
    const struct quench_job *job; /* borrowed */
    struct quench_manifest manifest;
    struct quench_layout layout;
    size_t replicas, tasks; /* the most replicas of any point, and points times that */
    double checkpoint_seconds;
    double output_bytes; /* of the point whose trajectory measures the most */
    struct quench_start_file *files;
    const struct quench_request *listener; /* is told when work on the grid takes long; or NULL */
    double told;                           /* when, by quench_wall_seconds */
};

/* Refuses whatever would keep a point from starting. Close the grid even if this fails. */
int quench_tasks_open(struct quench_tasks *grid, const struct quench_job *job,
                      const struct quench_request *listener, struct quench_error *error);

/* Tells the listener what is going on, if it has heard nothing for some seconds. */
void quench_tasks_reassure(struct quench_tasks *grid, const char *doing, size_t done, size_t all);

/* Works the layout and the run digests out again, after the manifest's stages have changed. */
int quench_tasks_lay_out(struct quench_tasks *grid, struct quench_error *error);

/* Release the setup with quench_setup_free, even if this fails. */
int quench_tasks_setup(struct quench_tasks *grid, size_t point, struct quench_setup *setup,
                       struct quench_error *error);

/* The task that computes this one's numbers: itself, or where two points come to the same values,
 * its twin. SIZE_MAX if its point has fewer replicas. */
size_t quench_tasks_source(const struct quench_tasks *grid, size_t task);

/* Whether a frame file that the job starts from is this file. */
bool quench_tasks_reads(const struct quench_tasks *grid, const char *path);

/* "lambda=0.03, replica 2" */
void quench_tasks_describe(const struct quench_tasks *grid, size_t task, char *text, size_t size);

/* Stands for all points, their order and their replicas. */
uint64_t quench_tasks_digest(const struct quench_tasks *grid);

/* Whether a run.* key is one of a stage's, or changes no result at all. */
bool quench_is_stage_key(const char *key);
bool quench_is_neutral_key(const char *key);

bool quench_is_same_file(const char *first, const char *second);

void quench_tasks_close(struct quench_tasks *grid);

#endif
