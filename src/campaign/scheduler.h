/* Deals the queue to the ranks on demand, by polled sends and receives, which work on every
 * network. Rank 0 simulates too, and answers between its steps. All ranks hold the same queue. */
#ifndef QUENCH_CAMPAIGN_SCHEDULER_H
#define QUENCH_CAMPAIGN_SCHEDULER_H

#include "campaign/communicator.h"
#include "campaign/queue.h"

struct quench_effort {
    double cost; /* of the work done, in the queue's guessed seconds */
    size_t done, failed;
};

/* Set the first four members and zero the rest. */
struct quench_scheduler {
    const struct quench_communicator *world;
    struct quench_queue *queue;
    void (*watch)(struct quench_scheduler *scheduler); /* called at every poll, idle or not */
    void *context;

    bool stopping;               /* any rank may set it; all the others follow */
    struct quench_effort effort; /* add to it; on rank 0 it gathers that of all ranks */

    struct quench_hand hand;
    double reported;   /* when a rank last told rank 0 of its effort */
    bool is_dismissed; /* a rank: it will get no more. Rank 0: it has dismissed all. */
    int gone;          /* rank 0: how many ranks have left */
};

/* This rank's next task. False when the queue is empty or the campaign is stopping. */
bool quench_scheduler_next(struct quench_scheduler *scheduler, struct quench_item *item);

/* Call it every few milliseconds while working. */
void quench_scheduler_poll(struct quench_scheduler *scheduler);

/* Call it once quench_scheduler_next is false. Rank 0 serves the others until all have left. */
void quench_scheduler_leave(struct quench_scheduler *scheduler);

#endif
