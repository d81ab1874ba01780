/* The points of a job. */
#include <string.h>

#include "core/text.h"
#include "job/job.h"
#include "job/job_parts.h"
#include "job/setup.h"

const char *quench_job_text(const struct quench_job *job)
{
    return job->text;
}

size_t quench_job_axis_count(const struct quench_job *job)
{
    return job->axis_count;
}

const struct quench_axis *quench_job_axis(const struct quench_job *job, size_t index)
{
    return index < job->axis_count ? &job->axes[index] : NULL;
}

size_t quench_job_point_count(const struct quench_job *job)
{
    return job->point_count;
}

const char *const *quench_job_listed_keys(const struct quench_job *job)
{
    return job->listed_keys;
}

struct quench_entry *quench_entries_find(const struct quench_entries *entries, const char *key)
{
    for (size_t k = 0; k < entries->count; k++)
        if (strcmp(entries->entry[k].row ? entries->entry[k].row->key : "", key) == 0)
            return &entries->entry[k];
    return NULL;
}

const char *quench_rival_key(const char *key)
{
    static const char *const pairs[] = {
        "system.packing_fraction", "system.density",   "run.time", "run.sweeps",
        "system.temperature",      "system.reduced_b2"};
    for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
        if (strcmp(pairs[k], key) == 0)
            return pairs[k ^ 1];
    return NULL;
}

static size_t index_at(const struct quench_entry *entry, size_t point)
{
    return entry->is_axis ? point / entry->stride % entry->count : 0;
}

static const struct quench_datum *datum_at(const struct quench_entry *entry, size_t point)
{
    return &entry->data[index_at(entry, point)];
}

struct quench_entry *quench_job_entry(const struct quench_job *job, size_t point, const char *key)
{
    if (job->list) {
        const struct quench_entries *listed = &job->listed[index_at(job->list, point)];
        struct quench_entry *entry = quench_entries_find(listed, key);
        const char *rival = quench_rival_key(key);
        if (entry || (rival && quench_entries_find(listed, rival)))
            return entry;
    }
    return quench_entries_find(&job->entries, key);
}

void quench_datum_assign(const struct quench_datum *datum, struct quench_value *value)
{
    if (datum->text)
        quench_value_set_text(value, datum->text);
    else
        quench_value_set_number(value, datum->number);
    value->is_given = true;
    value->content = datum->content;
    value->knots = datum->knots;
    value->knot_count = datum->knot_count;
}

/* The rate section applies only to a job that gives one of its keys, and then at every point. */
static bool is_left_out(const struct quench_job *job, const struct quench_topic *topic)
{
    bool is_given = topic->family != QUENCH_SECTIONS || strcmp(topic->name, "rate") != 0;
    for (const struct quench_parameter *row = topic->parameters; !is_given && row->key; row++) {
        is_given = quench_entries_find(&job->entries, row->key) ||
                   quench_is_among(row->key, job->listed_keys);
    }
    return !is_given;
}

int quench_job_declare(const struct quench_job *job, size_t point, struct quench_settings *settings,
                       struct quench_error *error)
{
    settings->count = settings->nested_count = 0;
    for (int family = 0; family < QUENCH_FAMILY_COUNT; family++) {
        const char *key = quench_family_key(family);
        const struct quench_entry *entry = key ? quench_job_entry(job, point, key) : NULL;
        if (entry)
            quench_datum_assign(datum_at(entry, point), quench_settings_find(settings, key));
        struct quench_topic topic;
        for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
            if (key ? strcmp(topic.name, quench_text(settings, key)) == 0
                    : !is_left_out(job, &topic))
                QUENCH_TRY(quench_settings_declare(settings, topic.parameters, error));
    }
    return QUENCH_OK;
}

static const struct quench_value *nested_at(const struct quench_settings *settings, size_t index)
{
    const struct quench_job *job = settings->job;
    const struct quench_entry *entry = &job->nested.entry[index], *own = NULL;
    if (job->list)
        own = quench_entries_find(&job->listed[index_at(job->list, settings->point)],
                                  entry->row->key);
    entry = own ? own : entry;
    if (!entry->values || !(entry->models >> settings->model & 1))
        return NULL;
    return &entry->values[index_at(entry, settings->point)];
}

int quench_job_settings(const struct quench_job *job, size_t point,
                        struct quench_settings *settings, struct quench_error *error)
{
    QUENCH_TRY(quench_job_declare(job, point, settings, error));
    settings->nested_at = nested_at;
    settings->nested_count = job->nested.count;
    settings->job = job;
    settings->point = point;
    settings->model = (size_t)quench_topic_find(QUENCH_MODELS, quench_text(settings, "model.type"));
    /* Beside built-in starts, the keys that size the box are meant for those. */
    bool skips_box = job->has_built_in_start && quench_setup_frame_path(settings);
    for (size_t k = 0; k < settings->count; k++) {
        struct quench_value *value = &settings->values[k];
        const struct quench_entry *entry = quench_job_entry(job, point, value->parameter->key);
        if (entry && !(skips_box && quench_setup_is_box_key(value->parameter->key)))
            quench_datum_assign(datum_at(entry, point), value);
    }
    return QUENCH_OK;
}

void quench_job_describe(const struct quench_job *job, size_t point, char *text, size_t size)
{
    char number[QUENCH_NUMBER_SIZE];
    text[0] = '\0';
    for (size_t k = 0; k < job->axis_count; k++) {
        const struct quench_axis *axis = &job->axes[k];
        const struct quench_entry *entry = quench_entries_find(&job->entries, axis->key);
        quench_append(text, size, "%s%s%s%s", k ? ", " : "", entry->row ? axis->name : "",
                      entry->row ? "=" : "", quench_datum_label(datum_at(entry, point), number));
    }
}

int quench_job_blame(const struct quench_job *job, size_t point, struct quench_error *error)
{
    const struct quench_entry *entry = NULL;
    if (error->key[0])
        entry = quench_job_entry(job, point, error->key);
    if (!entry && quench_rival_key(error->key))
        entry = quench_job_entry(job, point, quench_rival_key(error->key));
    char where[256];
    quench_job_describe(job, point, where, sizeof where);
    if (where[0])
        quench_error_prefix(error, "at %s: ", where);
    quench_place_blame(entry ? datum_at(entry, point)->place : (struct quench_place){job->path, 0},
                       error);
    return error->status;
}
