/* Whether particles keep their neighbours, which tells an arrested state from a mobile one. Bonds
 * are noted at the times 1, 2, 4, ..., so the result does not depend on the sampling. */
#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "observe/declare.h"
#include "particles/tilt.h"

enum { PAIRS = 256 }; /* for a standard error of 0.03 at most, in a small checkpoint */

struct noted_bonds {
    double time;
    uint32_t count, ends[PAIRS][2];
};

struct survival {
    double bond, next;
    struct noted_bonds older, newer;
};

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    quench_declare_series(record, "neighbour_survival", "1",
                          "fraction of the pairs bonded earlier (at 1/4 to 1/2 of the elapsed "
                          "time) that are still neighbours");
}

static int create(const struct quench_subject *subject, void *state, struct quench_error *error)
{
    (void)error;
    struct survival *survival = state;
    survival->bond = subject->system->potential.bond;
    survival->next = 1;
    return QUENCH_OK;
}

static void transfer(void *state, struct quench_archive *archive)
{
    struct survival *survival = state;
    static const char *const names[2][3] = {{"older_time", "older_count", "older_ends"},
                                            {"newer_time", "newer_count", "newer_ends"}};
    quench_archive_field(archive, "next", QUENCH_F64, &survival->next, 1);
    for (int k = 0; k < 2; k++) {
        struct noted_bonds *noted = k ? &survival->newer : &survival->older;
        quench_archive_field(archive, names[k][0], QUENCH_F64, &noted->time, 1);
        quench_archive_field(archive, names[k][1], QUENCH_U32, &noted->count, 1);
        noted->count = noted->count < PAIRS ? noted->count : PAIRS;
        quench_archive_field(archive, names[k][2], QUENCH_U32, noted->ends,
                             2 * (size_t)noted->count);
    }
}

static double next_probe(const void *state)
{
    return ((const struct survival *)state)->next;
}

/* All the bonds, or PAIRS of them at even steps. */
static void note(struct noted_bonds *noted, const struct quench_graph *bonds)
{
    size_t total = quench_graph_pair_count(bonds), met = 0;
    noted->count = 0;
    for (uint32_t i = 0; i < bonds->count; i++)
        for (size_t e = bonds->first[i]; e < bonds->first[i + 1] && bonds->neighbour[e] < i; e++)
            if (met++ * PAIRS >= noted->count * total) {
                noted->ends[noted->count][0] = i;
                noted->ends[noted->count++][1] = bonds->neighbour[e];
            }
}

static int probe(void *state, const struct quench_snapshot *snapshot, struct quench_error *error)
{
    struct survival *survival = state;
    struct quench_graph bonds = {0};
    int status = quench_graph_build(&bonds, &snapshot->frame, survival->bond, error);
    survival->older = survival->newer;
    survival->newer.time = snapshot->instant.time;
    note(&survival->newer, &bonds);
    quench_graph_free(&bonds);
    do
        survival->next *= 2;
    while (survival->next < snapshot->instant.time);
    return status;
}

/* A narrow well's bonds break and form again while the pair stays in one cage, so pairs have only
 * to stay within the first shell. */
static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    (void)error;
    const struct survival *survival = sample->state;
    const struct noted_bonds *noted = &survival->older;
    const struct quench_frame *frame = &sample->snapshot->frame;
    /* An observer that joined a stored run late has no bonds that are old enough, at first. */
    if (noted->count == 0 || noted->time > 0.6 * sample->snapshot->instant.time)
        return QUENCH_OK;
    double reach = fmax(survival->bond, 1.5 * sample->subject->system->potential.contact), kept = 0;
    for (size_t k = 0; k < noted->count; k++) {
        size_t i = noted->ends[k][0], j = noted->ends[k][1];
        double apart[3], limit = reach * 0.5 * (frame->diameter[i] + frame->diameter[j]);
        kept += quench_frame_separation(frame, i, j, apart) <= limit * limit;
    }
    quench_sample_put(sample, "neighbour_survival", kept / noted->count);
    return QUENCH_OK;
}

QUENCH_OBSERVER(survival) = {
    .name = "survival",
    .help = "The fraction of bonded pairs that stay neighbours over the later part of the run.",
    .applies = quench_has_bonded_spheres,
    .declare = declare,
    .state_size = sizeof(struct survival),
    .create = create,
    .transfer = transfer,
    .measure = measure,
    .next_probe = next_probe,
    .probe = probe,
};
