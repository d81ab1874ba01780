/* quench fit: critical points, coexistence pressures and Stokes slopes, as CSV. */
#include <math.h>
#include <stdio.h>

#include "analysis/study.h"
#include "cli/command.h"
#include "cli/drift_warning.h"
#include "core/error.h"

static void print_estimate(struct quench_estimate estimate)
{
    printf(",%.6g,%.2g", estimate.mean, estimate.error);
}

static void fit_binodals(const struct quench_study *study)
{
    puts("lambda,particles,temperatures,critical_temperature,critical_temperature_error,"
         "critical_density,critical_density_error,amplitude,diameter_slope,drifting");
    for (size_t point = 0; point < study->count; point++) {
        if (!quench_study_is(study, point, "method.type", "gibbs") ||
            !quench_study_leads(study, point, quench_along_temperature))
            continue;
        struct quench_data gas, liquid;
        quench_study_along(study, point, "coexisting_gas", &gas);
        quench_study_along(study, point, "coexisting_liquid", &liquid);
        size_t drifting = 0;
        for (size_t other = 0; other < study->count; other++)
            if (quench_study_alike(study, point, other, quench_along_temperature))
                drifting +=
                    quench_warn_of_drift(study, other, "coexisting_gas",
                                         quench_study_value(study, other, "coexisting_gas"));
        struct quench_binodal binodal = quench_binodal_fit(&gas, &liquid);
        printf("%.12g,%.0f,%zu", quench_study_number(study, point, "model.lambda"),
               quench_study_number(study, point, "system.particles"), gas.count);
        print_estimate(binodal.temperature);
        print_estimate(binodal.density);
        printf(",%.6g,%.6g,%zu\n", binodal.amplitude, binodal.diameter_slope, drifting);
    }
}

static bool spans(const struct quench_data *data, double x)
{
    return data->count > 0 && x >= data->x[0] && x <= data->x[data->count - 1];
}

/* Adds a slab's or a bulk crystal's pressure, and returns whether it drifts. Only the replicas in
 * which a slab still coexists with its fluid count. */
static bool add_pressure(const struct quench_study *study, size_t point, struct quench_data *slabs,
                         struct quench_data *crystals)
{
    bool is_slab = quench_study_is(study, point, "system.start", "slab");
    bool has_melted = quench_study_is(study, point, "system.start", "fcc") &&
                      quench_study_value(study, point, "ordered_fraction").mean < 0.5;
    if (has_melted || quench_study_is(study, point, "system.start", "random"))
        return false;
    const char *name = is_slab ? "mean_pressure_zz" : "mean_pressure";
    struct quench_estimate pressure =
        quench_study_value_where(study, point, name, is_slab ? "coexisting_fluid" : name);
    quench_data_add(
        is_slab ? slabs : crystals,
        quench_study_number(study, point, is_slab ? "system.crystal_density" : "system.density"),
        pressure.mean, pressure.error);
    return quench_warn_of_drift(study, point, name, pressure);
}

/* Coexistence is where the slabs' P_zz equals the pressure of the unstrained bulk crystal with the
 * same lattice spacing. Points are told apart by the model and the temperature alone. */
static void fit_pressures(const struct quench_study *study)
{
    static const char *const free_keys[] = {"system.start",           "system.particles",
                                            "system.density",         "system.packing_fraction",
                                            "system.aspect_y",        "system.aspect_z",
                                            "system.crystal_density", "system.slab_structure",
                                            "system.slab_fraction",   NULL};
    puts("temperature,slabs,crystals,crystal_density,crystal_density_error,pressure,pressure_error,"
         "extrapolated,drifting");
    for (size_t point = 0; point < study->count; point++) {
        if (!quench_study_leads(study, point, free_keys))
            continue;
        struct quench_data slabs = {0}, crystals = {0};
        size_t drifting = 0;
        for (size_t other = 0; other < study->count; other++)
            if (quench_study_alike(study, point, other, free_keys))
                drifting += add_pressure(study, other, &slabs, &crystals);
        struct quench_estimate density, pressure;
        quench_lines_meet(quench_line_fit(&slabs), quench_line_fit(&crystals), &density, &pressure);
        printf("%.12g,%zu,%zu", quench_study_number(study, point, "system.temperature"),
               slabs.count, crystals.count);
        print_estimate(density);
        print_estimate(pressure);
        bool is_within = spans(&slabs, density.mean) && spans(&crystals, density.mean);
        printf(",%s,%zu\n", is_within ? "no" : "yes", drifting);
    }
}

static void fit_slopes(const struct quench_study *study)
{
    static const char *const free_keys[] = {"system.edge", "system.particles", "system.density",
                                            "system.packing_fraction", NULL};
    static const char *const names[] = {"translational_diffusion", "rotational_diffusion"};
    puts("first_point,lambda,step,translation_slope,translation_slope_error,rotation_slope,"
         "rotation_slope_error,drifting");
    for (size_t point = 0; point < study->count; point++) {
        if (!quench_study_leads(study, point, free_keys))
            continue;
        printf("%zu,%.12g,%.12g", point, quench_study_number(study, point, "model.lambda"),
               quench_study_number(study, point, "method.step"));
        size_t drifting = 0;
        for (int motion = 0; motion < 2; motion++) {
            struct quench_data logs = {0};
            for (size_t other = 0; other < study->count; other++) {
                if (!quench_study_alike(study, point, other, free_keys))
                    continue;
                struct quench_estimate d = quench_study_value(study, other, names[motion]);
                double radius = quench_study_value(study, other, "hydrodynamic_radius").mean;
                drifting += quench_warn_of_drift(study, other, names[motion], d);
                /* Unweighted: the small clusters' tiny errors would leave the large ones no say. */
                quench_data_add(&logs, log(radius), log(d.mean), NAN);
            }
            struct quench_line line = quench_line_fit(&logs);
            print_estimate((struct quench_estimate){line.slope, sqrt(line.covariance[2]), NAN});
        }
        printf(",%zu\n", drifting);
    }
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_study study;
    const char *path = quench_operand(arguments, 0);
    int status = quench_study_open(&study, path, error);
    if (status != QUENCH_OK)
        status = error->status;
    else if (quench_result_has(study.result, "coexisting_gas"))
        fit_binodals(&study);
    else if (quench_result_has(study.result, "hydrodynamic_radius"))
        fit_slopes(&study);
    else if (quench_result_has(study.result, "slab_state") &&
             quench_result_has(study.result, "mean_pressure_zz"))
        fit_pressures(&study);
    else
        status =
            quench_refuse(error, "",
                          "%s has nothing to fit; use the result of a job with method gibbs, with "
                          "slabs and bulk crystals under edmc, or with start: tetrahedron",
                          path);
    quench_study_close(&study);
    return status;
}

QUENCH_COMMAND(fit) = {
    .name = "fit",
    .operands = "OUT.h5",
    .summary = "fit critical points, coexistence pressures or Stokes slopes, and print them as CSV",
    .help = "The job decides what is fitted: the critical point for method gibbs, the coexistence "
            "pressure for slabs and bulk crystals under edmc, and diffusion against cluster radius "
            "for start: tetrahedron. A value is nan if there are too few points to fit it. The "
            "last column counts the time averages in the fit that still drift.",
    .run = run,
};
