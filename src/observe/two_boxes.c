/* The coexisting densities of a Gibbs ensemble. The denser box of the moment is the liquid, so the
 * boxes may swap roles. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/method.h"
#include "observe/common_neighbours.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "particles/box.h"

enum { SEPARATED, MIXED, EMPTIED, CRYSTALLISED };

/* In one phase the densities' difference is half-normal, with a mean of 1.3 deviations. */
static const double LEAST_DEVIATIONS = 3;
/* A liquid has a yield of 0.3 to 0.4. A faulty crystal may have 0.5, but no liquid is as dense. */
static const double CRYSTAL_YIELD = 0.6, CRYSTAL_DENSITY = 1;
static const double FIRST_SHELL = 1.3; /* wider wells take in second neighbours */

static bool applies(const struct quench_subject *subject)
{
    return subject->traits & QUENCH_TWO_BOXES;
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject;
    static const char *const series[][3] = {
        {"density_gas", "sigma^-3", "density of the more dilute box"},
        {"density_liquid", "sigma^-3", "density of the denser box"},
        {"liquid_volume_share", "1", "the denser box's share of the volume"},
        {"liquid_crystal_yield", "1", "crystal yield of the denser box"},
        {"exchanges", "1", "particles that have changed box since the start"}};
    for (size_t k = 0; k < sizeof series / sizeof *series; k++)
        QUENCH_TRY(quench_declare_series(record, series[k][0], series[k][1], series[k][2], error));
    const struct quench_output verdict = {"gibbs_state", "1", "what became of the two boxes",
                                          .map = QUENCH_MAP_MODE,
                                          .flag_meanings = "separated mixed emptied crystallised"};
    QUENCH_TRY(quench_record_declare(record, &verdict, error));
    QUENCH_TRY(quench_declare_estimate(record, "coexisting_gas", "sigma^-3",
                                       "density of the coexisting gas", error));
    return quench_declare_estimate(record, "coexisting_liquid", "sigma^-3",
                                   "density of the coexisting liquid", error);
}

static int measure(const struct quench_subject *subject, void *state,
                   const struct quench_sample *sample, struct quench_record *record,
                   struct quench_error *error)
{
    (void)state;
    const struct quench_frame *liquid = &sample->snapshot->frame, *gas = &sample->snapshot->other;
    const struct quench_tally *exchanges = quench_snapshot_tally(sample->snapshot, "exchanges");
    double dense = quench_volume(liquid->box), dilute = quench_volume(gas->box);
    quench_record_put(record, "density_gas", sample->index, (double)gas->count / dilute);
    quench_record_put(record, "density_liquid", sample->index, (double)liquid->count / dense);
    quench_record_put(record, "liquid_volume_share", sample->index, dense / (dense + dilute));
    quench_record_put(record, "exchanges", sample->index, exchanges ? exchanges->values[0] : NAN);

    struct quench_graph bonds = {0};
    uint8_t *classes = quench_allocate(liquid->count, 1);
    double reach = fmin(subject->system->potential.bond, FIRST_SHELL);
    int status =
        classes ? quench_graph_build(&bonds, liquid, reach, error) : quench_out_of_memory(error);
    if (status == QUENCH_OK)
        status = quench_common_neighbours(&bonds, NULL, 0, NULL, classes, error);
    if (status == QUENCH_OK)
        quench_record_put(record, "liquid_crystal_yield", sample->index,
                          quench_crystal_yield(classes, liquid->count));
    quench_graph_free(&bonds);
    free(classes);
    return status;
}

/* A box counts as gone while it is within 15% of the least side that the method allows. */
static int judge(const struct quench_subject *subject, const struct quench_record *record,
                 const double *weights, size_t samples)
{
    const struct quench_system *system = subject->system;
    double least_share = pow(1.15 * 2 * system->potential.range, 3) / quench_volume(system->box);
    double total = 0, gone = 0, crystalline = 0, gap = 0, gap_squared = 0;
    for (size_t k = 0; k < samples; k++) {
        double share = quench_record_get(record, "liquid_volume_share", k);
        double difference = quench_record_get(record, "density_liquid", k) -
                            quench_record_get(record, "density_gas", k);
        total += weights[k];
        gone += weights[k] * (fmin(share, 1 - share) < least_share);
        crystalline +=
            weights[k] * (quench_record_get(record, "liquid_crystal_yield", k) >= CRYSTAL_YIELD ||
                          quench_record_get(record, "density_liquid", k) >= CRYSTAL_DENSITY);
        gap += weights[k] * difference;
        gap_squared += weights[k] * difference * difference;
    }
    if (crystalline > 0.02 * total)
        return CRYSTALLISED;
    if (gone > 0.1 * total)
        return EMPTIED;
    double variance = gap_squared / total - pow(gap / total, 2);
    return variance > 0 && gap / total > LEAST_DEVIATIONS * sqrt(variance) ? SEPARATED : MIXED;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state;
    double *weights = quench_sample_weights(subject, record, samples);
    if (!weights)
        return quench_out_of_memory(error);
    struct quench_estimate gas =
        quench_correlated_mean(quench_record_at(record, "density_gas", 0), weights, samples);
    struct quench_estimate liquid =
        quench_correlated_mean(quench_record_at(record, "density_liquid", 0), weights, samples);
    /* Too few samples for an error are too few for a verdict. */
    double verdict = isnan(liquid.error) ? NAN : (double)judge(subject, record, weights, samples);
    free(weights);
    quench_record_put(record, "gibbs_state", 0, verdict);
    if (verdict == SEPARATED) {
        quench_put_estimate(record, "coexisting_gas", gas);
        quench_put_estimate(record, "coexisting_liquid", liquid);
    }
    return QUENCH_OK;
}

QUENCH_OBSERVER(two_boxes) = {
    .name = "two_boxes",
    .help = "The densities of a Gibbs ensemble's gas and liquid, and whether they truly coexist.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
    .summarise = summarise,
};
