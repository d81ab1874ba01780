/* quench fit: critical points, coexistence pressures and Stokes slopes, as CSV. */
#include <math.h>
#include <stdio.h>

#include "analysis/study.h"
#include "cli/command.h"
#include "core/error.h"

static void print_estimate(struct quench_estimate estimate)
{
    printf(",%.6g,%.2g", estimate.mean, estimate.error);
}

static void fit_binodals(const struct quench_study *study)
{
    puts("lambda,particles,temperatures,critical_temperature,critical_temperature_error,"
         "critical_density,critical_density_error,amplitude,diameter_slope");
    for (size_t point = 0; point < study->count; point++) {
        if (!quench_study_is(study, point, "method.type", "gibbs") ||
            !quench_study_leads(study, point, quench_along_temperature))
            continue;
        struct quench_data gas, liquid;
        quench_study_along(study, point, "coexisting_gas", &gas);
        quench_study_along(study, point, "coexisting_liquid", &liquid);
        struct quench_binodal binodal = quench_binodal_fit(&gas, &liquid);
        printf("%.12g,%.0f,%zu", quench_study_number(study, point, "model.lambda"),
               quench_study_number(study, point, "system.particles"), gas.count);
        print_estimate(binodal.temperature);
        print_estimate(binodal.density);
        printf(",%.6g,%.6g\n", binodal.amplitude, binodal.diameter_slope);
    }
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
         "extrapolated");
    for (size_t point = 0; point < study->count; point++) {
        if (!quench_study_leads(study, point, free_keys))
            continue;
        struct quench_data slabs = {0}, crystals = {0};
        for (size_t other = 0; other < study->count; other++) {
            if (!quench_study_alike(study, point, other, free_keys))
                continue;
            bool is_slab = quench_study_is(study, other, "system.start", "slab");
            if (is_slab ? isnan(quench_study_value(study, other, "coexisting_fluid").mean)
                        : quench_study_is(study, other, "system.start", "random"))
                continue;
            struct quench_estimate pressure =
                quench_study_value(study, other, is_slab ? "mean_pressure_zz" : "mean_pressure");
            quench_data_add(
                is_slab ? &slabs : &crystals,
                quench_study_number(study, other,
                                    is_slab ? "system.crystal_density" : "system.density"),
                pressure.mean, pressure.error);
        }
        struct quench_estimate density, pressure;
        quench_lines_meet(quench_line_fit(&slabs), quench_line_fit(&crystals), &density, &pressure);
        printf("%.12g,%zu,%zu", quench_study_number(study, point, "system.temperature"),
               slabs.count, crystals.count);
        print_estimate(density);
        print_estimate(pressure);
        bool is_within = slabs.count > 0 && density.mean >= slabs.x[0] &&
                         density.mean <= slabs.x[slabs.count - 1];
        puts(is_within ? ",no" : ",yes");
    }
}

static void fit_slopes(const struct quench_study *study)
{
    static const char *const free_keys[] = {"system.edge", "system.particles", "system.density",
                                            "system.packing_fraction", NULL};
    static const char *const names[] = {"translational_diffusion", "rotational_diffusion"};
    puts("first_point,lambda,step,translation_slope,translation_slope_error,rotation_slope,"
         "rotation_slope_error");
    for (size_t point = 0; point < study->count; point++) {
        if (!quench_study_leads(study, point, free_keys))
            continue;
        printf("%zu,%.12g,%.12g", point, quench_study_number(study, point, "model.lambda"),
               quench_study_number(study, point, "method.step"));
        for (int motion = 0; motion < 2; motion++) {
            struct quench_data logs = {0};
            for (size_t other = 0; other < study->count; other++) {
                struct quench_estimate d = quench_study_value(study, other, names[motion]);
                /* Unweighted: the small clusters' tiny errors would leave the large ones no say. */
                if (quench_study_alike(study, point, other, free_keys))
                    quench_data_add(
                        &logs, log(quench_study_value(study, other, "hydrodynamic_radius").mean),
                        log(d.mean), NAN);
            }
            struct quench_line line = quench_line_fit(&logs);
            print_estimate((struct quench_estimate){line.slope, sqrt(line.covariance[2]), NAN});
        }
        putchar('\n');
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
        status = quench_refuse(error, "",
                               "%s has nothing to fit; that takes a result of gibbs, of "
                               "slabs and bulk crystals under edmc, or of start: tetrahedron",
                               path);
    quench_study_close(&study);
    return status;
}

QUENCH_COMMAND(fit) = {
    .name = "fit",
    .operands = "OUT.h5",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "fit critical points, coexistence pressures or Stokes slopes, and print them as CSV",
    .help = "What it fits follows from the job. A value with too few points behind it is nan.",
    .run = run,
};
