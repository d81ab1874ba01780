/* Time averages of the series, after equilibration. */
#include <stdio.h>
#include <stdlib.h>

#include "core/error.h"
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

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    quench_measure_check(subject, &record->error);
    for (size_t k = 0; k < AVERAGED; k++) {
        const struct quench_column *series = quench_record_find(record, averaged[k]);
        if (!series)
            continue;
        char name[48], long_name[64];
        snprintf(name, sizeof name, "mean_%s", averaged[k]);
        snprintf(long_name, sizeof long_name, "time average of %s", averaged[k]);
        quench_declare_estimate(record, name, series->output.units, long_name);
    }
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state;
    double *weights = quench_sample_weights(subject, record, samples);
    if (!weights)
        return quench_out_of_memory(error);
    for (size_t k = 0; k < AVERAGED; k++) {
        const double *values = quench_record_at(record, averaged[k], 0);
        if (!values)
            continue;
        char name[48];
        snprintf(name, sizeof name, "mean_%s", averaged[k]);
        quench_put_estimate(record, name, quench_correlated_mean(values, weights, samples));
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
