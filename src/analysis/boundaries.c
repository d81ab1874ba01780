#include "analysis/boundaries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"

static const char *const descriptions[QUENCH_CURVES][2] = {
    {"boundary_liquid_order", "temperature below which n_200 reaches 0.1"},
    {"boundary_gas_liquid", "gas-liquid coexistence at the map's packing fraction"},
    {"boundary_gas_crystal", "fluid-crystal coexistence at the map's packing fraction"},
    {"boundary_finite_crystal",
     "temperature below which a compact fcc crystal keeps n_423 + n_424 above 1"},
    {"distance_to_equilibrium",
     "shortfall in crystal order, compared with runs that start as crystals"}};

static bool is_near(double a, double b)
{
    return fabs(a - b) <= 1e-6 * fabs(b);
}

static double lambda_at(const struct quench_study *study, size_t point)
{
    return quench_study_number(study, point, "model.lambda");
}

static bool make_blank(double **values, size_t count)
{
    if (!*values && (*values = quench_allocate(count, sizeof **values)))
        for (size_t k = 0; k < count; k++)
            (*values)[k] = NAN;
    return *values != NULL;
}

static int put_curve(struct quench_boundaries *boundaries, int curve, size_t column, double value,
                     struct quench_error *error)
{
    if (!make_blank(&boundaries->curves[curve].values, boundaries->lambda->length))
        return quench_out_of_memory(error);
    boundaries->curves[curve].values[column] = value;
    return QUENCH_OK;
}

static double close_packed(const struct quench_study *study, size_t point)
{
    return quench_study_value(study, point, "n_423").mean +
           quench_study_value(study, point, "n_424").mean;
}

int quench_boundaries_open(struct quench_boundaries *boundaries, const struct quench_study *map,
                           struct quench_error *error)
{
    const struct quench_result *result = map->result;
    *boundaries = (struct quench_boundaries){.map = map};
    size_t temperatures = 0;
    for (size_t a = 0; a < result->axis_count; a++) {
        if (strcmp(result->axes[a].key, "model.lambda") == 0)
            boundaries->lambda = &result->axes[a];
        if (strcmp(result->axes[a].key, "system.temperature") == 0 && !result->axes[a].labels)
            temperatures = result->axes[a].length;
    }
    if (!boundaries->lambda || boundaries->lambda->length * temperatures != map->count ||
        !quench_result_has(result, "map_n_200_max"))
        return quench_refuse(error, "",
                             "%s is not a yield map; the first file must have exactly the axes "
                             "lambda and temperature, not a list of points such as `refine` writes",
                             result->path);
    for (int c = 0; c < QUENCH_CURVES; c++)
        boundaries->curves[c] = (struct quench_derived){
            descriptions[c][0], c == QUENCH_DISTANCE ? "1" : "epsilon/k", descriptions[c][1],
            c == QUENCH_DISTANCE ? NULL : boundaries->lambda, NULL};
    for (size_t column = 0; column < boundaries->lambda->length; column++) {
        size_t point = 0;
        while (point + 1 < map->count &&
               !is_near(lambda_at(map, point), boundaries->lambda->numbers[column]))
            point++;
        struct quench_data order;
        quench_study_along(map, point, "n_200_max", &order);
        /* A gel has little liquid order either, so only a crossing into the gas counts. */
        bool ends_as_gas = order.count > 0 && order.y[order.count - 1] < 0.1;
        QUENCH_TRY(put_curve(boundaries, QUENCH_LIQUID_ORDER, column,
                             ends_as_gas ? quench_data_crossing(&order, 0.1) : NAN, error));
    }
    return QUENCH_OK;
}

/* A vapour's log density is nearly straight in 1 / T. */
static double saturation_temperature(const struct quench_data *vapour, double density)
{
    struct quench_data logs = {0};
    for (size_t k = 0; k < vapour->count; k++)
        quench_data_add(&logs, -1 / vapour->x[k], log(vapour->y[k]), NAN);
    return -1 / quench_data_crossing(&logs, log(density));
}

/* Measured densities are interpolated. Only the binodal's cap comes from its fit. */
static double coexistence_temperature(const struct quench_study *study, size_t point, int curve,
                                      double density)
{
    struct quench_data gas, liquid;
    quench_study_along(study, point,
                       curve == QUENCH_GAS_LIQUID ? "coexisting_gas" : "coexisting_fluid", &gas);
    double temperature = saturation_temperature(&gas, density);
    if (!isnan(temperature) || curve != QUENCH_GAS_LIQUID || gas.count == 0)
        return temperature;
    quench_study_along(study, point, "coexisting_liquid", &liquid);
    struct quench_binodal binodal = quench_binodal_fit(&gas, &liquid);
    return quench_binodal_temperature(&binodal, density, gas.x[0]);
}

static int add_coexistence(struct quench_boundaries *boundaries, const struct quench_study *study,
                           int curve, struct quench_error *error)
{
    double density = quench_study_number(boundaries->map, 0, "system.density");
    for (size_t column = 0; column < boundaries->lambda->length; column++) {
        size_t found = study->count;
        for (size_t point = 0; point < study->count; point++) {
            if (!is_near(lambda_at(study, point), boundaries->lambda->numbers[column]))
                continue;
            if (found < study->count &&
                !quench_study_alike(study, point, found, quench_along_temperature))
                return quench_refuse(error, "",
                                     "%s varies more than the temperature and the density "
                                     "at lambda=%g; join one curve at a time",
                                     study->result->path, lambda_at(study, point));
            found = point;
        }
        if (found < study->count)
            QUENCH_TRY(put_curve(boundaries, curve, column,
                                 coexistence_temperature(study, found, curve, density), error));
    }
    return QUENCH_OK;
}

static int find_twin(const struct quench_study *map, size_t point, const struct quench_study *study,
                     const char *start, size_t *twin, struct quench_error *error)
{
    static const char *const keys[] = {"model.lambda", "system.temperature",
                                       "system.packing_fraction"};
    double wanted[3];
    for (int k = 0; k < 3; k++)
        wanted[k] = quench_study_number(map, point, keys[k]);
    for (*twin = 0; *twin < study->count; ++*twin) {
        int k = 0;
        while (k < 3 && is_near(quench_study_number(study, *twin, keys[k]), wanted[k]))
            k++;
        if (k == 3 && quench_study_is(study, *twin, "system.start", start))
            return QUENCH_OK;
    }
    return quench_refuse(
        error, "",
        "the grids do not match: %s has no %s at lambda=%g, temperature=%g, "
        "packing_fraction=%g, which %s has; add that point to its job and run it again",
        study->result->path, start, wanted[0], wanted[1], wanted[2], map->result->path);
}

static bool has_lambda(const struct quench_study *study, double lambda)
{
    for (size_t point = 0; point < study->count; point++)
        if (is_near(lambda_at(study, point), lambda))
            return true;
    return false;
}

/* Eq. 2: a perfect crystal has n_42x = 6, or n_666 = 4. */
static int add_crystals(struct quench_boundaries *boundaries, const struct quench_study *study,
                        bool is_bcc, struct quench_error *error)
{
    const struct quench_study *map = boundaries->map;
    if (!make_blank(&boundaries->shortfalls[is_bcc], map->count))
        return quench_out_of_memory(error);
    for (size_t column = 0; column < boundaries->lambda->length; column++) {
        if (!has_lambda(study, boundaries->lambda->numbers[column]))
            continue;
        struct quench_data order = {0};
        for (size_t point = 0, twin; point < map->count; point++) {
            if (!is_near(lambda_at(map, point), boundaries->lambda->numbers[column]))
                continue;
            QUENCH_TRY(
                find_twin(map, point, study, is_bcc ? "bcc-cluster" : "fcc-cluster", &twin, error));
            boundaries->shortfalls[is_bcc][point] =
                is_bcc ? (quench_study_value(study, twin, "n_666").mean -
                          quench_study_value(map, point, "n_666").mean) /
                             4
                       : (close_packed(study, twin) - close_packed(map, point)) / 6;
            quench_data_add(&order, quench_study_number(map, point, "system.temperature"),
                            close_packed(study, twin), NAN);
        }
        bool melts = order.count > 0 && order.y[order.count - 1] < 1;
        if (!is_bcc)
            QUENCH_TRY(put_curve(boundaries, QUENCH_FINITE_CRYSTAL, column,
                                 melts ? quench_data_crossing(&order, 1) : NAN, error));
    }
    double *const *terms = boundaries->shortfalls,
                  **distance = &boundaries->curves[QUENCH_DISTANCE].values;
    if (!terms[0] || !terms[1])
        return QUENCH_OK;
    if (!make_blank(distance, map->count))
        return quench_out_of_memory(error);
    for (size_t p = 0; p < map->count; p++)
        (*distance)[p] = isnan(terms[0][p] + terms[1][p]) ? NAN : fmax(terms[0][p], terms[1][p]);
    return QUENCH_OK;
}

static bool has_start(const struct quench_study *study, const char *start)
{
    for (size_t point = 0; point < study->count; point++)
        if (quench_study_is(study, point, "system.start", start))
            return true;
    return false;
}

bool quench_boundaries_use(const struct quench_boundaries *boundaries,
                           const struct quench_study *study, size_t point)
{
    for (size_t column = 0; column < boundaries->lambda->length; column++)
        if (is_near(lambda_at(study, point), boundaries->lambda->numbers[column]))
            return true;
    return false;
}

int quench_boundaries_add(struct quench_boundaries *boundaries, const struct quench_study *study,
                          struct quench_error *error)
{
    bool matches = false;
    for (size_t point = 0; point < study->count; point++)
        matches |= quench_boundaries_use(boundaries, study, point);
    if (!matches)
        return quench_refuse(error, "",
                             "%s has no lambda in common with %s; run it at some of the "
                             "map's values, such as %g",
                             study->result->path, boundaries->map->result->path,
                             boundaries->lambda->numbers[0]);
    if (quench_result_has(study->result, "coexisting_gas"))
        return add_coexistence(boundaries, study, QUENCH_GAS_LIQUID, error);
    if (quench_result_has(study->result, "coexisting_fluid"))
        return add_coexistence(boundaries, study, QUENCH_GAS_CRYSTAL, error);
    bool has_fcc = has_start(study, "fcc-cluster"), has_bcc = has_start(study, "bcc-cluster");
    if (!has_fcc && !has_bcc)
        return quench_refuse(error, "",
                             "%s gives no phase boundary; use the result of a job with method "
                             "gibbs, or with start: slab, fcc-cluster or bcc-cluster",
                             study->result->path);
    if (has_fcc)
        QUENCH_TRY(add_crystals(boundaries, study, false, error));
    return has_bcc ? add_crystals(boundaries, study, true, error) : QUENCH_OK;
}

void quench_boundaries_close(struct quench_boundaries *boundaries)
{
    for (int c = 0; c < QUENCH_CURVES; c++)
        free(boundaries->curves[c].values);
    free(boundaries->shortfalls[0]);
    free(boundaries->shortfalls[1]);
}
