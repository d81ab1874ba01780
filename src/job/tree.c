/* Built from libyaml's events rather than its documents, so that limits bite while reading. */
#include "job/tree.h"

#include <string.h>
#include <yaml.h>

#include "core/text.h"

struct anchor {
    const char *name;
    const struct quench_node *node;
};

struct reader {
    struct quench_pool *pool;
    const char *source, *text;
    bool has_lines;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t scalar_end; /* where the event before this one ended if it was a scalar, else 0 */
    struct anchor anchors[QUENCH_MAX_ANCHORS];
    size_t anchor_count;
};

void quench_place_blame(struct quench_place place, struct quench_error *error)
{
    if (place.line)
        quench_error_prefix(error, "%s:%zu: ", place.source, place.line);
    else
        quench_error_prefix(error, "%s: ", place.source);
}

static const struct quench_node *find_in(const struct quench_node *mapping,
                                         const struct quench_node **column, const char *key)
{
    for (size_t k = 0; mapping->shape == QUENCH_MAPPING && k < mapping->count; k++)
        if (strcmp(mapping->keys[k]->text, key) == 0)
            return column[k];
    return NULL;
}

const struct quench_node *quench_node_find(const struct quench_node *mapping, const char *key)
{
    return find_in(mapping, mapping->items, key);
}

static struct quench_place place_of(const struct reader *reader, yaml_mark_t mark)
{
    return (struct quench_place){reader->source, reader->has_lines ? mark.line + 1 : 0};
}

static const char *line_at(const char *text, size_t line)
{
    for (; line > 0 && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text;
}

static bool lacks_space_after_colon(const char *line)
{
    const char *colon = line + strcspn(line, ":#\n");
    return *colon == ':' && !strchr(" \t\n", colon[1]);
}

static int refuse_syntax(const struct reader *reader, struct quench_error *error)
{
    const yaml_parser_t *parser = &reader->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return quench_out_of_memory(error);
    yaml_mark_t mark = parser->problem_mark;
    const char *line = line_at(reader->text, mark.line);
    const char *context = parser->context ? parser->context : "";
    const char *cure = "write `key: value` lines, indented alike within a section";
    if (memchr(line, '\t', strspn(line, " \t"))) {
        return quench_refuse_at(error, place_of(reader, mark),
                                "this line is indented with a tab, which YAML forbids; use spaces");
    }
    if (strncmp(line, "```", 3) == 0)
        cure = "remove the Markdown fence";
    if (strstr(context, "flow") || strstr(context, "quoted") || strstr(context, "simple key")) {
        mark = parser->context_mark;
        if (!strstr(context, "simple key"))
            cure = "close each bracket and quote, and put commas between items";
    } else if (mark.line > 0 && lacks_space_after_colon(line_at(reader->text, mark.line - 1))) {
        mark.line--;
    }
    if (lacks_space_after_colon(line_at(reader->text, mark.line)))
        cure = "put a space after the colon";
    return quench_refuse_at(error, place_of(reader, mark), "not valid YAML (%s); %s",
                            parser->problem ? parser->problem : "unreadable", cure);
}

static int advance(struct reader *reader, struct quench_error *error)
{
    bool was_scalar = reader->event.type == YAML_SCALAR_EVENT;
    reader->scalar_end = was_scalar ? reader->event.end_mark.index : 0;
    yaml_event_delete(&reader->event);
    return yaml_parser_parse(&reader->parser, &reader->event) ? QUENCH_OK
                                                              : refuse_syntax(reader, error);
}

/* Word processors turn quotes into these, which YAML takes for letters. */
static bool is_curly_quote(const char *text)
{
    return !strncmp(text, "\u2018", 3) || !strncmp(text, "\u2019", 3) ||
           !strncmp(text, "\u201C", 3) || !strncmp(text, "\u201D", 3);
}

static int read_scalar(struct reader *reader, struct quench_node *node, struct quench_error *error)
{
    const yaml_event_t *event = &reader->event;
    const char *value = (const char *)event->data.scalar.value;
    size_t length = event->data.scalar.length;
    bool is_plain = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (strlen(value) != length)
        return quench_refuse_at(error, node->place, "this text holds a zero byte; remove it");
    if (is_plain && length >= 6 && is_curly_quote(value) && is_curly_quote(value + length - 3)) {
        value += 3;
        length -= 6;
    }
    char *text = quench_pool_print(reader->pool, "%.*s", (int)length, value);
    if (!text)
        return quench_out_of_memory(error);
    text = quench_trim(text);
    if (!*text || (is_plain && (!strcmp(text, "~") || quench_same_word(text, "null"))))
        return QUENCH_OK;
    node->shape = QUENCH_SCALAR;
    node->text = text;
    node->is_glued = reader->scalar_end && event->start_mark.index == reader->scalar_end + 1;
    return QUENCH_OK;
}

static int add_item(struct reader *reader, struct quench_node *node, size_t *capacity,
                    const struct quench_node *key, const struct quench_node *item,
                    struct quench_error *error)
{
    size_t key_capacity = *capacity, size = sizeof(const struct quench_node *);
    node->weight += item->weight;
    if (node->weight > QUENCH_MAX_NODES)
        return quench_refuse_at(error, node->place,
                                "with its aliases written out this holds more than the limit of "
                                "%d values; use a range",
                                QUENCH_MAX_NODES);
    if (key && node->count == QUENCH_MAX_KEYS)
        return quench_refuse_at(error, key->place, "more keys than the limit of %d in one mapping",
                                QUENCH_MAX_KEYS);
    if (!quench_pool_reserve(reader->pool, &node->items, capacity, node->count + 1, size) ||
        (key &&
         !quench_pool_reserve(reader->pool, &node->keys, &key_capacity, node->count + 1, size)))
        return quench_out_of_memory(error);
    if (key)
        node->keys[node->count] = key;
    node->items[node->count++] = item;
    return QUENCH_OK;
}

static int check_key(const struct quench_node *mapping, const struct quench_node *key,
                     struct quench_error *error)
{
    if (key->shape != QUENCH_SCALAR)
        return quench_refuse_at(error, key->place, "a key must be a word; write `key: value`");
    if (key->is_glued && key->text[0] >= '0' && key->text[0] <= '9')
        return quench_refuse_at(error, key->place,
                                "the comma before '%.60s' looks like a decimal comma; write a "
                                "decimal point",
                                key->text);
    const struct quench_node *first = find_in(mapping, mapping->keys, key->text);
    if (first && first->place.line)
        return quench_refuse_at(error, key->place,
                                "duplicate key '%.60s', given first on line %zu; keep one",
                                key->text, first->place.line);
    if (first)
        return quench_refuse_at(error, key->place, "duplicate key '%.60s'; keep one", key->text);
    return QUENCH_OK;
}

/* `from` is a mapping or a list of them. Keys that are there already win. */
static int merge(struct reader *reader, struct quench_node *node, size_t *capacity,
                 const struct quench_node *from, struct quench_error *error)
{
    bool is_list = from->shape == QUENCH_LIST;
    for (size_t m = 0; m < (is_list ? from->count : 1); m++) {
        const struct quench_node *other = is_list ? from->items[m] : from;
        if (other->shape != QUENCH_MAPPING)
            return quench_refuse_at(error, node->place, "`<<` needs the alias of a mapping");
        node->weight += other->weight;
        for (size_t k = 0; k < other->count && node->weight <= QUENCH_MAX_NODES; k++)
            if (!quench_node_find(node, other->keys[k]->text))
                QUENCH_TRY(
                    add_item(reader, node, capacity, other->keys[k], other->items[k], error));
        if (node->weight > QUENCH_MAX_NODES)
            return quench_refuse_at(error, node->place, "merges more than the limit of %d values",
                                    QUENCH_MAX_NODES);
    }
    return QUENCH_OK;
}

static int read_node(struct reader *reader, int depth, const struct quench_node **result,
                     struct quench_error *error);

static int read_items(struct reader *reader, int depth, struct quench_node *node,
                      struct quench_error *error)
{
    size_t capacity = 0;
    const struct quench_node *merged = NULL;
    for (;;) {
        QUENCH_TRY(advance(reader, error));
        yaml_event_type_t type = reader->event.type;
        if (type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT)
            return merged ? merge(reader, node, &capacity, merged, error) : QUENCH_OK;
        const struct quench_node *key = NULL, *item;
        if (node->shape == QUENCH_MAPPING) {
            QUENCH_TRY(read_node(reader, depth + 1, &key, error));
            QUENCH_TRY(check_key(node, key, error));
            QUENCH_TRY(advance(reader, error));
        }
        QUENCH_TRY(read_node(reader, depth + 1, &item, error));
        if (!key || strcmp(key->text, "<<") != 0)
            QUENCH_TRY(add_item(reader, node, &capacity, key, item, error));
        else if (merged)
            return quench_refuse_at(error, key->place, "duplicate key '<<'; write <<: [*a, *b]");
        else
            merged = item;
    }
}

/* An anchor counts only once its node is complete, so no alias can make a cycle. */
static int follow_alias(const struct reader *reader, const struct quench_node **result,
                        struct quench_error *error)
{
    const char *name = (const char *)reader->event.data.alias.anchor;
    for (size_t k = reader->anchor_count; k-- > 0;) {
        if (strcmp(reader->anchors[k].name, name) == 0) {
            *result = reader->anchors[k].node;
            return QUENCH_OK;
        }
    }
    return quench_refuse_at(error, place_of(reader, reader->event.start_mark),
                            "the alias *%.60s has no complete anchor &%.60s before it", name, name);
}

static int read_node(struct reader *reader, int depth, const struct quench_node **result,
                     struct quench_error *error)
{
    const yaml_event_t *event = &reader->event;
    struct quench_place place = place_of(reader, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return follow_alias(reader, result, error);
    if (depth > QUENCH_MAX_NESTING)
        return quench_refuse_at(error, place, "nested deeper than the limit of %d levels",
                                QUENCH_MAX_NESTING);
    bool is_scalar = event->type == YAML_SCALAR_EVENT;
    bool is_list = event->type == YAML_SEQUENCE_START_EVENT;
    const yaml_char_t *anchor = is_scalar ? event->data.scalar.anchor
                                : is_list ? event->data.sequence_start.anchor
                                          : event->data.mapping_start.anchor;
    const char *name = anchor ? quench_pool_print(reader->pool, "%s", (const char *)anchor) : "";
    struct quench_node *node = quench_pool_allocate(reader->pool, 1, sizeof *node);
    if (!node || !name)
        return quench_out_of_memory(error);
    *node = (struct quench_node){.place = place, .text = "", .weight = 1};
    *result = node;
    if (!is_scalar)
        node->shape = is_list ? QUENCH_LIST : QUENCH_MAPPING;
    QUENCH_TRY(is_scalar ? read_scalar(reader, node, error)
                         : read_items(reader, depth, node, error));
    if (*name && reader->anchor_count == QUENCH_MAX_ANCHORS)
        return quench_refuse_at(error, place, "more anchors than the limit of %d",
                                QUENCH_MAX_ANCHORS);
    if (*name)
        reader->anchors[reader->anchor_count++] = (struct anchor){name, node};
    return QUENCH_OK;
}

static int read_stream(struct reader *reader, const struct quench_node **root,
                       struct quench_error *error)
{
    static const struct quench_node nothing = {.text = "", .place.source = ""};
    *root = &nothing;
    QUENCH_TRY(advance(reader, error));
    for (;;) {
        QUENCH_TRY(advance(reader, error));
        if (reader->event.type == YAML_STREAM_END_EVENT)
            return QUENCH_OK;
        const struct quench_node *document;
        QUENCH_TRY(advance(reader, error));
        QUENCH_TRY(read_node(reader, 1, &document, error));
        QUENCH_TRY(advance(reader, error));
        if (document->shape == QUENCH_NOTHING)
            continue;
        if (*root != &nothing)
            return quench_refuse_at(error, document->place,
                                    "a second document starts here; keep one job per file");
        *root = document;
    }
}

/* libyaml refuses a tab even on a line that is blank or holds only a comment. */
static void clear_idle_tabs(char *line)
{
    for (;;) {
        size_t blank = strspn(line, " \t");
        if (strchr("#\n", line[blank]))
            memset(line, ' ', blank);
        line += strcspn(line, "\n");
        if (!*line++)
            return;
    }
}

int quench_tree_parse(struct quench_pool *pool, const char *source, bool has_lines,
                      const char *text, const struct quench_node **root, struct quench_error *error)
{
    char *copy = quench_pool_print(pool, "%s", text);
    struct reader reader = {.pool = pool, .source = source, .text = copy, .has_lines = has_lines};
    if (!copy || !yaml_parser_initialize(&reader.parser))
        return quench_out_of_memory(error);
    clear_idle_tabs(copy);
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)copy, strlen(copy));
    int status = read_stream(&reader, root, error);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return status;
}
