#include "observe/diamond.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/declare.h"
#include "observe/harmonics.h"

enum { DEGREE = 3, BONDS = 4 };

/* `q3` is normalised. A perfect staggered bond has a product of -1, and an eclipsed one -1/9. */
static enum quench_network classify(const struct quench_graph *bonds, const double *q3, size_t i)
{
    const size_t width = quench_moment_width(DEGREE);
    int staggered = 0, eclipsed = 0;
    for (size_t e = bonds->first[i]; e < bonds->first[i + 1]; e++) {
        const double *own = q3 + i * width, *other = q3 + bonds->neighbour[e] * width;
        double product = quench_moment_product(DEGREE, own, other);
        /* A centre of inversion has no q3, and its product of 0 is no eclipsed bond. */
        bool has_q3 = quench_moment_product(DEGREE, own, own) > 0 &&
                      quench_moment_product(DEGREE, other, other) > 0;
        staggered += product < -0.8;
        eclipsed += has_q3 && product > -0.35 && product < 0.25;
    }
    if (staggered == BONDS)
        return QUENCH_CUBIC_DIAMOND;
    if (staggered == BONDS - 1 && eclipsed == 1)
        return QUENCH_HEXAGONAL_DIAMOND;
    return eclipsed == BONDS ? QUENCH_CLATHRATE : QUENCH_NO_NETWORK;
}

int quench_networks_find(const struct quench_frame *frame, const struct quench_graph *bonds,
                         uint8_t *network, struct quench_error *error)
{
    size_t first = 0;
    memset(network, QUENCH_NO_NETWORK, frame->count);
    while (first < frame->count && quench_graph_degree(bonds, first) != BONDS)
        first++;
    if (first == frame->count)
        return QUENCH_OK;
    double *q3;
    QUENCH_TRY(quench_new(q3, frame->count * quench_moment_width(DEGREE), error));
    quench_bond_moments(frame, bonds, DEGREE, q3);
    quench_moments_normalise(DEGREE, frame->count, q3);
    for (size_t i = first; i < frame->count; i++)
        if (quench_graph_degree(bonds, i) == BONDS)
            network[i] = (uint8_t)classify(bonds, q3, i);
    free(q3);
    return QUENCH_OK;
}

static const struct {
    const char *name, *long_name;
} shares[QUENCH_NETWORKS] = {
    [QUENCH_CUBIC_DIAMOND] = {"cubic_diamond_fraction", "fraction of particles in cubic diamond"},
    [QUENCH_HEXAGONAL_DIAMOND] = {"hexagonal_diamond_fraction",
                                  "fraction of particles in hexagonal diamond"},
    [QUENCH_CLATHRATE] = {"clathrate_fraction", "fraction of particles with four eclipsed bonds"},
};

static bool applies(const struct quench_subject *subject)
{
    const struct quench_system *system = subject->system;
    return system->dimensions != 2 &&
           (system->potential.patches || quench_has_bonded_spheres(subject));
}

/* Runs of spheres seldom make these networks, and get only the sum. */
static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    quench_declare_series(record, "diamond_fraction", "1",
                          "fraction of particles in cubic or hexagonal diamond, by CHILL+");
    bool has_kinds = subject->system->potential.patches || subject->traits == 0;
    for (int kind = QUENCH_CUBIC_DIAMOND; has_kinds && kind < QUENCH_NETWORKS; kind++)
        quench_declare_series(record, shares[kind].name, "1", shares[kind].long_name);
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_frame *frame = &sample->snapshot->frame;
    if (frame->is_two_dimensional)
        return QUENCH_OK; /* a flat frame from a file keeps NaN */
    uint8_t *network;
    QUENCH_TRY(quench_new(network, frame->count, error));
    int status = quench_networks_find(frame, sample->bonds, network, error);
    double counts[QUENCH_NETWORKS] = {0}, all = (double)frame->count;
    for (size_t i = 0; i < frame->count; i++)
        counts[network[i]]++;
    free(network);
    for (int kind = QUENCH_CUBIC_DIAMOND; kind < QUENCH_NETWORKS; kind++)
        quench_sample_put(sample, shares[kind].name, counts[kind] / all);
    quench_sample_put(sample, "diamond_fraction",
                      (counts[QUENCH_CUBIC_DIAMOND] + counts[QUENCH_HEXAGONAL_DIAMOND]) / all);
    return status;
}

QUENCH_OBSERVER(diamond) = {
    .name = "diamond",
    .help = "The fractions of particles in cubic diamond, hexagonal diamond and clathrates, as "
            "classified by the CHILL+ algorithm.",
    .is_structural = true,
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
