/* The sizes of the groups that accepted moves displaced. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "mc/method.h"
#include "observe/declare.h"

enum { BINS = 32 };

/* Since the start, up to the last sample. Doubles count exactly up to 9e15. */
struct totals {
    double moves[BINS];
    double particles;
};

static bool applies(const struct quench_subject *subject)
{
    return subject->traits & QUENCH_GROUPS;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    quench_declare_series(record, "mean_group_size", "1",
                          "mean number of particles per accepted move since the last sample");
    quench_declare_row(record, "group_size_counts", "1",
                       "accepted moves of a group of each size, since the start",
                       quench_sizes(subject->system->count));
    quench_declare_rows(record, "group_size_histogram", "1",
                        "accepted moves since the last sample, in each bin of group sizes",
                        quench_size_bins(subject->system->count));
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct totals *last = state;
    quench_archive_field(archive, "sampled_groups", QUENCH_F64, last->moves, BINS);
    quench_archive_field(archive, "sampled_members", QUENCH_F64, &last->particles, 1);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    struct totals *last = sample->state, now = {0};
    size_t largest = sample->subject->system->count;
    const struct quench_tally *tally = quench_snapshot_tally(sample->snapshot, "group_sizes");
    if (!tally || tally->count > largest)
        return quench_fail(error, "the method does not provide group sizes from 1 to %zu", largest);
    double *counts = quench_zeroed_output(sample, "group_size_counts");
    for (size_t size = 1; size <= tally->count; size++) {
        counts[size - 1] = tally->values[size - 1];
        now.moves[quench_size_bin(size)] += counts[size - 1];
        now.particles += (double)size * counts[size - 1];
    }
    double *histogram = quench_record_at(sample->record, "group_size_histogram", sample->index),
           moves = 0;
    for (size_t bin = 0; bin <= quench_size_bin(largest); bin++) {
        histogram[bin] = now.moves[bin] - last->moves[bin];
        moves += histogram[bin];
    }
    quench_sample_put(sample, "mean_group_size",
                      moves > 0 ? (now.particles - last->particles) / moves : NAN);
    *last = now;
    return QUENCH_OK;
}

QUENCH_OBSERVER(group_sizes) = {
    .name = "group-sizes",
    .help = "The distribution of the number of particles that an accepted move displaces.",
    .applies = applies,
    .declare = declare,
    .state_size = sizeof(struct totals),
    .transfer = transfer,
    .measure = measure,
};
