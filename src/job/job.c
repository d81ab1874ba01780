/* From a job file and --set arguments to entries. */
#include <stdlib.h>
#include <string.h>

#include "core/text.h"
#include "job/job.h"
#include "job/job_parts.h"
#include "job/nested.h"

static int add_entry(struct quench_job *job, struct quench_entries *entries,
                     const struct quench_entry *entry, struct quench_error *error)
{
    if (!quench_pool_reserve(&job->pool, &entries->entry, &entries->capacity, entries->count + 1,
                             sizeof *entry))
        return quench_out_of_memory(error);
    entries->entry[entries->count++] = *entry;
    return QUENCH_OK;
}

/* Adds the entries that a name and its value make: one, or one for each nested key. */
static int read_key(struct quench_job *job, struct quench_entries *entries, const char *section,
                    const struct quench_node *name, const struct quench_node *value,
                    struct quench_error *error)
{
    if (quench_starts_nested_key(section, name->text))
        return quench_nested_read(&job->pool, name, value, entries, error);
    struct quench_entry entry = {.place = name->place, .node = value};
    if (quench_catalogue_find(section, name->text, &entry.row, error) != QUENCH_OK)
        return quench_refuse_at(error, name->place, "%s", error->message);
    return add_entry(job, entries, &entry, error);
}

static int add_key(struct quench_job *job, struct quench_entries *entries, const char *section,
                   const struct quench_node *name, const struct quench_node *value,
                   struct quench_error *error)
{
    struct quench_entries before = *entries;
    QUENCH_TRY(read_key(job, entries, section, name, value, error));
    for (before.entry = entries->entry; before.count < entries->count; before.count++) {
        const struct quench_entry *entry = &entries->entry[before.count];
        const char *key = entry->row->key, *rival = quench_rival_key(key);
        if (quench_entries_find(&before, key))
            return quench_refuse_at(error, entry->place, "duplicate key '%s'; keep one", key);
        if (rival && quench_entries_find(&before, rival))
            return quench_refuse_at(error, entry->place,
                                    "%s and %s set the same quantity; keep one", rival, key);
    }
    return QUENCH_OK;
}

/* After a key was refused: an unknown model or method is the likelier cause, so it is reported
 * instead. `type` is its name, or NULL. */
static int blame_type(struct quench_job *job, const char *section, const struct quench_node *type,
                      struct quench_error *error)
{
    struct quench_error other;
    struct quench_entry entry = {.node = type};
    if (type && quench_catalogue_find(section, "type", &entry.row, &other) == QUENCH_OK) {
        entry.place = type->place;
        if (quench_entry_read(&job->pool, &job->files, &entry, &other) != QUENCH_OK)
            *error = other;
    }
    return error->status;
}

static bool is_section(const char *name)
{
    struct quench_topic topic;
    for (size_t k = 0; quench_topic_at(QUENCH_SECTIONS, k, &topic); k++)
        if (strcmp(topic.name, name) == 0)
            return true;
    return false;
}

static int add_section(struct quench_job *job, struct quench_entries *entries,
                       const struct quench_node *name, const struct quench_node *node,
                       struct quench_error *error)
{
    if (node->shape == QUENCH_SCALAR && strchr(node->text, ':'))
        return quench_refuse_at(error, node->place, "put a space after the colon in '%.60s'",
                                node->text);
    if (node->shape == QUENCH_SCALAR && name->text[0] == 'm' && !strchr(node->text, '='))
        return quench_refuse_at(error, name->place, "%s is a section; write %s: {type: %.60s}",
                                name->text, name->text, node->text);
    if (node->shape != QUENCH_MAPPING && node->shape != QUENCH_NOTHING)
        return quench_refuse_at(error, name->place,
                                "%s is a section; put `key: value` lines under it, indented",
                                name->text);
    if (node->count == 0 && strcmp(name->text, "rate") == 0)
        return quench_refuse_at(error, name->place,
                                "the rate section is empty; indent `target:` under it");
    for (size_t k = 0; k < node->count; k++)
        if (add_key(job, entries, name->text, node->keys[k], node->items[k], error) != QUENCH_OK)
            return blame_type(job, name->text, quench_node_find(node, "type"), error);
    return QUENCH_OK;
}

static int refuse_section(const struct quench_node *name, struct quench_error *error)
{
    static const char *const known[] = {"model", "system", "method", "run", "rate", "points", NULL};
    const struct quench_parameter *row;
    const char *nearest = quench_nearest_word(name->text, known);
    if (quench_starts_nested_key(NULL, name->text))
        return quench_refuse_at(error, name->place,
                                "'%.60s' belongs in a section; indent it under `model:`",
                                name->text);
    if (quench_catalogue_find(NULL, name->text, &row, error) == QUENCH_OK)
        return quench_refuse_at(error, name->place,
                                "'%s' belongs in a section; indent `%s:` under `%.*s:`", name->text,
                                quench_key_name(row->key), (int)strcspn(row->key, "."), row->key);
    if (nearest)
        return quench_refuse_at(error, name->place, "unknown section '%.60s'; did you mean '%s'?",
                                name->text, nearest);
    return quench_refuse_at(
        error, name->place,
        "unknown section '%.60s'; a job has model, system, method, run, rate and "
        "points, with their keys indented under them",
        name->text);
}

static int read_sections(struct quench_job *job, struct quench_error *error)
{
    const struct quench_node *root;
    QUENCH_TRY(quench_tree_parse(&job->pool, job->path, true, job->text, &root, error));
    if (root->shape != QUENCH_MAPPING)
        return quench_refuse(error, "",
                             "%s %s; a job has the sections model, system, method and run (see "
                             "`quench help job`)",
                             job->path,
                             root->shape == QUENCH_NOTHING ? "is empty" : "is not a job file");
    for (size_t k = 0; k < root->count; k++) {
        const struct quench_node *name = root->keys[k];
        struct quench_entry list = {.place = name->place, .node = root->items[k]};
        if (strcmp(name->text, "points") == 0)
            QUENCH_TRY(add_entry(job, &job->entries, &list, error));
        else if (is_section(name->text))
            QUENCH_TRY(add_section(job, &job->entries, name, root->items[k], error));
        else
            return refuse_section(name, error);
    }
    return QUENCH_OK;
}

static void remove_entry(struct quench_entries *entries, struct quench_entry *entry)
{
    if (!entry)
        return;
    size_t after = (size_t)(entries->entry + --entries->count - entry);
    memmove(entry, entry + 1, after * sizeof *entry);
}

/* The value takes the place of the key's, or its rival's, so the axes keep their order. */
static int replace_entry(struct quench_job *job, const struct quench_entry *entry,
                         struct quench_error *error)
{
    const char *key = entry->row ? entry->row->key : "", *rival = quench_rival_key(key);
    struct quench_entry *old = quench_entries_find(&job->entries, key);
    if (entry->node->shape == QUENCH_NOTHING) {
        remove_entry(&job->entries, old);
        return QUENCH_OK;
    }
    if (!old && rival) {
        old = quench_entries_find(&job->entries, rival);
        if (old && old->place.line == 0)
            return quench_refuse_at(error, entry->place, "%s and %s set the same quantity; set one",
                                    rival, key);
    }
    if (!old)
        return add_entry(job, &job->entries, entry, error);
    *old = *entry;
    return QUENCH_OK;
}

/* Removes every key at or under a nested one. */
static void remove_nested(struct quench_job *job, const char *name)
{
    char key[QUENCH_KEY_SIZE];
    quench_nested_key(name, key);
    for (size_t k = job->entries.count; k-- > 0;) {
        const struct quench_parameter *row = job->entries.entry[k].row;
        if (row && (strcmp(row->key, key) == 0 || quench_key_is_in(row->key, key)))
            remove_entry(&job->entries, &job->entries.entry[k]);
    }
}

static int override(struct quench_job *job, const char *argument, struct quench_error *error)
{
    const char *source = quench_pool_print(&job->pool, "--set %.80s", argument);
    struct quench_node name = {.shape = QUENCH_SCALAR, .place.source = source};
    struct quench_entry list = {.place = name.place};
    struct quench_entries given = {0};
    char *text;
    if (!source)
        return quench_out_of_memory(error);
    QUENCH_TRY(
        quench_text_decode(source, argument, strlen(argument), QUENCH_MAX_JOB_BYTES, &text, error));
    if (!quench_pool_adopt(&job->pool, text))
        return quench_out_of_memory(error);
    char *value = strchr(text, '=');
    if (!value)
        return quench_refuse_at(error, name.place, "write KEY=VALUE, as in model.lambda=0.1");
    *value++ = '\0';
    name.text = quench_trim(text);
    QUENCH_TRY(quench_tree_parse(&job->pool, source, false, value, &list.node, error));
    if (strcmp(name.text, "points") == 0)
        return replace_entry(job, &list, error);
    if (read_key(job, &given, NULL, &name, list.node, error) != QUENCH_OK) {
        const struct quench_entry *type = quench_entries_find(&job->entries, "model.type");
        return blame_type(job, "model", type ? type->node : NULL, error);
    }
    if (list.node->shape == QUENCH_NOTHING && quench_starts_nested_key(NULL, name.text)) {
        remove_nested(job, name.text);
        return QUENCH_OK;
    }
    for (size_t k = 0; k < given.count; k++)
        if (!given.entry[k].is_implied ||
            !quench_entries_find(&job->entries, given.entry[k].row->key))
            QUENCH_TRY(replace_entry(job, &given.entry[k], error));
    return QUENCH_OK;
}

/* A point may replace a single value from the file, but neither an axis nor a --set. */
static int check_listed(struct quench_job *job, const struct quench_entry *entry,
                        struct quench_error *error)
{
    const char *key = entry->row->key, *rival = quench_rival_key(key);
    const struct quench_entry *general = quench_entries_find(&job->entries, key);
    if (!general && rival)
        general = quench_entries_find(&job->entries, rival);
    if (quench_key_is_in(key, "run") && strcmp(key, "run.replicas") != 0)
        return quench_refuse_at(error, entry->place,
                                "%s is the same for all points; move it to the run section", key);
    if (entry->is_axis)
        return quench_refuse_at(error, entry->place,
                                "%s takes one value in a point; list more points instead", key);
    if (general && (general->is_axis || (!general->place.line && entry->place.line)))
        return quench_refuse_at(error, entry->place, "%s is set in a point and also %s; keep one",
                                key, general->is_axis ? "is an axis" : "by --set");
    size_t k = 0;
    while (job->listed_keys[k] && strcmp(job->listed_keys[k], key) != 0)
        k++;
    if (k < QUENCH_MAX_KEYS)
        job->listed_keys[k] = key;
    return QUENCH_OK;
}

static int read_point(struct quench_job *job, const struct quench_node *node,
                      struct quench_entries *entries, struct quench_datum *datum,
                      struct quench_error *error)
{
    if (node->shape != QUENCH_MAPPING || node->count == 0)
        return quench_refuse_at(error, node->place,
                                "write each point as a mapping, such as {lambda: 0.03, "
                                "temperature: 0.28}");
    for (size_t k = 0; k < node->count; k++)
        QUENCH_TRY(is_section(node->keys[k]->text)
                       ? add_section(job, entries, node->keys[k], node->items[k], error)
                       : add_key(job, entries, NULL, node->keys[k], node->items[k], error));
    for (size_t k = 0; k < entries->count; k++) {
        QUENCH_TRY(quench_entry_read(&job->pool, &job->files, &entries->entry[k], error));
        QUENCH_TRY(check_listed(job, &entries->entry[k], error));
    }
    datum->place = node->place;
    return QUENCH_OK;
}

static int read_points(struct quench_job *job, struct quench_error *error)
{
    struct quench_entry *list = job->list;
    if (list->node->shape != QUENCH_LIST || list->node->count == 0)
        return quench_refuse_at(error, list->place,
                                "points must be a list of mappings, each on a line such as "
                                "`- {lambda: 0.03, temperature: 0.28}`");
    list->is_axis = list->applies = true;
    list->count = list->node->count;
    list->data = quench_pool_allocate(&job->pool, list->count, sizeof *list->data);
    job->listed = quench_pool_allocate(&job->pool, list->count, sizeof *job->listed);
    if (!list->data || !job->listed)
        return quench_out_of_memory(error);
    for (size_t k = 0; k < list->count; k++)
        QUENCH_TRY(read_point(job, list->node->items[k], &job->listed[k], &list->data[k], error));
    return QUENCH_OK;
}

/* Counts as it goes, so that no number of long ranges can exhaust the memory. */
static int read_values(struct quench_job *job, struct quench_error *error)
{
    double points = 1;
    job->list = quench_entries_find(&job->entries, "");
    for (size_t k = 0; k < job->entries.count; k++) {
        struct quench_entry *entry = &job->entries.entry[k];
        if (entry->row)
            QUENCH_TRY(quench_entry_read(&job->pool, &job->files, entry, error));
        if (entry->row && entry->is_axis && quench_key_is_in(entry->row->key, "run"))
            return quench_refuse_at(
                error, entry->place, "%s takes one value: the run section has no axes%s",
                entry->row->key,
                strcmp(entry->row->key, "run.seed") == 0 ? "; for independent runs set run.replicas"
                                                         : "");
        points *= (double)(entry->row ? entry->count : entry->node->count);
        if (points > QUENCH_MAX_POINTS)
            return quench_refuse_at(error, entry->place,
                                    "with this axis the grid has %.3g points and the limit is %d; "
                                    "use fewer values",
                                    points, QUENCH_MAX_POINTS);
    }
    return job->list ? read_points(job, error) : QUENCH_OK;
}

/* Takes over `text`. */
static int fill(struct quench_job *job, const char *path, char *text, const char *const *overrides,
                size_t override_count, struct quench_error *error)
{
    const char *slash = strrchr(path, '/');
    job->text = quench_pool_adopt(&job->pool, text);
    job->path = quench_pool_print(&job->pool, "%s", path);
    job->files.folder =
        quench_pool_print(&job->pool, "%.*s", slash ? (int)(slash + 1 - path) : 0, path);
    if (!job->text || !job->path || !job->files.folder)
        return quench_out_of_memory(error);
    QUENCH_TRY(read_sections(job, error));
    for (size_t k = 0; k < override_count; k++)
        QUENCH_TRY(override(job, overrides[k], error));
    QUENCH_TRY(read_values(job, error));
    return quench_job_lay_out(job, error);
}

static int create(const char *path, char *text, const char *const *overrides, size_t override_count,
                  const struct quench_file *attached, struct quench_job **job,
                  struct quench_error *error)
{
    struct quench_job *made = calloc(1, sizeof *made);
    if (!made) {
        free(text);
        return quench_out_of_memory(error);
    }
    made->files.attached = attached;
    int status = fill(made, path, text, overrides, override_count, error);
    if (status == QUENCH_OK)
        *job = made;
    else
        quench_job_free(made);
    return status;
}

int quench_job_read(const char *path, const char *const *overrides, size_t override_count,
                    struct quench_job **job, struct quench_error *error)
{
    char *text;
    *job = NULL;
    QUENCH_TRY(quench_text_read(path, QUENCH_MAX_JOB_BYTES, &text, error));
    return create(path, text, overrides, override_count, NULL, job, error);
}

int quench_job_parse_with(const char *path, const char *bytes, size_t size,
                          const char *const *overrides, size_t override_count,
                          const struct quench_file *attached, struct quench_job **job,
                          struct quench_error *error)
{
    char *text;
    *job = NULL;
    QUENCH_TRY(quench_text_decode(path, bytes, size, QUENCH_MAX_JOB_BYTES, &text, error));
    return create(path, text, overrides, override_count, attached, job, error);
}

int quench_job_parse(const char *path, const char *bytes, size_t size, const char *const *overrides,
                     size_t override_count, struct quench_job **job, struct quench_error *error)
{
    return quench_job_parse_with(path, bytes, size, overrides, override_count, NULL, job, error);
}

void quench_job_free(struct quench_job *job)
{
    if (job)
        quench_pool_free(&job->pool);
    free(job);
}
