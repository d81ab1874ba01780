/* Rank 0 answers each WANT with one hand, and sends each rank exactly one DISMISS: at a stop, or
 * else once all have left. So no message is in flight when the dealing is over. */
#include "campaign/scheduler.h"

#include <math.h>

#include <mpi.h>

#include "core/clock.h"

enum { TAG_REPORT = 1, TAG_HAND, TAG_DISMISS };
enum kind { NEWS, WANT, STOP, LEAVE };

struct report {
    enum kind kind;
    struct quench_effort effort;
};

/* Over TCP the first probe after a message arrives only moves it out of the socket. */
static bool has_message(int source, int tag, int *sender)
{
    int found = 0;
    MPI_Status status;
    for (int tries = 0; tries < 2 && !found; tries++)
        MPI_Iprobe(source, tag, MPI_COMM_WORLD, &found, &status);
    if (found && sender)
        *sender = status.MPI_SOURCE;
    return found;
}

static void post(const void *bytes, size_t size, int rank, int tag)
{
    MPI_Send(bytes, (int)size, MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

static void receive(void *bytes, size_t size, int rank, int tag)
{
    MPI_Recv(bytes, (int)size, MPI_BYTE, rank, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void dismiss_all(struct quench_scheduler *scheduler)
{
    for (int rank = 1; rank < scheduler->world->size && !scheduler->is_dismissed; rank++)
        post(NULL, 0, rank, TAG_DISMISS);
    scheduler->is_dismissed = true;
}

static void serve(struct quench_scheduler *scheduler)
{
    for (int rank; has_message(MPI_ANY_SOURCE, TAG_REPORT, &rank);) {
        struct report report;
        receive(&report, sizeof report, rank, TAG_REPORT);
        scheduler->effort.cost += report.effort.cost;
        scheduler->effort.done += report.effort.done;
        scheduler->effort.failed += report.effort.failed;
        scheduler->stopping = scheduler->stopping || report.kind == STOP;
        scheduler->gone += report.kind == LEAVE;
        if (report.kind == WANT) {
            struct quench_hand hand = {0, 0};
            if (!scheduler->stopping)
                hand = quench_queue_deal(scheduler->queue);
            post(&hand, sizeof hand, rank, TAG_HAND);
        }
    }
    if (scheduler->stopping)
        dismiss_all(scheduler);
}

static void tell(struct quench_scheduler *scheduler, enum kind kind)
{
    struct report report = {0};
    report.kind = kind;
    report.effort = scheduler->effort;
    post(&report, sizeof report, 0, TAG_REPORT);
    scheduler->effort = (struct quench_effort){0};
    scheduler->reported = quench_wall_seconds();
}

static void hear(struct quench_scheduler *scheduler)
{
    if (!scheduler->is_dismissed && has_message(0, TAG_DISMISS, NULL)) {
        receive(NULL, 0, 0, TAG_DISMISS);
        scheduler->is_dismissed = scheduler->stopping = true;
    }
}

void quench_scheduler_poll(struct quench_scheduler *scheduler)
{
    scheduler->watch(scheduler);
    if (scheduler->world->size == 1)
        return;
    if (scheduler->world->rank == 0) {
        serve(scheduler);
        return;
    }
    hear(scheduler);
    /* However many ranks there are, rank 0 gets at most 100 such reports a second. */
    double interval = fmax(0.5, scheduler->world->size / 100.0);
    if (scheduler->effort.cost > 0 && quench_wall_seconds() - scheduler->reported > interval)
        tell(scheduler, NEWS);
}

static void ask(struct quench_scheduler *scheduler)
{
    tell(scheduler, WANT);
    for (unsigned naps = 0; !has_message(0, TAG_HAND, NULL);)
        quench_nap(&naps);
    receive(&scheduler->hand, sizeof scheduler->hand, 0, TAG_HAND);
}

/* The first hands follow from the queue alone, so no rank waits while rank 0 builds its start. */
static void deal_first_hands(struct quench_scheduler *scheduler)
{
    for (int rank = 0; rank < scheduler->world->size; rank++) {
        struct quench_hand hand = quench_queue_deal(scheduler->queue);
        if (rank == scheduler->world->rank)
            scheduler->hand = hand;
    }
}

bool quench_scheduler_next(struct quench_scheduler *scheduler, struct quench_item *item)
{
    bool is_first = scheduler->queue->next == 0;
    if (is_first)
        deal_first_hands(scheduler);
    quench_scheduler_poll(scheduler);
    if (scheduler->stopping)
        return false;
    if (scheduler->hand.count == 0 && scheduler->world->rank == 0)
        scheduler->hand = quench_queue_deal(scheduler->queue);
    else if (scheduler->hand.count == 0 && !is_first)
        ask(scheduler);
    if (scheduler->hand.count == 0)
        return false;
    scheduler->hand.count--;
    *item = scheduler->queue->items[scheduler->hand.first++];
    return true;
}

void quench_scheduler_leave(struct quench_scheduler *scheduler)
{
    unsigned naps = 0;
    if (scheduler->world->rank == 0) {
        for (; scheduler->gone < scheduler->world->size - 1; quench_nap(&naps))
            quench_scheduler_poll(scheduler);
        dismiss_all(scheduler);
        return;
    }
    if (scheduler->stopping && !scheduler->is_dismissed)
        tell(scheduler, STOP);
    tell(scheduler, LEAVE);
    for (hear(scheduler); !scheduler->is_dismissed; hear(scheduler))
        quench_nap(&naps);
}
