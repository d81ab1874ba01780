#include "job/entry.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/text.h"

struct reading {
    struct quench_pool *pool;
    const struct quench_file_places *files;
    struct quench_entry *entry;
};

static bool is_numeric(const struct quench_parameter *row)
{
    return row->kind == QUENCH_REAL || row->kind == QUENCH_INTEGER;
}

static int add(const struct reading *reading, const struct quench_datum *datum,
               struct quench_error *error)
{
    struct quench_entry *entry = reading->entry;
    if (entry->count == QUENCH_MAX_POINTS)
        return quench_refuse_at(error, entry->place, "%s has more values than the limit of %d",
                                entry->row->key, QUENCH_MAX_POINTS);
    if (!quench_pool_reserve(reading->pool, &entry->data, &entry->capacity, entry->count + 1,
                             sizeof *datum))
        return quench_out_of_memory(error);
    entry->data[entry->count++] = *datum;
    return QUENCH_OK;
}

static int add_range(const struct reading *reading, const struct quench_node *node,
                     struct quench_error *error)
{
    struct quench_range range;
    QUENCH_TRY(quench_range_read(reading->entry->row, node, &range, error));
    reading->entry->is_axis = true;
    for (size_t k = 0; k < range.count; k++) {
        struct quench_datum datum = {.place = node->place, .number = quench_range_at(&range, k)};
        QUENCH_TRY(add(reading, &datum, error));
    }
    return QUENCH_OK;
}

static int read_knots(const struct quench_parameter *row, const struct quench_node *list,
                      double (*knots)[2], struct quench_error *error)
{
    struct quench_parameter real = {.key = row->key, .kind = QUENCH_REAL};
    for (size_t k = 0; k < list->count; k++) {
        const struct quench_node *pair = list->items[k];
        if (pair->shape != QUENCH_LIST || pair->count != 2)
            return quench_refuse_at(error, pair->place,
                                    "%s: each item of a schedule is [time, value], with decimal "
                                    "points",
                                    row->key);
        QUENCH_TRY(quench_node_number(&real, pair->items[0], &knots[k][0], error));
        QUENCH_TRY(quench_node_number(&real, pair->items[1], &knots[k][1], error));
        if (k == 0 ? knots[k][0] < 0 : knots[k][0] <= knots[k - 1][0])
            return quench_refuse_at(error, pair->place,
                                    "%s: the times of a schedule must rise, from 0 or later",
                                    row->key);
    }
    return QUENCH_OK;
}

static int add_schedule(const struct reading *reading, const struct quench_node *node,
                        struct quench_error *error)
{
    const struct quench_parameter *row = reading->entry->row;
    const struct quench_node *list = quench_node_find(node, "schedule");
    if (node->count != 1 || list->shape != QUENCH_LIST || list->count == 0 ||
        list->count > QUENCH_MAX_KNOTS)
        return quench_refuse_at(error, node->place,
                                "%s: write a schedule as {schedule: [[0, 0.5], [1000, 0.2]]}, with "
                                "at most %d pairs of time and value",
                                row->key, QUENCH_MAX_KNOTS);
    double(*knots)[2] = quench_pool_allocate(reading->pool, list->count, sizeof *knots);
    char *label = quench_pool_allocate(reading->pool, list->count + 1, 2 * QUENCH_NUMBER_SIZE + 2);
    if (!knots || !label)
        return quench_out_of_memory(error);
    QUENCH_TRY(read_knots(row, list, knots, error));
    struct quench_datum datum = {.place = node->place, .number = knots[0][1]};
    char *end = stpcpy(label, "schedule"), number[QUENCH_NUMBER_SIZE];
    for (size_t k = 0; k < list->count; k++) {
        end = stpcpy(stpcpy(end, " "), quench_format_number(knots[k][0], number));
        end = stpcpy(stpcpy(end, ":"), quench_format_number(knots[k][1], number));
        if (knots[k][1] != datum.number) { /* else it is a constant, and has a constant's key */
            datum.knots = knots;
            datum.knot_count = list->count;
            datum.label = label;
        }
    }
    return add(reading, &datum, error);
}

static int locate_file(const struct reading *reading, struct quench_datum *datum,
                       struct quench_error *error)
{
    const char *path = datum->label, *home = getenv("HOME");
    if (home && strncmp(path, "~/", 2) == 0)
        datum->text = quench_pool_print(reading->pool, "%s%s", home, path + 1);
    else if (path[0] != '/')
        datum->text = quench_pool_print(reading->pool, "%s%s", reading->files->folder, path);
    return datum->text ? QUENCH_OK : quench_out_of_memory(error);
}

static bool is_attached(const struct reading *reading, struct quench_datum *datum)
{
    for (const struct quench_file *file = reading->files->attached; file && file->key; file++) {
        if (strcmp(file->key, reading->entry->row->key) == 0) {
            datum->content = file->text;
            return true;
        }
    }
    return false;
}

static int read_file(const struct reading *reading, struct quench_datum *datum,
                     struct quench_error *error)
{
    char *content;
    if (is_attached(reading, datum))
        return QUENCH_OK;
    QUENCH_TRY(locate_file(reading, datum, error));
    int status = quench_text_read(datum->text, QUENCH_MAX_TABLE_BYTES, &content, error);
    if (status != QUENCH_OK) {
        quench_error_prefix(error, "%s: ", reading->entry->row->key);
        quench_place_blame(datum->place, error);
        return status;
    }
    datum->content = quench_pool_adopt(reading->pool, content);
    return datum->content ? QUENCH_OK : quench_out_of_memory(error);
}

/* A model's, a method's or a start's name. A start may instead be a frame file. */
static int read_name(const struct reading *reading, enum quench_family family,
                     struct quench_datum *datum, struct quench_error *error)
{
    struct quench_topic topic;
    ptrdiff_t index = quench_topic_find(family, datum->label);
    if (index >= 0 && quench_topic_at(family, (size_t)index, &topic)) {
        datum->text = datum->label = topic.name;
        return QUENCH_OK;
    }
    if (family == QUENCH_STARTS) {
        if (is_attached(reading, datum))
            return QUENCH_OK;
        QUENCH_TRY(locate_file(reading, datum, error));
        if (strpbrk(datum->label, "./") || access(datum->text, F_OK) == 0)
            return QUENCH_OK;
    }
    char names[512], guess[128] = "";
    const char *nearest = quench_topic_nearest(family, datum->label);
    quench_topic_names(family, names, sizeof names);
    if (nearest)
        quench_append(guess, sizeof guess, " (did you mean '%s'?)", nearest);
    return quench_refuse_at(error, datum->place, "%s: unknown %s '%.60s'%s; choose from %s%s",
                            quench_family_key(family), quench_family_name(family), datum->label,
                            guess, names, family == QUENCH_STARTS ? ", or name a frame file" : "");
}

static int add_item(const struct reading *reading, const struct quench_node *node,
                    struct quench_error *error)
{
    const struct quench_parameter *row = reading->entry->row;
    struct quench_datum datum = {.place = node->place};
    if (node->shape == QUENCH_NOTHING)
        return quench_refuse_at(error, reading->entry->place,
                                "%s has no value; give one, or remove the key", row->key);
    if (node->shape == QUENCH_MAPPING && is_numeric(row))
        return quench_node_find(node, "schedule") ? add_schedule(reading, node, error)
                                                  : add_range(reading, node, error);
    if (node->shape != QUENCH_SCALAR)
        return quench_refuse_at(
            error, node->place, "%s takes %s, or a flat list of them%s", row->key,
            is_numeric(row) ? "a number" : "a word",
            row->flags & QUENCH_SCHEDULED ? ", or {schedule: [[time, value], ...]}" : "");
    if (is_numeric(row)) {
        QUENCH_TRY(quench_node_number(row, node, &datum.number, error));
        return add(reading, &datum, error);
    }
    datum.text = datum.label = node->text;
    if (row->kind == QUENCH_FILE)
        QUENCH_TRY(read_file(reading, &datum, error));
    for (enum quench_family family = QUENCH_MODELS; family <= QUENCH_METHODS; family++)
        if (strcmp(row->key, quench_family_key(family)) == 0)
            QUENCH_TRY(read_name(reading, family, &datum, error));
    return add(reading, &datum, error);
}

static int add_words(const struct reading *reading, const struct quench_node *node,
                     struct quench_error *error)
{
    enum { MAX_WORDS_SIZE = 4096 };
    char text[MAX_WORDS_SIZE] = "", words[MAX_WORDS_SIZE] = "";
    const char *key = reading->entry->row->key;
    bool is_list = node->shape == QUENCH_LIST;
    for (size_t k = 0; k < (is_list ? node->count : 1); k++) {
        const struct quench_node *item = is_list ? node->items[k] : node;
        if (item->shape != QUENCH_SCALAR)
            return quench_refuse_at(error, reading->entry->place,
                                    "%s takes a word or a flat list of words", key);
        if (strlen(text) + strlen(item->text) + 2 > sizeof text)
            return quench_refuse_at(error, item->place, "%s is longer than the limit of %d bytes",
                                    key, MAX_WORDS_SIZE);
        quench_append(text, sizeof text, "%s ", item->text);
    }
    char *cursor = NULL;
    for (char *word = strtok_r(text, " \t\n", &cursor); word;
         word = strtok_r(NULL, " \t\n", &cursor)) {
        if (word[strlen(word) - 1] == ',')
            word[strlen(word) - 1] = '\0';
        quench_append(words, sizeof words, "%s%s", *words && *word ? " " : "", word);
    }
    struct quench_datum datum = {.place = node->place};
    datum.text = datum.label = quench_pool_print(reading->pool, "%s", words);
    return datum.text ? add(reading, &datum, error) : quench_out_of_memory(error);
}

/* To YAML, [0,5, 1,5] is four numbers. A comma between digits is taken for a decimal one if other
 * commas in the list have a space, or if the list makes no sense otherwise. */
static int check_commas(const struct quench_parameter *row, const struct quench_node *list,
                        struct quench_error *error)
{
    bool has_spaced = false, allows_zero = row->min <= 0 && !(row->flags & QUENCH_ABOVE_MIN);
    for (size_t k = 1; k < list->count; k++)
        has_spaced |= !list->items[k]->is_glued;
    for (size_t k = 1; k < list->count; k++) {
        const char *left = list->items[k - 1]->text, *right = list->items[k]->text;
        size_t digits = strspn(right, "0123456789");
        if (!list->items[k]->is_glued || digits == 0 || strchr(left, '.') || strchr(right, '.'))
            continue;
        if ((has_spaced && row->kind == QUENCH_REAL) || (digits > 1 && right[0] == '0') ||
            right[digits] == ';' || (strcmp(left, "0") == 0 && !allows_zero))
            return quench_refuse_at(error, list->items[k]->place,
                                    "%s: '%.30s,%.30s' looks like a number with a comma; write a "
                                    "decimal point instead of a decimal comma, and a space after "
                                    "each comma between values",
                                    row->key, left, right);
    }
    return QUENCH_OK;
}

int quench_entry_read(struct quench_pool *pool, const struct quench_file_places *files,
                      struct quench_entry *entry, struct quench_error *error)
{
    const struct reading reading = {pool, files, entry};
    const struct quench_node *node = entry->node;
    if (entry->row->kind == QUENCH_WORDS)
        return add_words(&reading, node, error);
    if (node->shape != QUENCH_LIST)
        return add_item(&reading, node, error);
    if (node->count == 0)
        return quench_refuse_at(error, entry->place, "%s is an empty list; give at least one value",
                                entry->row->key);
    if (is_numeric(entry->row))
        QUENCH_TRY(check_commas(entry->row, node, error));
    entry->is_axis = true;
    for (size_t k = 0; k < node->count; k++)
        QUENCH_TRY(add_item(&reading, node->items[k], error));
    return QUENCH_OK;
}

static int check_number(const struct quench_parameter *row, struct quench_place place,
                        double number, struct quench_error *error)
{
    bool is_high_enough = row->flags & QUENCH_ABOVE_MIN ? number > row->min : number >= row->min;
    if (is_high_enough && number <= row->max)
        return QUENCH_OK;
    char bounds[128], text[QUENCH_NUMBER_SIZE];
    quench_parameter_bounds(row, bounds, sizeof bounds);
    return quench_refuse_at(error, place, "%s is %s, but must be %s", row->key,
                            quench_format_number(number, text), bounds);
}

static int check_choice(const struct quench_parameter *row, struct quench_datum *datum,
                        struct quench_error *error)
{
    for (const char *const *choice = row->choices; *choice; choice++) {
        if (quench_same_word(*choice, datum->text)) {
            datum->text = datum->label = *choice;
            return QUENCH_OK;
        }
    }
    char bounds[512];
    const char *nearest = quench_nearest_word(datum->text, row->choices);
    quench_parameter_bounds(row, bounds, sizeof bounds);
    if (nearest)
        quench_append(bounds, sizeof bounds, "; did you mean '%s'?", nearest);
    return quench_refuse_at(error, datum->place, "%s is '%.60s', but must be %s", row->key,
                            datum->text, bounds);
}

int quench_datum_check(const struct quench_parameter *row, struct quench_datum *datum,
                       struct quench_error *error)
{
    if (is_numeric(row) != !datum->text)
        return quench_refuse_at(error, datum->place, "%s needs a %s here", row->key,
                                datum->text ? "number" : "word");
    if (datum->text)
        return row->kind == QUENCH_CHOICE ? check_choice(row, datum, error) : QUENCH_OK;
    if (datum->knot_count > 0 && !(row->flags & QUENCH_SCHEDULED))
        return quench_refuse_at(error, datum->place, "%s cannot follow a schedule; give a number",
                                row->key);
    for (size_t k = 0; k < datum->knot_count; k++)
        QUENCH_TRY(check_number(row, datum->place, datum->knots[k][1], error));
    return check_number(row, datum->place, datum->number, error);
}

const char *quench_datum_label(const struct quench_datum *datum, char *number_text)
{
    return datum->label ? datum->label : quench_format_number(datum->number, number_text);
}
