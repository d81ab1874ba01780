/* Checks a job's entries as a whole and lays them out as axes. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/text.h"
#include "job/job.h"
#include "job/job_parts.h"
#include "job/setup.h"

/* Which tables apply depends on these axes alone. */
static bool picks_tables(const struct quench_entry *entry)
{
    for (enum quench_family family = QUENCH_MODELS; family <= QUENCH_METHODS; family++)
        if (!entry->row || strcmp(entry->row->key, quench_family_key(family)) == 0)
            return true;
    return false;
}

/* Gives false past the last combination of the axes that pick tables. */
static bool point_of_combination(const struct quench_job *job, size_t combination, size_t *point)
{
    *point = 0;
    for (size_t k = 0; k < job->entries.count; k++) {
        const struct quench_entry *entry = &job->entries.entry[k];
        if (entry->is_axis && picks_tables(entry)) {
            *point += combination % entry->count * entry->stride;
            combination /= entry->count;
        }
    }
    return combination == 0;
}

static int refuse_missing(const struct quench_job *job, size_t point,
                          const struct quench_parameter *row, struct quench_error *error)
{
    struct quench_place place = {job->path, 0};
    char names[512] = "";
    if (job->list)
        place = job->list->data[point / job->list->stride % job->list->count].place;
    if (strcmp(row->key, "model.type") == 0)
        quench_topic_names(QUENCH_MODELS, names, sizeof names);
    return quench_refuse_at(error, place, "%s is missing (%s%s%s); add it under `%.*s:`", row->key,
                            row->help, *names ? ": " : "", names, (int)strcspn(row->key, "."),
                            row->key);
}

/* A nested entry's row is its own copy, with the user's names in its key. */
static int check_nested(struct quench_entries *entries, size_t model, struct quench_error *error)
{
    struct quench_topic topics[2];
    quench_topic_at(QUENCH_MODELS, model, &topics[0]);
    quench_topic_at(QUENCH_SECTIONS, 0, &topics[1]);
    for (struct quench_entry *entry = entries->entry; entry < entries->entry + entries->count;
         entry++) {
        if (!entry->row || !quench_key_is_nested(entry->row->key) || entry->models >> model & 1)
            continue;
        const struct quench_parameter *row = NULL;
        for (size_t t = 0; t < 2 && !(row && row->key); t++)
            for (row = topics[t].parameters; row && row->key; row++)
                if (quench_row_serves(row, entry->row->key))
                    break;
        if (!row || !row->key)
            continue;
        struct quench_parameter own = *row;
        own.key = entry->row->key;
        for (size_t d = 0; d < entry->count; d++)
            QUENCH_TRY(quench_datum_check(&own, &entry->data[d], error));
        entry->models |= 1ULL << model;
        entry->applies = true;
    }
    return QUENCH_OK;
}

/* Makes the values of the nested entries, and lists the keys that are new. */
static int gather_nested(struct quench_job *job, struct quench_entries *entries,
                         struct quench_error *error)
{
    struct quench_entries *all = &job->nested;
    bool is_general = entries == &job->entries;
    for (struct quench_entry *entry = entries->entry; entry < entries->entry + entries->count;
         entry++) {
        if (!entry->row || !quench_key_is_nested(entry->row->key))
            continue;
        entry->values = quench_pool_allocate(&job->pool, entry->count, sizeof *entry->values);
        if (!entry->values || !quench_pool_reserve(&job->pool, &all->entry, &all->capacity,
                                                   all->count + 1, sizeof *entry))
            return quench_out_of_memory(error);
        for (size_t d = 0; d < entry->count; d++) {
            entry->values[d] = quench_value_preset(entry->row);
            quench_datum_assign(&entry->data[d], &entry->values[d]);
            entry->values[d].is_given = !entry->is_implied;
        }
        if (is_general || !quench_entries_find(all, entry->row->key))
            all->entry[all->count++] =
                is_general ? *entry : (struct quench_entry){.row = entry->row};
    }
    return QUENCH_OK;
}

static int check_combination(struct quench_job *job, size_t point, struct quench_error *error)
{
    struct quench_settings settings;
    QUENCH_TRY(quench_job_declare(job, point, &settings, error));
    job->has_built_in_start |= !quench_setup_frame_path(&settings);
    for (size_t k = 0; k < settings.count; k++) {
        const struct quench_parameter *row = settings.values[k].parameter;
        struct quench_entry *entry = quench_job_entry(job, point, row->key);
        if (!entry && (row->flags & QUENCH_REQUIRED))
            return refuse_missing(job, point, row, error);
        if (!entry || (entry->applies && entry->row == row))
            continue;
        for (size_t d = 0; d < entry->count; d++)
            QUENCH_TRY(quench_datum_check(row, &entry->data[d], error));
        entry->row = row;
        entry->applies = true;
    }
    size_t model = (size_t)quench_topic_find(QUENCH_MODELS, quench_text(&settings, "model.type"));
    if (job->list)
        QUENCH_TRY(
            check_nested(&job->listed[point / job->list->stride % job->list->count], model, error));
    return check_nested(&job->entries, model, error);
}

/* A point's value can hide the general one everywhere, which is harmless. */
static bool is_listed(const struct quench_job *job, const char *key)
{
    const char *rival = quench_rival_key(key);
    return quench_is_among(key, job->listed_keys) ||
           (rival && quench_is_among(rival, job->listed_keys));
}

static int check_applies(const struct quench_job *job, const struct quench_entries *entries,
                         struct quench_error *error)
{
    for (size_t k = 0; k < entries->count; k++) {
        const struct quench_entry *entry = &entries->entry[k];
        if (entry->applies || (entries == &job->entries && is_listed(job, entry->row->key)))
            continue;
        char owners[512] = "";
        for (struct quench_walk walk = {0}; quench_walk_next(&walk);)
            if (quench_row_serves(walk.row, entry->row->key))
                quench_append(owners, sizeof owners, "%s%s %s", *owners ? ", " : "",
                              quench_family_name(walk.topic.family), walk.topic.name);
        return quench_refuse_at(error, entry->place,
                                "%s does not apply to this job, only to %s; remove it",
                                entry->row->key, owners);
    }
    return QUENCH_OK;
}

/* Keys come in one order whatever the order written, so that equal points get equal labels. */
static int label_point(struct quench_job *job, size_t index, struct quench_error *error)
{
    const char *label = "";
    char number[QUENCH_NUMBER_SIZE];
    for (const char *const *key = job->listed_keys; *key && label; key++) {
        const struct quench_entry *entry = quench_entries_find(&job->listed[index], *key);
        char name[QUENCH_KEY_SIZE];
        quench_key_label(*key, name);
        if (entry && !quench_key_is_in(*key, "run"))
            label = quench_pool_print(&job->pool, "%s%s%s=%s", label, *label ? ", " : "",
                                      strcmp(name, "type") == 0 ? *key : name,
                                      quench_datum_label(entry->data, number));
    }
    job->list->data[index].label = label;
    return label ? QUENCH_OK : quench_out_of_memory(error);
}

static int compare_values(const struct quench_datum *a, const struct quench_datum *b)
{
    if (a->label || b->label)
        return strcmp(a->label ? a->label : "", b->label ? b->label : "");
    return (a->number > b->number) - (a->number < b->number);
}

static int compare_data(const void *left, const void *right)
{
    const struct quench_datum *a = left, *b = right;
    int order = compare_values(a, b);
    return order ? order : (a->place.line > b->place.line) - (a->place.line < b->place.line);
}

static int check_distinct(const struct quench_entry *entry, struct quench_error *error)
{
    struct quench_datum *sorted;
    QUENCH_TRY(quench_new(sorted, entry->count, error));
    memcpy(sorted, entry->data, entry->count * sizeof *sorted);
    qsort(sorted, entry->count, sizeof *sorted, compare_data);
    int status = QUENCH_OK;
    char number[QUENCH_NUMBER_SIZE];
    for (size_t k = 1; k < entry->count && status == QUENCH_OK; k++)
        if (compare_values(&sorted[k - 1], &sorted[k]) == 0)
            status = quench_refuse_at(error, sorted[k].place,
                                      "%s has the duplicate value %.200s; keep one, and set "
                                      "run.replicas to repeat a point",
                                      entry->row ? entry->row->key : "points",
                                      quench_datum_label(&sorted[k], number));
    free(sorted);
    return status;
}

/* Whether the structure factor may be measured, as quench_measures() decides at each point. */
static bool may_have_wavenumbers(const struct quench_job *job)
{
    const struct quench_entry *measure = quench_entries_find(&job->entries, "run.measure");
    const struct quench_entry *settling = quench_entries_find(&job->entries, "run.equilibrate");
    if (measure)
        return strcasestr(measure->data->text, "structure") ||
               strcasestr(measure->data->text, "all");
    bool may = settling && settling->data->number > 0;
    size_t point;
    for (size_t k = 0; !may && point_of_combination(job, k, &point); k++) {
        const struct quench_entry *type = quench_job_entry(job, point, "method.type");
        for (size_t d = 0; type && d < type->count; d++)
            may |= (quench_methods[quench_topic_find(QUENCH_METHODS, type->data[d].text)]->traits &
                    QUENCH_COLLISIONS) != 0;
    }
    return may;
}

/* "lambda"; but "model_type" and "method_type" where both are axes, and "model_q" beside the
 * wavenumber q. */
static const char *axis_name(struct quench_job *job, const struct quench_entry *entry)
{
    const char *key = entry->row->key, *name = quench_key_name(key);
    if (strcmp(key, "model.q") == 0 && may_have_wavenumbers(job))
        return "model_q";
    if (quench_key_is_nested(key)) {
        char label[QUENCH_KEY_SIZE];
        quench_key_label(key, label);
        return quench_pool_print(&job->pool, "%s", label);
    }
    for (size_t k = 0; k < job->entries.count; k++) {
        const struct quench_entry *other = &job->entries.entry[k];
        if (other != entry && other->is_axis && other->row &&
            strcmp(quench_key_name(other->row->key), name) == 0)
            return quench_pool_print(&job->pool, "%.*s_%s", (int)strcspn(key, "."), key, name);
    }
    return name;
}

static int make_axis(struct quench_job *job, const struct quench_entry *entry,
                     struct quench_axis *axis, struct quench_error *error)
{
    const struct quench_parameter *row = entry->row;
    bool has_labels = false;
    for (size_t k = 0; k < entry->count; k++)
        has_labels |= entry->data[k].label != NULL;
    double *numbers = quench_pool_allocate(&job->pool, entry->count, sizeof *numbers);
    const char **labels = quench_pool_allocate(&job->pool, entry->count, sizeof *labels);
    *axis = (struct quench_axis){.name = row ? axis_name(job, entry) : "point",
                                 .key = row ? row->key : "",
                                 .units = row && row->unit && !has_labels ? row->unit : "1",
                                 .long_name = row ? row->help : "listed point",
                                 .length = entry->count,
                                 .numbers = numbers,
                                 .labels = has_labels ? labels : NULL};
    if (!numbers || !labels || !axis->name)
        return quench_out_of_memory(error);
    for (size_t k = 0; k < entry->count; k++) {
        char number[QUENCH_NUMBER_SIZE];
        numbers[k] = has_labels ? (double)k : entry->data[k].number;
        if (!has_labels)
            continue;
        labels[k] =
            quench_pool_print(&job->pool, "%s", quench_datum_label(&entry->data[k], number));
        if (!labels[k])
            return quench_out_of_memory(error);
    }
    return QUENCH_OK;
}

static int check_tasks(const struct quench_job *job, struct quench_error *error)
{
    size_t listed = job->list ? job->list->count : 1;
    for (size_t k = 0; k < listed; k++) {
        size_t point = job->list ? k * job->list->stride : 0;
        const struct quench_entry *replicas = quench_job_entry(job, point, "run.replicas");
        if (replicas && (double)job->point_count * replicas->data->number > QUENCH_MAX_TASKS)
            return quench_refuse_at(error, replicas->place,
                                    "%zu points times %.0f replicas is above the limit of %d "
                                    "tasks; use fewer of either",
                                    job->point_count, replicas->data->number, QUENCH_MAX_TASKS);
    }
    return QUENCH_OK;
}

int quench_job_lay_out(struct quench_job *job, struct quench_error *error)
{
    job->point_count = 1;
    for (size_t k = job->entries.count; k-- > 0;) {
        job->entries.entry[k].stride = job->point_count;
        job->point_count *= job->entries.entry[k].count;
    }
    size_t point;
    for (size_t k = 0; point_of_combination(job, k, &point); k++)
        QUENCH_TRY(check_combination(job, point, error));
    QUENCH_TRY(check_applies(job, &job->entries, error));
    QUENCH_TRY(gather_nested(job, &job->entries, error));
    for (size_t k = 0; job->list && k < job->list->count; k++) {
        QUENCH_TRY(gather_nested(job, &job->listed[k], error));
        QUENCH_TRY(check_applies(job, &job->listed[k], error));
        QUENCH_TRY(label_point(job, k, error));
    }
    QUENCH_TRY(check_tasks(job, error));
    job->axes = quench_pool_allocate(&job->pool, job->entries.count, sizeof *job->axes);
    if (!job->axes)
        return quench_out_of_memory(error);
    for (size_t k = 0; k < job->entries.count; k++) {
        const struct quench_entry *entry = &job->entries.entry[k];
        if (!entry->is_axis)
            continue;
        QUENCH_TRY(check_distinct(entry, error));
        QUENCH_TRY(make_axis(job, entry, &job->axes[job->axis_count++], error));
    }
    return QUENCH_OK;
}
