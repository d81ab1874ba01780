/* Rank 0 answers each WANT with one hand, and sends each rank exactly one DISMISS: at a stop, or
 * else once all have left. So no message is in flight when the dealing is over. */
#include "ensemble/dealer.h"

#include <math.h>

#include <mpi.h>

#include "ensemble/clock.h"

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

static void dismiss_all(struct quench_dealer *dealer)
{
    for (int rank = 1; rank < dealer->team->size && !dealer->is_dismissed; rank++)
        post(NULL, 0, rank, TAG_DISMISS);
    dealer->is_dismissed = true;
}

static void serve(struct quench_dealer *dealer)
{
    for (int rank; has_message(MPI_ANY_SOURCE, TAG_REPORT, &rank);) {
        struct report report;
        receive(&report, sizeof report, rank, TAG_REPORT);
        dealer->effort.cost += report.effort.cost;
        dealer->effort.done += report.effort.done;
        dealer->effort.failed += report.effort.failed;
        dealer->stopping = dealer->stopping || report.kind == STOP;
        dealer->gone += report.kind == LEAVE;
        if (report.kind == WANT) {
            struct quench_hand hand = {0, 0};
            if (!dealer->stopping)
                hand = quench_queue_deal(dealer->queue);
            post(&hand, sizeof hand, rank, TAG_HAND);
        }
    }
    if (dealer->stopping)
        dismiss_all(dealer);
}

static void tell(struct quench_dealer *dealer, enum kind kind)
{
    struct report report = {0};
    report.kind = kind;
    report.effort = dealer->effort;
    post(&report, sizeof report, 0, TAG_REPORT);
    dealer->effort = (struct quench_effort){0};
    dealer->reported = quench_wall_seconds();
}

static void hear(struct quench_dealer *dealer)
{
    if (!dealer->is_dismissed && has_message(0, TAG_DISMISS, NULL)) {
        receive(NULL, 0, 0, TAG_DISMISS);
        dealer->is_dismissed = dealer->stopping = true;
    }
}

void quench_dealer_poll(struct quench_dealer *dealer)
{
    dealer->watch(dealer);
    if (dealer->team->size == 1)
        return;
    if (dealer->team->rank == 0) {
        serve(dealer);
        return;
    }
    hear(dealer);
    /* However many ranks there are, rank 0 gets at most 100 such reports a second. */
    double interval = fmax(0.5, dealer->team->size / 100.0);
    if (dealer->effort.cost > 0 && quench_wall_seconds() - dealer->reported > interval)
        tell(dealer, NEWS);
}

static void ask(struct quench_dealer *dealer)
{
    tell(dealer, WANT);
    for (unsigned naps = 0; !has_message(0, TAG_HAND, NULL);)
        quench_nap(&naps);
    receive(&dealer->hand, sizeof dealer->hand, 0, TAG_HAND);
}

/* The first hands follow from the queue alone, so no rank waits while rank 0 builds its start. */
static void deal_first_hands(struct quench_dealer *dealer)
{
    for (int rank = 0; rank < dealer->team->size; rank++) {
        struct quench_hand hand = quench_queue_deal(dealer->queue);
        if (rank == dealer->team->rank)
            dealer->hand = hand;
    }
}

bool quench_dealer_next(struct quench_dealer *dealer, struct quench_item *item)
{
    bool is_first = dealer->queue->next == 0;
    if (is_first)
        deal_first_hands(dealer);
    quench_dealer_poll(dealer);
    if (dealer->stopping)
        return false;
    if (dealer->hand.count == 0 && dealer->team->rank == 0)
        dealer->hand = quench_queue_deal(dealer->queue);
    else if (dealer->hand.count == 0 && !is_first)
        ask(dealer);
    if (dealer->hand.count == 0)
        return false;
    dealer->hand.count--;
    *item = dealer->queue->items[dealer->hand.first++];
    return true;
}

void quench_dealer_leave(struct quench_dealer *dealer)
{
    unsigned naps = 0;
    if (dealer->team->rank == 0) {
        for (; dealer->gone < dealer->team->size - 1; quench_nap(&naps))
            quench_dealer_poll(dealer);
        dismiss_all(dealer);
        return;
    }
    if (dealer->stopping && !dealer->is_dismissed)
        tell(dealer, STOP);
    tell(dealer, LEAVE);
    for (hear(dealer); !dealer->is_dismissed; hear(dealer))
        quench_nap(&naps);
}
