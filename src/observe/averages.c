/* Time averages of the series, after equilibration. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/equilibrium.h"
#include "observe/statistics.h"

static const char *const averaged[] = {"energy",      "collision_rate", "pressure",
                                       "pressure_xx", "pressure_yy",    "pressure_zz",
                                       "pressure_xy", "pressure_xz",    "pressure_yz"};
enum { AVERAGED = sizeof averaged / sizeof *averaged };

static bool applies(const struct quench_subject *subject)
{
    return subject->traits != 0;
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    QUENCH_TRY(quench_measure_check(subject, error));
    for (size_t k = 0; k < AVERAGED; k++) {
        const struct quench_column *series = quench_record_find(record, averaged[k]);
        if (!series)
            continue;
        struct quench_output mean = {.units = series->output.units, .map = QUENCH_MAP_MEAN};
        struct quench_output spread = {.units = series->output.units};
        snprintf(mean.name, sizeof mean.name, "mean_%s", averaged[k]);
        snprintf(mean.long_name, sizeof mean.long_name, "time average of %s", averaged[k]);
        snprintf(spread.name, sizeof spread.name, "mean_%s_error", averaged[k]);
        snprintf(spread.long_name, sizeof spread.long_name,
                 "standard error of mean_%s, allowing for correlation in time", averaged[k]);
        QUENCH_TRY(quench_record_declare(record, &mean, error));
        QUENCH_TRY(quench_record_declare(record, &spread, error));
    }
    return QUENCH_OK;
}

/* A sample stands for the interval before it, which counts only if it lies wholly after
 * equilibration: the pressure of that interval cannot be taken apart. */
static void weigh(const struct quench_subject *subject, const struct quench_record *record,
                  size_t samples, double *weights)
{
    bool has_time = subject->end.time > 0;
    const double *clock = quench_record_at(record, has_time ? "time" : "sweeps", 0);
    double from = (has_time ? subject->equilibrated.time : subject->equilibrated.sweeps);
    for (size_t k = 1; k < samples; k++)
        weights[k] = clock[k - 1] < from * (1 - 1e-12) ? 0 : clock[k] - clock[k - 1];
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state;
    double *weights = quench_allocate(samples, sizeof *weights);
    if (!weights)
        return quench_out_of_memory(error);
    weigh(subject, record, samples, weights);
    for (size_t k = 0; k < AVERAGED; k++) {
        const double *values = quench_record_at(record, averaged[k], 0);
        if (!values)
            continue;
        struct quench_estimate estimate = quench_correlated_mean(values, weights, samples);
        char name[48];
        snprintf(name, sizeof name, "mean_%s", averaged[k]);
        quench_record_put(record, name, 0, estimate.mean);
        snprintf(name, sizeof name, "mean_%s_error", averaged[k]);
        quench_record_put(record, name, 0, estimate.error);
    }
    free(weights);
    return QUENCH_OK;
}

QUENCH_OBSERVER(averages) = {
    .name = "averages",
    .help = "Time averages of the energy, the pressure and the collision rate after "
            "run.equilibrate, with errors that allow for correlation.",
    .stage = 1,
    .applies = applies,
    .declare = declare,
    .summarise = summarise,
};
