/* The shares of attempted moves that were accepted between two samples. */
#include <math.h>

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

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    quench_declare_series(record, "acceptance", "1",
                          "fraction of the attempts since the last sample that were accepted");
    if (!(subject->traits & QUENCH_TWO_BOXES))
        quench_declare_series(
            record, "collective_acceptance", "1",
            "fraction of the attempts since the last sample that moved two or more particles");
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct counters *last = state;
    quench_archive_field(archive, "sampled_moves", QUENCH_U64, &last->moves, 1);
    quench_archive_field(archive, "sampled_accepted", QUENCH_U64, &last->accepted, 1);
    quench_archive_field(archive, "sampled_collective", QUENCH_U64, &last->collective, 1);
}

static double share(uint64_t part, uint64_t attempts)
{
    return attempts ? (double)part / (double)attempts : NAN;
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    (void)error;
    struct counters *last = sample->state;
    const struct quench_snapshot *now = sample->snapshot;
    uint64_t attempts = now->moves - last->moves;
    quench_sample_put(sample, "acceptance", share(now->accepted - last->accepted, attempts));
    quench_sample_put(sample, "collective_acceptance",
                      share(now->collective - last->collective, attempts));
    *last = (struct counters){now->moves, now->accepted, now->collective};
    return QUENCH_OK;
}

QUENCH_OBSERVER(acceptance) = {
    .name = "acceptance",
    .help = "The fraction of attempted moves that were accepted, and the fraction that moved two "
            "or more particles.",
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct counters),
    .transfer = transfer,
    .measure = measure,
};
