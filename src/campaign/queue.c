#include "campaign/queue.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

/* Rank 0 answers between two steps of its own trajectory; a hand should outlast that by far. */
static const double answer_seconds = 2e-3, hand_seconds = 0.2;

static int compare_items(const void *first, const void *second)
{
    const struct quench_item *a = first, *b = second;
    if (a->cost != b->cost)
        return a->cost > b->cost ? -1 : 1;
    return (a->task > b->task) - (a->task < b->task);
}

void quench_queue_start(struct quench_queue *queue, size_t ranks)
{
    qsort(queue->items, queue->count, sizeof *queue->items, compare_items);
    queue->next = 0;
    queue->ranks = ranks;
    queue->total = 0;
    for (size_t k = 0; k < queue->count; k++)
        queue->total += queue->items[k].cost;
    queue->left = queue->total;
}

struct quench_hand quench_queue_deal(struct quench_queue *queue)
{
    /* Hands shrink towards the end, so that the ranks finish together even if guesses are poor. */
    double most = fmin(hand_seconds, queue->left / (8 * (double)queue->ranks)), cost = 0;
    struct quench_hand hand = {queue->next, 0};
    while (queue->next < queue->count &&
           (hand.count == 0 || cost + queue->items[queue->next].cost <= most)) {
        cost += queue->items[queue->next++].cost;
        hand.count++;
    }
    queue->left -= cost;
    return hand;
}

/* A binary heap with the lightest on top. It reuses the item: `task` is the rank or the shard. */
static struct quench_item *make_loads(size_t count)
{
    struct quench_item *loads = quench_allocate(count, sizeof *loads);
    for (size_t k = 0; loads && k < count; k++)
        loads[k].task = k;
    return loads;
}

static bool is_lighter(struct quench_item a, struct quench_item b)
{
    return a.cost != b.cost ? a.cost < b.cost : a.task < b.task;
}

static void load_lightest(struct quench_item *loads, size_t count, double cost)
{
    struct quench_item moved = {loads[0].task, loads[0].cost + cost};
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && is_lighter(loads[child + 1], loads[child]);
        if (!is_lighter(loads[child], moved))
            break;
        loads[at] = loads[child];
    }
    loads[at] = moved;
}

int quench_queue_shard(struct quench_queue *queue, size_t shard, size_t shards,
                       struct quench_error *error)
{
    struct quench_item *loads = make_loads(shards);
    if (!loads)
        return quench_out_of_memory(error);
    quench_queue_start(queue, 1);
    size_t kept = 0;
    for (size_t k = 0; k < queue->count; k++) {
        struct quench_item item = queue->items[k];
        if (loads[0].task == shard)
            queue->items[kept++] = item;
        load_lightest(loads, shards, item.cost);
    }
    queue->count = kept;
    free(loads);
    return QUENCH_OK;
}

int quench_queue_replay(struct quench_queue *queue, const double *seconds, double *span,
                        struct quench_error *error)
{
    size_t ranks = queue->ranks < queue->count ? queue->ranks : queue->count;
    struct quench_item *loads = make_loads(ranks);
    if (!loads)
        return quench_out_of_memory(error);
    *span = 0;
    for (struct quench_hand hand; (hand = quench_queue_deal(queue)).count > 0;) {
        double cost = ranks > 1 ? answer_seconds : 0;
        for (size_t k = 0; k < hand.count; k++)
            cost += seconds[queue->items[hand.first + k].task];
        *span = fmax(*span, loads[0].cost + cost);
        load_lightest(loads, ranks, cost);
    }
    free(loads);
    return QUENCH_OK;
}
