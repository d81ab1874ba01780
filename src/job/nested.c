#include "job/nested.h"

#include <stdio.h>
#include <string.h>

#include "core/text.h"

enum { MOST_WORDS = 32, LONGEST_NAME = 16 };

/* What the tables allow at a key and under it. */
struct branches {
    const struct quench_parameter *leaf;     /* the key's own row */
    const struct quench_parameter *implied;  /* the first row right under it that has a preset */
    char placeholder[QUENCH_KEY_SIZE];       /* if names of the user's come next */
    char words[MOST_WORDS][QUENCH_KEY_SIZE]; /* or else the words that may */
    size_t word_count;
};

static void add_word(struct branches *branches, const char *word, int length)
{
    char *own = branches->words[branches->word_count];
    snprintf(own, QUENCH_KEY_SIZE, "%.*s", length, word);
    for (size_t k = 0; k < branches->word_count; k++)
        if (strcmp(branches->words[k], own) == 0)
            return;
    branches->word_count += branches->word_count + 1 < MOST_WORDS;
}

static void find_branches(const char *key, struct branches *branches)
{
    *branches = (struct branches){0};
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);) {
        char pattern[QUENCH_KEY_SIZE], *next = pattern;
        if (strcmp(walk.row->key, key) == 0) /* a plain key that is a parent too */
            branches->leaf = walk.row;
        if (!quench_row_pattern(walk.row, pattern))
            continue;
        for (const char *dot = key; dot && next; dot = strchr(dot + 1, '.'))
            next = strchr(next + 1, '.');
        if (next)
            *next++ = '\0';
        if (!quench_key_match(pattern, key, NULL))
            continue;
        int length = next ? (int)strcspn(next, ".") : 0;
        if (!next)
            branches->leaf = branches->leaf ? branches->leaf : walk.row;
        else if (*next < 'a')
            snprintf(branches->placeholder, QUENCH_KEY_SIZE, "%.*s", length, next);
        else
            add_word(branches, next, length);
        if (next && *next >= 'a' && !next[length] && walk.row->preset && !branches->implied)
            branches->implied = walk.row;
    }
}

static const char *without_section(const char *name)
{
    return quench_key_is_in(name, "model") ? quench_key_name(name) : name;
}

bool quench_starts_nested_key(const char *section, const char *name)
{
    struct branches branches;
    name = without_section(name);
    find_branches("model", &branches);
    for (size_t k = 0; k < branches.word_count && (!section || !strcmp(section, "model")); k++)
        if (strcmp(name, branches.words[k]) == 0 || quench_key_is_in(name, branches.words[k]))
            return true;
    return false;
}

static void append_part(char *key, size_t size, const char *part, int length)
{
    char first[QUENCH_KEY_SIZE];
    snprintf(first, sizeof first, "%.*s", length, part);
    char *second = strchr(first, '-');
    if (second)
        *second++ = '\0';
    bool swaps = second && strcmp(first, second) > 0;
    quench_append(key, size, ".%s%s%s", swaps ? second : first, second ? "-" : "",
                  swaps    ? first
                  : second ? second
                           : "");
}

void quench_nested_key(const char *name, char key[QUENCH_KEY_SIZE])
{
    snprintf(key, QUENCH_KEY_SIZE, "model");
    for (name = without_section(name); *name; name += *name == '.') {
        int length = (int)strcspn(name, ".");
        append_part(key, QUENCH_KEY_SIZE, name, length);
        name += length;
    }
}

/* Returns the end of the name, or NULL if there is none. */
static const char *skip_name(const char *text)
{
    size_t length = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
    return length > 0 && length <= LONGEST_NAME ? text + length : NULL;
}

static int check_name(const char *key, const char *placeholder, const char *name,
                      struct quench_error *error)
{
    const char *end = skip_name(name);
    bool is_pair = strcmp(placeholder, "PAIR") == 0 && strcmp(name, "others") != 0;
    if (is_pair)
        end = end && *end == '-' ? skip_name(end + 1) : NULL;
    if (end && !*end)
        return QUENCH_OK;
    return quench_refuse(
        error, "", "%s: '%.40s' is not a valid %s; %s at most %d letters, digits and _", key, name,
        is_pair ? "pair" : "name",
        is_pair ? "write A-B or `others`, where a name has" : "a name has", LONGEST_NAME);
}

static void list_words(const struct branches *branches, char *text, size_t size)
{
    for (size_t k = 0; k < branches->word_count; k++)
        quench_append(text, size, "%s%s", k ? ", " : "", branches->words[k]);
}

static int check_part(const char *key, const char *part, struct quench_error *error)
{
    struct branches branches;
    find_branches(key, &branches);
    if (*branches.placeholder)
        return check_name(key, branches.placeholder, part, error);
    struct quench_suggestion suggestion = {.word = part};
    for (size_t k = 0; k < branches.word_count; k++) {
        if (strcmp(branches.words[k], part) == 0)
            return QUENCH_OK;
        quench_suggest(&suggestion, branches.words[k]);
    }
    char words[512] = "";
    list_words(&branches, words, sizeof words);
    if (strchr(part, ':') || strchr(part, '='))
        return quench_refuse(
            error, "", "unknown key '%s.%.40s'; write `key: value`, with a space after the colon",
            key, part);
    return quench_refuse(error, "", "unknown key '%s.%.40s'; %s%s%s", key, part,
                         suggestion.best ? "did you mean '"
                         : *words        ? "choose from "
                                         : "that takes a value",
                         suggestion.best ? suggestion.best : words, suggestion.best ? "'?" : "");
}

/* Puts the parts of a name, which may have dots, on the end of a key. */
static int descend(char key[2 * QUENCH_KEY_SIZE], const char *name, struct quench_error *error)
{
    for (const char *end = name; *end || end == name; name = end + 1) {
        char part[QUENCH_KEY_SIZE];
        end = name + strcspn(name, ".");
        snprintf(part, sizeof part, "%.*s", (int)(end - name), name);
        QUENCH_TRY(check_part(key, part, error));
        append_part(key, 2 * QUENCH_KEY_SIZE, part, (int)strlen(part));
        if (strlen(key) >= QUENCH_KEY_SIZE)
            return quench_refuse(error, "",
                                 "the key %s is longer than the limit of %d; use shorter names",
                                 key, QUENCH_KEY_SIZE - 1);
    }
    return QUENCH_OK;
}

struct nesting {
    struct quench_pool *pool;
    struct quench_entries *entries;
};

static int add_leaf(const struct nesting *to, const struct quench_parameter *pattern,
                    const char *key, struct quench_entry entry, struct quench_error *error)
{
    struct quench_entries *entries = to->entries;
    if (entries->count >= QUENCH_MAX_NESTED_KEYS)
        return quench_refuse_at(error, entry.place,
                                "the job has more keys than the limit of %d; give the most common "
                                "values once, under the pair `others`",
                                QUENCH_MAX_NESTED_KEYS);
    struct quench_parameter *row = quench_pool_allocate(to->pool, 1, sizeof *row);
    if (!row || !quench_pool_reserve(to->pool, &entries->entry, &entries->capacity,
                                     entries->count + 1, sizeof entry))
        return quench_out_of_memory(error);
    *row = *pattern;
    entry.row = row;
    entries->entry[entries->count++] = entry;
    row->key = quench_pool_print(to->pool, "%s", key);
    return row->key ? QUENCH_OK : quench_out_of_memory(error);
}

/* `B: {}` must leave a trace, so it gets a key at its preset. */
static int add_implied(const struct nesting *to, const struct quench_parameter *row,
                       const char *parent, struct quench_place place, struct quench_error *error)
{
    char key[2 * QUENCH_KEY_SIZE];
    struct quench_node *node = quench_pool_allocate(to->pool, 1, sizeof *node);
    if (!node)
        return quench_out_of_memory(error);
    *node = (struct quench_node){.shape = QUENCH_SCALAR, .place = place, .text = row->preset};
    snprintf(key, sizeof key, "%s%s", parent, strrchr(row->key, '.'));
    return add_leaf(to, row, key,
                    (struct quench_entry){.place = place, .node = node, .is_implied = true}, error);
}

/* The depth is bounded by that of the tables' keys. */
// NOLINTNEXTLINE(misc-no-recursion)
static int read_under(const struct nesting *to, const char *parent, const char *name,
                      struct quench_place place, const struct quench_node *node,
                      struct quench_error *error)
{
    char key[2 * QUENCH_KEY_SIZE], words[512] = "";
    struct branches branches;
    snprintf(key, sizeof key, "%s", parent);
    if (descend(key, name, error) != QUENCH_OK)
        return quench_refuse_at(error, place, "%s", error->message);
    find_branches(key, &branches);
    bool is_counted = node->shape == QUENCH_LIST && strcmp(branches.placeholder, "N") == 0 &&
                      node->count > 0 && node->items[0]->shape == QUENCH_MAPPING;
    bool has_keys = node->shape == QUENCH_MAPPING && (*branches.placeholder || branches.word_count);
    if (branches.leaf && !is_counted && !has_keys)
        return add_leaf(to, branches.leaf, key, (struct quench_entry){.place = place, .node = node},
                        error);
    if (node->shape == QUENCH_NOTHING || (has_keys && node->count == 0))
        return branches.implied ? add_implied(to, branches.implied, key, place, error) : QUENCH_OK;
    list_words(&branches, words, sizeof words);
    if (!is_counted && !has_keys)
        return quench_refuse_at(error, place,
                                "%s takes a mapping; put `%s: ...` lines under it%s%s", key,
                                *words                                      ? "key"
                                : strcmp(branches.placeholder, "PAIR") == 0 ? "A-B"
                                                                            : "NAME",
                                *words ? ", choosing from " : "", words);
    for (size_t k = 0; k < node->count; k++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", k + 1);
        const struct quench_node *item = node->items[k], *label = is_counted ? item : node->keys[k];
        QUENCH_TRY(
            read_under(to, key, is_counted ? number : label->text, label->place, item, error));
    }
    return QUENCH_OK;
}

int quench_nested_read(struct quench_pool *pool, const struct quench_node *name,
                       const struct quench_node *node, struct quench_entries *entries,
                       struct quench_error *error)
{
    const struct nesting to = {pool, entries};
    return read_under(&to, "model", without_section(name->text), name->place, node, error);
}
