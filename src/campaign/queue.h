/* The scheduler: which tasks a rank gets when it asks, and which belong to a shard. It knows no
 * MPI and no clock, so `quench replay` drives the same code as a real run. */
#ifndef QUENCH_CAMPAIGN_QUEUE_H
#define QUENCH_CAMPAIGN_QUEUE_H

#include <stddef.h>

#include <quench/error.h>

struct quench_item {
    size_t task;
    double cost; /* guessed seconds */
};

/* Items first .. first + count - 1 of the queue. */
struct quench_hand {
    size_t first, count;
};

/* Fill in the items and their count, then start it. */
struct quench_queue {
    struct quench_item *items;
    size_t count, next, ranks;
    double total, left; /* the cost of all items, and of those not dealt */
};

/* Puts the costliest first. */
void quench_queue_start(struct quench_queue *queue, size_t ranks);

/* One task, or several where they are so short that asking would take longer. Empty at the end. */
struct quench_hand quench_queue_deal(struct quench_queue *queue);

/* Keeps the items of one shard: each in turn, costliest first, goes to the lightest shard. */
int quench_queue_shard(struct quench_queue *queue, size_t shard, size_t shards,
                       struct quench_error *error);

/* Plays a started queue out on its ranks, where an item takes seconds[item.task] and each hand a
 * wait for rank 0's answer. Gives the time until the last rank is done. */
int quench_queue_replay(struct quench_queue *queue, const double *seconds, double *span,
                        struct quench_error *error);

#endif
