#include "store/layout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"

/* Where points differ, as methods do in their unit of time: "t0 or tau". */
static void merge_units(char units[QUENCH_NAME_SIZE], const char *more)
{
    if (!more || strcmp(units, more) == 0)
        return;
    char all[3 * QUENCH_NAME_SIZE], one[3 * QUENCH_NAME_SIZE];
    snprintf(all, sizeof all, " or %s or ", units);
    snprintf(one, sizeof one, " or %s or ", more);
    if (!strstr(all, one))
        quench_append(units, QUENCH_NAME_SIZE, "%s%s", units[0] ? " or " : "", more);
}

static int find_scale(const struct quench_layout *layout, const char *name)
{
    for (size_t k = 0; k < layout->scale_count; k++)
        if (strcmp(layout->scales[k].name, name) == 0)
            return (int)k;
    return -1;
}

static int add_scale(struct quench_layout *layout, const struct quench_dimension *dimension,
                     int *index, struct quench_error *error)
{
    *index = -1;
    if (!dimension || !dimension->name)
        return QUENCH_OK;
    *index = find_scale(layout, dimension->name);
    if (*index < 0) {
        QUENCH_TRY(quench_make_room(layout->scales, layout->scale_capacity, layout->scale_count + 1,
                                    error));
        *index = (int)layout->scale_count++;
        struct quench_scale *scale = &layout->scales[*index];
        *scale = (struct quench_scale){.length = 1, /* netCDF takes length 0 for unlimited */
                                       .first = dimension->first,
                                       .step = dimension->step,
                                       .geometric = dimension->geometric};
        snprintf(scale->name, sizeof scale->name, "%s", dimension->name);
        snprintf(scale->long_name, sizeof scale->long_name, "%s",
                 dimension->long_name ? dimension->long_name : dimension->name);
    }
    struct quench_scale *scale = &layout->scales[*index];
    if (scale->first != dimension->first || scale->step != dimension->step ||
        scale->geometric != dimension->geometric)
        return quench_refuse(error, "",
                             "the dimension %s has different coordinates here than at an earlier "
                             "point; run the two as separate jobs",
                             scale->name);
    merge_units(scale->units, dimension->units ? dimension->units : "1");
    if (dimension->length > scale->length)
        scale->length = dimension->length;
    return QUENCH_OK;
}

static struct quench_dataset *append(struct quench_layout *layout, enum quench_role role)
{
    if (!quench_reserve(&layout->datasets, &layout->capacity, layout->count + 1,
                        sizeof *layout->datasets))
        return NULL;
    struct quench_dataset *dataset = &layout->datasets[layout->count++];
    *dataset = (struct quench_dataset){.role = role, .scales = {-1, -1, -1}};
    return dataset;
}

int quench_layout_add(struct quench_layout *layout, const struct quench_output *output,
                      enum quench_role role, const struct quench_dimension *along,
                      struct quench_error *error)
{
    int scales[3];
    QUENCH_TRY(add_scale(layout, output->is_series ? along : NULL, &scales[0], error));
    QUENCH_TRY(add_scale(layout, &output->dimensions[0], &scales[1], error));
    QUENCH_TRY(add_scale(layout, &output->dimensions[1], &scales[2], error));
    struct quench_dataset *dataset = quench_layout_find(layout, output->name);
    if (!dataset) {
        if (!(dataset = append(layout, role)))
            return quench_out_of_memory(error);
        snprintf(dataset->name, sizeof dataset->name, "%s", output->name);
        snprintf(dataset->long_name, sizeof dataset->long_name, "%s", output->long_name);
        dataset->flag_meanings = output->flag_meanings;
        dataset->map = scales[1] < 0 && scales[2] < 0 ? output->map : QUENCH_NO_MAP;
        memcpy(dataset->scales, scales, sizeof scales);
    }
    if (dataset->role != role || memcmp(dataset->scales, scales, sizeof scales) != 0)
        return quench_fail(error, "two different outputs are both named %s", output->name);
    merge_units(dataset->units, output->units ? output->units : "1");
    return QUENCH_OK;
}

/* The datasets of each kind of map. */
static const struct {
    enum quench_map rule;
    enum quench_map_part part;
    const char *statistic;
} map_parts[] = {
    {QUENCH_MAP_MEAN, QUENCH_PART_VALUE, "mean over replicas"},
    {QUENCH_MAP_MEAN, QUENCH_PART_ERROR, "standard error over replicas"},
    {QUENCH_MAP_SUM, QUENCH_PART_VALUE, "sum over replicas"},
    {QUENCH_MAP_MODE, QUENCH_PART_VALUE, "most common value among the replicas"},
    {QUENCH_MAP_MODE, QUENCH_PART_AGREEMENT, "number of replicas with the most common value"},
    {QUENCH_MAP_MODE, QUENCH_PART_TIED, "1 where two values are tied as the most common"},
    {QUENCH_MAP_BOUNDED, QUENCH_PART_VALUE, "mean over replicas"},
    {QUENCH_MAP_BOUNDED, QUENCH_PART_ERROR, "standard error over replicas"},
    {QUENCH_MAP_BOUNDED, QUENCH_PART_BOUND,
     "upper bound where a replica stopped before the target"},
    {QUENCH_MAP_RATE, QUENCH_PART_VALUE, "from all replicas, with or without an event"},
    {QUENCH_MAP_RATE, QUENCH_PART_ERROR, "standard error"},
    {QUENCH_MAP_RATE, QUENCH_PART_BOUND, "95% upper bound where there was no event"},
};

/* `about` is a copy, as appending moves the datasets. `partner` need not exist. */
static bool add_map(struct quench_layout *layout, const struct quench_dataset *about, size_t source,
                    const char *partner)
{
    const struct quench_dataset *found = quench_layout_find(layout, partner);
    struct quench_map_recipe recipe = {.rule = about->map,
                                       .source = source,
                                       .partner = found ? (size_t)(found - layout->datasets) : 0,
                                       .has_partner = found != NULL};
    for (size_t k = 0; k < sizeof map_parts / sizeof *map_parts; k++) {
        if (map_parts[k].rule != recipe.rule)
            continue;
        struct quench_dataset *map = append(layout, QUENCH_ROLE_POINT);
        if (!map)
            return false;
        recipe.part = map_parts[k].part;
        map->recipe = recipe;
        quench_append(map->name, sizeof map->name, "map_%s%s", about->name,
                      quench_map_suffixes[recipe.part]);
        quench_append(map->long_name, sizeof map->long_name, "%s: %s%s", about->long_name,
                      map_parts[k].statistic, about->scales[0] >= 0 ? " at the last sample" : "");
        memcpy(map->units, about->units, sizeof map->units);
        if (recipe.rule == QUENCH_MAP_MODE && recipe.part == QUENCH_PART_VALUE)
            map->flag_meanings = about->flag_meanings;
    }
    return true;
}

static bool add_rate(struct quench_layout *layout, const struct quench_rate *rate)
{
    const struct quench_dataset *events = quench_layout_find(layout, rate->events);
    const struct quench_dataset *exposure = quench_layout_find(layout, rate->exposure);
    if (!events || !exposure)
        return true;
    struct quench_dataset about = {.map = QUENCH_MAP_RATE, .scales = {-1, -1, -1}};
    quench_append(about.name, sizeof about.name, "%s", rate->name);
    quench_append(about.long_name, sizeof about.long_name, "%s", rate->long_name);
    quench_append(about.units, sizeof about.units, "1/(%s)", exposure->units);
    return add_map(layout, &about, (size_t)(events - layout->datasets), rate->exposure);
}

static bool add_maps(struct quench_layout *layout)
{
    for (size_t k = 0, count = layout->count; k < count; k++) {
        const struct quench_dataset output = layout->datasets[k];
        char partner[QUENCH_NAME_SIZE + 8];
        snprintf(partner, sizeof partner, "%s_%s", output.name,
                 output.map == QUENCH_MAP_BOUNDED ? "bound" : "error");
        if (!add_map(layout, &output, k, partner))
            return false;
    }
    return add_rate(layout, &quench_nucleation_rate);
}

int quench_layout_finish(struct quench_layout *layout, struct quench_error *error)
{
    if (!add_maps(layout))
        return quench_out_of_memory(error);
    size_t axes = quench_job_axis_count(layout->job);
    if (axes + 4 > QUENCH_MAX_RANK)
        return quench_refuse(error, "", "the job has %zu axes, and a result file holds at most %d",
                             axes, QUENCH_MAX_RANK - 4);
    for (size_t a = 0; a < axes; a++) {
        const struct quench_axis *axis = quench_job_axis(layout->job, a);
        if (quench_layout_find(layout, axis->name) || find_scale(layout, axis->name) >= 0)
            return quench_refuse(error, axis->key,
                                 "an axis named %s would clash with the dataset of that name; "
                                 "give its values under `points:` instead",
                                 axis->name);
    }
    for (size_t k = 0; k < layout->scale_count; k++)
        if (quench_layout_find(layout, layout->scales[k].name))
            return quench_fail(error, "%s is both an output and a dimension",
                               layout->scales[k].name);
    return QUENCH_OK;
}

struct quench_dataset *quench_layout_find(const struct quench_layout *layout, const char *name)
{
    for (size_t k = 0; k < layout->count; k++)
        if (strcmp(layout->datasets[k].name, name) == 0)
            return &layout->datasets[k];
    return NULL;
}

size_t quench_layout_shape(const struct quench_layout *layout, const struct quench_dataset *dataset,
                           size_t shape[3])
{
    for (int k = 0; k < 3; k++)
        shape[k] = dataset->scales[k] < 0 ? 1 : layout->scales[dataset->scales[k]].length;
    return shape[0] * shape[1] * shape[2];
}

/* For one task or one point. */
static double bytes_of(const struct quench_layout *layout, enum quench_role role)
{
    double bytes = 0;
    for (size_t k = 0; k < layout->count; k++) {
        size_t shape[3];
        quench_layout_shape(layout, &layout->datasets[k], shape);
        if (layout->datasets[k].role == role)
            bytes += sizeof(double) * (double)shape[0] * (double)shape[1] * (double)shape[2];
    }
    return bytes;
}

double quench_layout_file_bytes(const struct quench_layout *layout)
{
    double task = bytes_of(layout, QUENCH_ROLE_OUTPUT) + bytes_of(layout, QUENCH_ROLE_TASK);
    double point = bytes_of(layout, QUENCH_ROLE_POINT) + task * (double)layout->replicas;
    /* Metadata and text, as measured on small files. */
    double labels = 1200 * (double)layout->count, texts = 250;
    return (point + texts) * (double)quench_job_point_count(layout->job) + labels +
           (double)layout->state_bytes;
}

void quench_layout_free(struct quench_layout *layout)
{
    free(layout->scales);
    free(layout->datasets);
    *layout = (struct quench_layout){0};
}
