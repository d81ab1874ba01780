/* The volume at constant pressure, and the time averages that follow from it. */
#include <stdlib.h>

#include "core/error.h"
#include "model/ensemble.h"
#include "model/mixture.h"
#include "observe/declare.h"
#include "observe/equilibrium.h"
#include "particles/box.h"

static bool applies(const struct quench_subject *subject)
{
    return quench_holds_pressure(subject->system);
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    const bool is_area = quench_has_discs(subject->system);
    const char *units = is_area ? "sigma^2" : "sigma^3";
    quench_declare_series(record, "volume", units,
                          is_area ? "area of the box" : "volume of the box");
    quench_declare_estimate(record, "mean_volume", units, "time average of volume");
    quench_declare_estimate(record, "mean_density", quench_density_units(subject),
                            "time average of the number density");
    quench_declare_estimate(record, "mean_packing_fraction", "1",
                            "time average of the packing fraction");
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    (void)error;
    quench_sample_put(sample, "volume", quench_volume(sample->snapshot->frame.box));
    return QUENCH_OK;
}

static int summarise(const struct quench_subject *subject, const void *state, size_t samples,
                     struct quench_record *record, struct quench_error *error)
{
    (void)state;
    const double *volumes = quench_record_at(record, "volume", 0);
    double *weights = quench_sample_weights(subject, record, samples);
    double *densities = calloc(samples + 1, sizeof *densities);
    const bool has_memory = weights && densities;
    if (has_memory) {
        for (size_t k = 0; k < samples; k++)
            densities[k] = (double)subject->system->count / volumes[k];
        struct quench_estimate density = quench_correlated_mean(densities, weights, samples);
        quench_put_estimate(record, "mean_volume",
                            quench_correlated_mean(volumes, weights, samples));
        quench_put_estimate(record, "mean_density", density);
        density.mean *= quench_mean_volume(subject->system);
        density.error *= quench_mean_volume(subject->system);
        quench_put_estimate(record, "mean_packing_fraction", density);
    }
    free(weights);
    free(densities);
    return has_memory ? QUENCH_OK : quench_out_of_memory(error);
}

QUENCH_OBSERVER(volume) = {
    .name = "volume",
    .help = "For runs at constant pressure. The volume, and the time averages after "
            "run.equilibrate of the volume, the density and the packing fraction.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
    .summarise = summarise,
};
