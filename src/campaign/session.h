/* What the parts of one call of campaign/campaign.h share. */
#ifndef QUENCH_CAMPAIGN_SESSION_H
#define QUENCH_CAMPAIGN_SESSION_H

#include "campaign/communicator.h"
#include "campaign/queue.h"
#include "campaign/run_request.h"
#include "campaign/task_table.h"
#include "core/error.h"
#include "store/checkpoint.h"
#include "store/lock.h"
#include "store/work.h"

/* How far a task has got. All doubles, so that the ranks can add theirs up. */
struct quench_standing {
    double status, time, seconds, moves;
    double state_size;
};

enum quench_purpose {
    QUENCH_RUNNING,
    QUENCH_GATHERING, /* perhaps beside a run */
    QUENCH_PLANNING,  /* it writes nothing */
};

struct quench_session {
    const struct quench_communicator *world;
    const struct quench_request *request;
    enum quench_purpose purpose;
    double began; /* by quench_wall_seconds */
    struct quench_job *job;
    struct quench_tasks grid;
    struct quench_paths paths;
    struct quench_lock lock;  /* rank 0's */
    struct quench_work *work; /* rank 0's; the others get its history alone */
    struct quench_queue own;  /* the tasks of this shard, finished or not */

    /* For each task of the grid. */
    struct quench_standing *standings;
    double *lengths; /* the length whose checkpoint the standing describes */
    double *is_news; /* this rank has set the two, and not yet shared them */

    size_t counts[4]; /* of the own tasks, by enum quench_task_status */
};

void quench_session_notice(const struct quench_session *session, const char *format, ...)
    QUENCH_PRINTF(2);

const struct quench_point *quench_session_point(const struct quench_session *session, size_t task);

struct quench_checkpoint_name quench_session_name(const struct quench_session *session, size_t task,
                                                  int32_t length);

/* How much of a task need not be run, from 0 to 1, and a guess at the seconds that the rest takes.
 */
double quench_session_share_done(const struct quench_session *session, size_t task);
double quench_session_cost_left(const struct quench_session *session, size_t task);

/* Sets a task's standing on this rank, from a checkpoint of that length. */
void quench_session_note(struct quench_session *session, size_t task, int32_t length,
                         const struct quench_checkpoint *checkpoint);

/* Collective. Gives all ranks what each has noted, and counts the tasks. */
void quench_session_share(struct quench_session *session);

/* Writes a checkpoint for the job's own length, and notes it. */
int quench_session_save(struct quench_session *session, size_t task,
                        struct quench_checkpoint *checkpoint, struct quench_error *error);

/* Reads the checkpoint that a task's standing describes, or a later one. It fails rather than give
 * less, as a node's cache may. A pending task has an empty one. */
int quench_session_load(const struct quench_session *session, size_t task, bool head_only,
                        struct quench_checkpoint *checkpoint, struct quench_error *error);

#endif
