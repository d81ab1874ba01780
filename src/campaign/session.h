/* What the parts of one call of quench_campaign_run or quench_campaign_gather share. */
#ifndef QUENCH_CAMPAIGN_SESSION_H
#define QUENCH_CAMPAIGN_SESSION_H

#include "campaign/campaign.h"
#include "campaign/queue.h"
#include "campaign/task_table.h"
#include "core/error.h"
#include "store/checkpoint.h"
#include "store/lock.h"
#include "store/work.h"

/* How far a task's checkpoint has got. All doubles, so that the ranks can add theirs up. */
struct quench_standing {
    double status, time, seconds, moves;
    double state_size;
};

struct quench_session {
    const struct quench_communicator *world;
    const struct quench_request *request;
    bool is_gathering;
    double began; /* by quench_wall_seconds */
    struct quench_job *job;
    struct quench_tasks grid;
    struct quench_paths paths;
    struct quench_lock lock;           /* rank 0's */
    struct quench_queue own;           /* the tasks of this shard, finished or not */
    struct quench_standing *standings; /* for each task of the grid, as of the last survey */
    size_t counts[4];                  /* of the own tasks, by enum quench_task_status */
};

void quench_session_notice(const struct quench_session *session, const char *format, ...)
    QUENCH_PRINTF(2);

const struct quench_point *quench_session_point(const struct quench_session *session, size_t task);

const char *quench_session_path(const struct quench_session *session, size_t task,
                                char path[QUENCH_PATH_SIZE]);

/* Collective. Reads the own tasks' checkpoints, and with `report` tells of damaged ones. */
int quench_session_survey(struct quench_session *session, bool report, struct quench_error *error);

/* Rank 0 alone. Refuses a job that would lose or contradict stored work; else puts the stored
 * stages before the job's own. */
int quench_session_reconcile(struct quench_session *session, struct quench_error *error);

/* Collective. Makes checkpoints of the own tasks in which a result file is ahead of the survey. */
int quench_session_import(struct quench_session *session, const char *path, size_t *imported,
                          struct quench_error *error);

/* Collective. Runs the unfinished own tasks until none is left or a stop comes. */
int quench_session_work(struct quench_session *session, struct quench_error *error);

/* Collective. Writes the result file from the surveyed checkpoints, unless it is up to date. */
int quench_session_write(struct quench_session *session, struct quench_error *error);

#endif
