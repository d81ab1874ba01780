/* The coexisting densities of a Gibbs ensemble. The denser box of the moment is the liquid, so the
 * boxes may swap roles. */
#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/method.h"
#include "model/ensemble.h"
#include "observe/common_neighbours.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "observe/solid.h"
#include "particles/box.h"

enum { SEPARATED, MIXED, EMPTIED, CRYSTALLISED, UNSETTLED };

/* In one phase the densities' difference is half-normal, with a mean of 1.3 deviations. */
static const double LEAST_DEVIATIONS = 3;
/* The volume relaxes on many scales at once, and the slowest hides behind the others. So it must be
 * worth this many independent values, or a quarter of its samples if those are few. */
static const double FEWEST_VOLUMES = 20;
/* A dense liquid may have the crystal yield of a faulty crystal, but has next to no bond order. No
 * stable liquid is as dense as SOLID_DENSITY, so there the first crystallites are enough. */
static const double CRYSTAL_ORDER = 0.2, FIRST_ORDER = 0.03, SOLID_DENSITY = 1;
static const double DISC_CRYSTAL_ORDER = 0.4; /* a dense liquid of discs has ordered patches */
static const double FIRST_SHELL = 1.3;        /* wider wells take in second neighbours */

static bool applies(const struct quench_subject *subject)
{
    return subject->traits & QUENCH_TWO_BOXES;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    const char *units = quench_density_units(subject);
    const char *const series[][3] = {
        {"density_gas", units, "density of the more dilute box"},
        {"density_liquid", units, "density of the denser box"},
        {"liquid_volume_share", "1", "fraction of the volume in the denser box"},
        {"liquid_crystal_yield", "1", "crystal yield of the denser box"},
        {"liquid_ordered_fraction", "1", "fraction of solid-like particles in the denser box"},
        {"exchanges", "1", "particles that have changed box since the start"}};
    for (size_t k = 0; k < sizeof series / sizeof *series; k++)
        if (!quench_has_discs(subject->system) || strcmp(series[k][0], "liquid_crystal_yield") != 0)
            quench_declare_series(record, series[k][0], series[k][1], series[k][2]);
    const struct quench_output verdict = {
        "gibbs_state", "1", "what became of the two boxes", .map = QUENCH_MAP_MODE,
        .flag_meanings = "separated mixed emptied crystallised unsettled"};
    quench_record_declare(record, &verdict, 1);
    quench_declare_estimate(record, "coexisting_gas", units, "density of the coexisting gas");
    quench_declare_estimate(record, "coexisting_liquid", units, "density of the coexisting liquid");
}

static int measure_order(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_frame *liquid = &sample->snapshot->frame;
    struct quench_graph bonds = {0};
    struct quench_solid solid = {0};
    uint8_t *classes;
    QUENCH_TRY(quench_new(classes, liquid->count, error));
    double reach = fmin(sample->subject->system->potential.bond, FIRST_SHELL);
    int status = quench_graph_build(&bonds, liquid, reach, error);
    if (status == QUENCH_OK)
        status = quench_common_neighbours(&bonds, NULL, 0, NULL, classes, error);
    if (status == QUENCH_OK)
        quench_sample_put(sample, "liquid_crystal_yield",
                          quench_crystal_yield(classes, liquid->count));
    if (status == QUENCH_OK)
        status = quench_solid_find(&solid, liquid, error);
    if (status == QUENCH_OK)
        quench_sample_put(sample, "liquid_ordered_fraction",
                          (double)solid.count / (double)liquid->count);
    quench_solid_free(&solid);
    quench_graph_free(&bonds);
    free(classes);
    return status;
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_frame *liquid = &sample->snapshot->frame, *gas = &sample->snapshot->other;
    const struct quench_tally *exchanges = quench_snapshot_tally(sample->snapshot, "exchanges");
    double dense = quench_volume(liquid->box), dilute = quench_volume(gas->box);
    quench_sample_put(sample, "density_gas", (double)gas->count / dilute);
    quench_sample_put(sample, "density_liquid", (double)liquid->count / dense);
    quench_sample_put(sample, "liquid_volume_share", dense / (dense + dilute));
    quench_sample_put(sample, "exchanges", exchanges ? exchanges->values[0] : NAN);
    return measure_order(sample, error);
}

static struct quench_estimate average(const struct quench_record *record, const char *name,
                                      const double *weights, size_t samples)
{
    return quench_correlated_mean(quench_record_at(record, name, 0), weights, samples);
}

/* The samples of the first release have no bond order, and are judged by their density. */
static bool is_crystalline(const struct quench_system *system, const struct quench_record *record,
                           size_t sample)
{
    double order = quench_record_get(record, "liquid_ordered_fraction", sample);
    if (quench_has_discs(system))
        return order >= DISC_CRYSTAL_ORDER;
    bool is_dense = quench_record_get(record, "density_liquid", sample) >= SOLID_DENSITY;
    return isnan(order) ? is_dense : order >= (is_dense ? FIRST_ORDER : CRYSTAL_ORDER);
}

/* Over the samples that count, each by its share of the time. */
struct history {
    double gone, crystalline; /* shares of the time */
    double gap, gap_squared;  /* the densities' difference */
    double share_squared;     /* of the volume */
    double gas_particles;
    double exchanges, samples; /* in all */
};

/* A box counts as gone while it is within 15% of the least side that the method allows. */
static struct history review(const struct quench_system *system, const struct quench_record *record,
                             const double *weights, size_t samples)
{
    double volume = quench_volume(system->box), total = 0;
    double least_share =
        pow(1.15 * 2 * system->potential.range, quench_dimensions_of(system)) / volume;
    for (size_t k = 0; k < samples; k++)
        total += weights[k];
    struct history history = {0};
    for (size_t k = 1; k < samples; k++) {
        if (weights[k] == 0)
            continue;
        double weight = weights[k] / total;
        double share = quench_record_get(record, "liquid_volume_share", k);
        double gas = quench_record_get(record, "density_gas", k);
        double gap = quench_record_get(record, "density_liquid", k) - gas;
        history.gone += weight * (fmin(share, 1 - share) < least_share);
        history.crystalline += weight * is_crystalline(system, record, k);
        history.gap += weight * gap;
        history.gap_squared += weight * gap * gap;
        history.share_squared += weight * share * share;
        history.samples++;
        history.gas_particles += weight * gas * (1 - share) * volume;
        history.exchanges += quench_record_get(record, "exchanges", k) -
                             quench_record_get(record, "exchanges", k - 1);
    }
    return history;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state;
    double *weights = quench_sample_weights(subject, record, samples);
    if (!weights)
        return quench_out_of_memory(error);
    struct quench_estimate gas = average(record, "density_gas", weights, samples);
    struct quench_estimate liquid = average(record, "density_liquid", weights, samples);
    struct quench_estimate share = average(record, "liquid_volume_share", weights, samples);
    struct history history = review(subject->system, record, weights, samples);
    free(weights);
    if (isnan(liquid.error)) /* too few samples for an error are too few for a verdict */
        return QUENCH_OK;
    double deviation = sqrt(fmax(0, history.gap_squared - history.gap * history.gap));
    bool differ = history.gap > LEAST_DEVIATIONS * deviation;
    /* The volume is the slowest variable of two phases, and the least noisy, but in one phase it
     * wanders freely. Boxes that have not renewed their gas are steady only for being stuck. */
    double drifts = fmax(fmax(gas.drifts, liquid.drifts), differ ? share.drifts : NAN);
    double volumes = (history.share_squared - share.mean * share.mean) / pow(share.error, 2);
    if (history.exchanges < history.gas_particles ||
        (differ && (share.error == 0 || volumes < fmin(FEWEST_VOLUMES, history.samples / 4))))
        drifts = 1;
    int verdict = history.crystalline > 0.02 ? CRYSTALLISED
                  : history.gone > 0.1       ? EMPTIED
                  : drifts == 1              ? UNSETTLED
                  : differ                   ? SEPARATED
                                             : MIXED;
    quench_record_put(record, "gibbs_state", 0, verdict);
    /* Unsettled replicas keep their densities, as to leave them out would bias the map. */
    if (verdict == SEPARATED || (verdict == UNSETTLED && differ)) {
        gas.drifts = liquid.drifts = drifts;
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
