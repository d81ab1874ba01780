/* The shares of attempted moves that were accepted between two samples. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "mc/method.h"
#include "observe/declare.h"

/* The method's counters at the last sample. */
struct counters {
    uint64_t moves, accepted, collective;
};

static bool applies(const struct quench_subject *subject)
{
    return subject->traits & QUENCH_ATTEMPTS;
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    QUENCH_TRY(quench_declare_series(record, "acceptance", "1",
                                     "share of the attempts since the last sample that were "
                                     "accepted",
                                     error));
    if (subject->traits & QUENCH_TWO_BOXES)
        return QUENCH_OK;
    return quench_declare_series(record, "collective_acceptance", "1",
                                 "share of the attempts since the last sample that moved two or "
                                 "more particles",
                                 error);
}

static int create(const struct quench_subject *subject, void **state, struct quench_error *error)
{
    (void)subject;
    *state = calloc(1, sizeof(struct counters));
    return *state ? QUENCH_OK : quench_out_of_memory(error);
}

static int transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct counters *last = state;
    quench_archive_field(archive, "sampled_moves", QUENCH_U64, &last->moves, 1);
    quench_archive_field(archive, "sampled_accepted", QUENCH_U64, &last->accepted, 1);
    quench_archive_field(archive, "sampled_collective", QUENCH_U64, &last->collective, 1);
    return quench_archive_check(archive, error);
}

static double share(uint64_t part, uint64_t attempts)
{
    return attempts ? (double)part / (double)attempts : NAN;
}

static int measure(const struct quench_subject *subject, void *state,
                   const struct quench_sample *sample, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject, (void)error;
    struct counters *last = state;
    const struct quench_snapshot *now = sample->snapshot;
    uint64_t attempts = now->moves - last->moves;
    quench_record_put(record, "acceptance", sample->index,
                      share(now->accepted - last->accepted, attempts));
    quench_record_put(record, "collective_acceptance", sample->index,
                      share(now->collective - last->collective, attempts));
    *last = (struct counters){now->moves, now->accepted, now->collective};
    return QUENCH_OK;
}

QUENCH_OBSERVER(acceptance) = {
    .name = "acceptance",
    .help = "The share of attempts that were accepted, and accepted with a group of two or more.",
    .applies = applies,
    .declare = declare,
    .create = create,
    .transfer = transfer,
    .destroy = free,
    .measure = measure,
};
