#include "analysis/map_view.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"

static const char prefix[] = "map_";
enum { PREFIX = sizeof prefix - 1, LONGER_NAME = QUENCH_NAME_SIZE + 16 };

static bool is_map(const char *dataset)
{
    return strncmp(dataset, prefix, PREFIX) == 0;
}

static const char *suffixed(const char *name, const char *suffix, char text[LONGER_NAME])
{
    snprintf(text, LONGER_NAME, "%s%s", name, suffix);
    return text;
}

static bool has_attribute(const struct quench_result *result, const char *name,
                          const char *attribute)
{
    char *text = quench_result_text(result, name, attribute);
    bool has = text != NULL;
    free(text);
    return has;
}

/* Leaves the values as they are if the file has no such dataset. */
static int read_if_present(const struct quench_result *result, const char *name, double *values,
                           struct quench_error *error)
{
    return quench_result_has(result, name)
               ? quench_result_read(result, name, 0, result->points, values, error)
               : QUENCH_OK;
}

static bool result_has(const void *result, const char *name)
{
    return quench_result_has(result, name);
}

static bool had_before_ordering(const void *result, const char *name)
{
    return strcmp(name, "map_ordered_fraction") != 0 && quench_result_has(result, name);
}

/* Tasks that an earlier release finished have a crystal yield but no ordered fraction. */
static int has_older_points(const struct quench_result *result, bool *has,
                            struct quench_error *error)
{
    size_t points = result->points;
    double *ordered;
    QUENCH_TRY(quench_new(ordered, 2 * points, error));
    int status = read_if_present(result, "map_ordered_fraction", ordered, error);
    if (status == QUENCH_OK)
        status = read_if_present(result, "map_crystal_yield", ordered + points, error);
    *has = false;
    for (size_t point = 0; point < points; point++)
        *has = *has || (isnan(ordered[point]) && !isnan(ordered[points + point]));
    free(ordered);
    return status;
}

int quench_result_usual_map(const struct quench_result *result, char name[QUENCH_NAME_SIZE],
                            struct quench_error *error)
{
    char *stored = quench_result_text(result, NULL, "usual_map"), dataset[LONGER_NAME];
    snprintf(name, QUENCH_NAME_SIZE, "%s", stored ? stored + (is_map(stored) ? PREFIX : 0) : "");
    free(stored);
    bool is_mixed = false;
    if (strcmp(name, "ordered_fraction") == 0)
        QUENCH_TRY(has_older_points(result, &is_mixed, error));
    if (!is_mixed && quench_result_has(result, suffixed(prefix, name, dataset)))
        return QUENCH_OK;
    char *parameters = quench_result_text(result, NULL, "parameters");
    snprintf(name, QUENCH_NAME_SIZE, "%s",
             quench_usual_map(parameters ? parameters : "", result,
                              is_mixed ? had_before_ordering : result_has));
    free(parameters);
    return name[0] ? QUENCH_OK
                   : quench_refuse(error, "", "%s has no maps; write it again with `quench gather`",
                                   result->path);
}

bool quench_map_part_of(const struct quench_result *result, const char *dataset,
                        enum quench_map_part *part, char map[QUENCH_NAME_SIZE])
{
    if (!is_map(dataset))
        return false;
    size_t length = strlen(dataset);
    for (int k = QUENCH_MAP_PARTS; k-- > 0;) {
        size_t suffix = strlen(quench_map_suffixes[k]);
        if (suffix > length || strcmp(dataset + length - suffix, quench_map_suffixes[k]) != 0)
            continue;
        snprintf(map, QUENCH_NAME_SIZE, "%.*s", (int)(length - suffix), dataset);
        *part = (enum quench_map_part)k;
        if (quench_result_has(result, map))
            return true;
    }
    return false;
}

/* How many dimensions the map's source has after the axes: 1 for a summary, 2 for a series. */
static size_t source_rank(const struct quench_result *result, const char *dataset)
{
    struct quench_shape shape;
    struct quench_error absent;
    if (!is_map(dataset) ||
        quench_result_shape(result, dataset + PREFIX, &shape, &absent) != QUENCH_OK ||
        shape.rank < result->axis_count)
        return 0;
    return shape.rank - result->axis_count;
}

bool quench_map_has_history(const struct quench_result *result, const char *dataset)
{
    return source_rank(result, dataset) == 2;
}

/* The outputs that a map is made of; `partner` may be absent from the file. */
struct sources {
    char values[LONGER_NAME], partner[LONGER_NAME];
};

static enum quench_map find_rule(const struct quench_result *result, const char *dataset,
                                 struct sources *sources)
{
    const struct quench_rate *rate = &quench_nucleation_rate;
    char errors[LONGER_NAME];
    if (is_map(dataset) && strcmp(dataset + PREFIX, rate->name) == 0) {
        suffixed(rate->events, "", sources->values);
        suffixed(rate->exposure, "", sources->partner);
        return QUENCH_MAP_RATE;
    }
    if (source_rank(result, dataset) == 0)
        return QUENCH_NO_MAP;
    suffixed(dataset + PREFIX, "", sources->values);
    if (quench_result_has(result, suffixed(dataset + PREFIX, "_bound", sources->partner)))
        return QUENCH_MAP_BOUNDED;
    suffixed(dataset + PREFIX, "_error", sources->partner);
    if (quench_result_has(result, suffixed(dataset, "_error", errors)))
        return QUENCH_MAP_MEAN;
    return has_attribute(result, dataset, "flag_meanings") ? QUENCH_MAP_MODE : QUENCH_MAP_SUM;
}

/* `scratch` has room for two numbers per task. */
static int combine_replicas(struct quench_map_view *view, const struct quench_moment *moment,
                            const struct sources *sources, double *scratch,
                            struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    size_t replicas = result->replicas;
    double *partners = scratch + result->points * replicas;
    bool has_partner = quench_result_has(result, sources->partner);
    QUENCH_TRY(quench_moment_read(moment, sources->values, !view->is_whole_run, scratch, error));
    if (has_partner)
        QUENCH_TRY(
            quench_moment_read(moment, sources->partner, !view->is_whole_run, partners, error));
    for (size_t point = 0; point < result->points; point++)
        view->cells[point].statistic =
            quench_map_combine(view->rule, scratch + point * replicas,
                               has_partner ? partners + point * replicas : NULL, replicas);
    return QUENCH_OK;
}

/* At the end the file's own numbers hold. Files without the attribute usual_map took their errors
 * from the scatter alone, so there the larger error stands. */
static int read_stored(struct quench_map_view *view, const struct quench_result *result,
                       double *scratch, struct quench_error *error)
{
    size_t points = result->points;
    double *errors = scratch, *drifting = scratch + points;
    char name[LONGER_NAME];
    QUENCH_TRY(quench_result_read(result, view->name, 0, points, scratch, error));
    for (size_t point = 0; point < points; point++) {
        view->cells[point].statistic.value = scratch[point];
        errors[point] = drifting[point] = NAN;
    }
    QUENCH_TRY(read_if_present(result, suffixed(view->name, "_error", name), errors, error));
    QUENCH_TRY(read_if_present(result, suffixed(view->name, "_drifts", name), drifting, error));
    bool is_current = has_attribute(result, NULL, "usual_map");
    for (size_t point = 0; point < points; point++) {
        struct quench_map_cell *cell = &view->cells[point];
        cell->statistic.error = fmax(errors[point], is_current ? NAN : cell->statistic.error);
        cell->drifting = drifting[point];
    }
    return QUENCH_OK;
}

static int fill_cells(struct quench_map_view *view, const char *dataset,
                      const struct quench_moment *moment, struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    struct sources sources;
    view->rule = find_rule(result, dataset, &sources);
    view->cells = quench_allocate(result->points, sizeof *view->cells);
    double *scratch = quench_allocate(2 * result->points * result->replicas, sizeof *scratch);
    int status = view->cells && scratch ? QUENCH_OK : quench_out_of_memory(error);
    for (size_t point = 0; point < result->points && status == QUENCH_OK; point++)
        view->cells[point] = (struct quench_map_cell){
            {NAN, NAN, NAN, NAN, NAN}, NAN, moment->done[point], moment->wanted[point]};
    if (status == QUENCH_OK && view->rule != QUENCH_NO_MAP)
        status = combine_replicas(view, moment, &sources, scratch, error);
    if (status == QUENCH_OK && moment->kind == QUENCH_AT_END)
        status = read_stored(view, result, scratch, error);
    free(scratch);
    return status;
}

int quench_map_view_read(struct quench_map_view *view, const struct quench_moment *moment,
                         const char *dataset, struct quench_error *error)
{
    const struct quench_result *result = moment->result;
    enum quench_map_part part;
    char map[QUENCH_NAME_SIZE];
    bool has_history =
        quench_map_part_of(result, dataset, &part, map) && quench_map_has_history(result, map);
    *view = (struct quench_map_view){.is_whole_run = !has_history};
    quench_append(view->name, sizeof view->name, "%s", dataset);
    if (moment->kind == QUENCH_AT_END || (has_history && part == QUENCH_PART_VALUE))
        return fill_cells(view, view->name, moment, error);
    if (has_history) {
        QUENCH_TRY(fill_cells(view, map, moment, error));
        for (size_t point = 0; point < result->points; point++) {
            struct quench_statistic *found = &view->cells[point].statistic;
            *found =
                (struct quench_statistic){quench_statistic_part(found, part), NAN, NAN, NAN, NAN};
        }
        view->rule = QUENCH_NO_MAP;
        return QUENCH_OK;
    }
    if (moment->kind == QUENCH_AT_TIME)
        return quench_moment_refuse(moment, dataset + (is_map(dataset) ? PREFIX : 0), error);
    struct quench_moment end;
    int status = quench_moment_find(&end, result, NAN, false, error);
    if (status == QUENCH_OK)
        status = fill_cells(view, view->name, &end, error);
    quench_moment_free(&end);
    return status;
}

const char *quench_map_caveat(const char *dataset)
{
    if (strcmp(dataset, "map_crystal_yield") == 0)
        return "f_c is also high in dense fluids and amorphous aggregates, so it does not prove "
               "that there is a crystal";
    if (strcmp(dataset, "map_nucleation_time") == 0)
        return "the mean time is too short where only some replicas nucleated";
    if (strcmp(dataset, "map_rate") == 0)
        return "a rate is valid only where critical_size is well below rate.target; rate_outcome "
               "says why a point has no rate";
    return NULL;
}
