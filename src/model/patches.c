/* Reads patches and colours from a job's keys. */
#include "model/patches.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "model/mixture.h"

#define PLAIN "plain" /* the colour of a patch that is given none */
#define OTHERS "others"

const char *const quench_patch_geometries[] = {"single",      "polar",      "trigonal", "square",
                                               "tetrahedral", "octahedral", "none",     NULL};

const double quench_tetrahedral_corners[4][3] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};

static const double axes[6][3] = {{1, 0, 0},  {-1, 0, 0}, {0, 1, 0},
                                  {0, -1, 0}, {0, 0, 1},  {0, 0, -1}};
static const double triangle[3][3] = {
    {1, 0, 0}, {-0.5, 0.8660254037844386, 0}, {-0.5, -0.8660254037844386, 0}};

/* In the order of their names. */
static const struct {
    size_t count;
    const double (*directions)[3];
} geometries[] = {{1, axes}, {2, axes}, {3, triangle}, {4, axes}, {4, quench_tetrahedral_corners},
                  {6, axes}, {0, axes}};

/* Room for a key that is put together here, and may be longer than any that exists. */
struct key {
    char text[3 * QUENCH_KEY_SIZE];
};

struct reading {
    const struct quench_settings *settings;
    bool is_flat;
    size_t colour_count;
    const char *colours[QUENCH_MAX_COLOURS + 1]; /* in the order of strcmp, then NULL */
};

static struct key key_of(const char *parent, const char *child)
{
    struct key key = {""};
    quench_append(key.text, sizeof key.text, "%s.%s", parent, child);
    return key;
}

/* The rest of a key that lies under `parent`, or NULL. */
static const char *under(const char *parent, const struct quench_value *value)
{
    const char *key = value->parameter->key;
    size_t length = strlen(parent);
    return value->is_set && strncmp(key, parent, length) == 0 && key[length] == '.'
               ? key + length + 1
               : NULL;
}

/* Where the name is, or would be put. */
static size_t place_of_colour(const struct reading *reading, const char *name)
{
    size_t at = 0;
    while (at < reading->colour_count && strcmp(reading->colours[at], name) < 0)
        at++;
    return at;
}

static bool has_colour(const struct reading *reading, const char *name)
{
    size_t at = place_of_colour(reading, name);
    return at < reading->colour_count && strcmp(reading->colours[at], name) == 0;
}

static int add_colour(struct reading *reading, const char *key, const char *name,
                      struct quench_error *error)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (!*name || name[strspn(name, letters)] || strlen(name) > QUENCH_MAX_COLOUR_NAME ||
        strcmp(name, OTHERS) == 0)
        return quench_refuse(error, key,
                             "%s is '%.40s'; name a colour with up to %d letters, digits and _, "
                             "and not '" OTHERS "'",
                             key, name, QUENCH_MAX_COLOUR_NAME);
    if (has_colour(reading, name))
        return QUENCH_OK;
    if (reading->colour_count == QUENCH_MAX_COLOURS)
        return quench_refuse(error, key, "%s: the limit is %d colours besides " PLAIN "; use fewer",
                             key, QUENCH_MAX_COLOURS - 1);
    const char **at = reading->colours + place_of_colour(reading, name);
    memmove(at + 1, at, (size_t)(reading->colours + reading->colour_count++ - at) * sizeof *at);
    *at = name;
    return QUENCH_OK;
}

static int gather_colours(struct reading *reading, struct quench_error *error)
{
    reading->colours[reading->colour_count++] = PLAIN;
    const struct quench_value *value;
    for (size_t at = 0; (value = quench_settings_next(reading->settings, &at));) {
        const char *key = value->parameter->key;
        if (under("model", value) && !under("model.colours", value) &&
            strcmp(strrchr(key, '.'), ".colour") == 0)
            QUENCH_TRY(add_colour(reading, key, value->text, error));
    }
    return QUENCH_OK;
}

static int read_direction(const char *key, const char *text, double direction[3],
                          struct quench_error *error)
{
    char words[256] = "", *cursor = words;
    quench_append(words, sizeof words, "%s", text);
    int count = 0;
    bool is_valid = strlen(text) < sizeof words;
    for (const char *word; is_valid && (word = quench_next_word(&cursor)); count++)
        is_valid = count < 3 && quench_is_number(word, &direction[count]);
    if (is_valid && count >= 2 && isnormal(hypot(hypot(direction[0], direction[1]), direction[2])))
        return QUENCH_OK;
    return quench_refuse(error, key,
                         "%s is '%.60s'; give three numbers that are not all 0, as in [0, 0.5, 1], "
                         "or two in a plane",
                         key, text);
}

/* `key` is the one to blame. */
static int finish_patch(const struct reading *reading, const char *key, struct quench_patch *patch,
                        struct quench_error *error)
{
    double *direction = patch->direction;
    double length = hypot(hypot(direction[0], direction[1]), direction[2]);
    for (int k = 0; k < 3; k++)
        direction[k] /= length;
    if (reading->is_flat && direction[2] != 0)
        return quench_refuse(error, key,
                             "%s points out of the plane, and system.dimensions is 2; discs take "
                             "single, polar, trigonal, square, or directions whose z is 0",
                             key);
    if (isnan(patch->cos_theta))
        return quench_refuse(error, key,
                             "model.cos_theta is missing (the cosine of a patch's half-angle); add "
                             "it under `model:`, or give it for each species or patch");
    return QUENCH_OK;
}

/* `item` is the start of the patch's keys. The patch arrives with its species' values. */
static int read_patch(const struct reading *reading, const char *item, struct quench_patch *patch,
                      struct quench_error *error)
{
    const struct quench_settings *settings = reading->settings;
    const struct key direction = key_of(item, "direction"), degrees = key_of(item, "degrees");
    const struct key colour = key_of(item, "colour"), width = key_of(item, "cos_theta");
    const bool has_colour = quench_is_set(settings, colour.text);
    const bool has_vector = quench_is_set(settings, direction.text);
    if (has_vector == quench_is_set(settings, degrees.text))
        return quench_refuse(error,
                             has_vector   ? degrees.text
                             : has_colour ? colour.text
                                          : width.text,
                             "%s needs either `direction: [x, y, z]` or `degrees:`; give one",
                             item);
    if (has_vector) {
        QUENCH_TRY(read_direction(direction.text, quench_text(settings, direction.text),
                                  patch->direction, error));
    } else {
        double angle = quench_number(settings, degrees.text) * (M_PI / 180);
        patch->direction[0] = cos(angle);
        patch->direction[1] = sin(angle);
    }
    if (quench_is_set(settings, width.text))
        patch->cos_theta = quench_number(settings, width.text);
    if (has_colour)
        patch->colour = place_of_colour(reading, quench_text(settings, colour.text));
    return finish_patch(reading, has_vector ? direction.text : degrees.text, patch, error);
}

/* The patches that are listed under a key, in the order written. */
static int read_listed(const struct reading *reading, const char *parent, struct quench_patch usual,
                       struct quench_patch_list *list, struct quench_error *error)
{
    struct key items[QUENCH_MAX_PATCHES + 1];
    const struct quench_value *value;
    for (size_t at = 0; (value = quench_settings_next(reading->settings, &at));) {
        const char *rest = under(parent, value);
        if (!rest)
            continue;
        char *item = items[list->count].text;
        item[0] = '\0';
        quench_append(item, sizeof items->text, "%s.%.*s", parent, (int)strcspn(rest, "."), rest);
        size_t same = 0;
        while (strcmp(items[same].text, item) != 0)
            same++;
        if (same < list->count)
            continue;
        if (list->count == QUENCH_MAX_PATCHES)
            return quench_refuse(error, value->parameter->key,
                                 "%s has more than the limit of %d patches; use fewer", parent,
                                 QUENCH_MAX_PATCHES);
        list->patch[list->count] = usual;
        QUENCH_TRY(read_patch(reading, item, &list->patch[list->count++], error));
    }
    return QUENCH_OK;
}

static int read_named(const struct reading *reading, const char *key, struct quench_patch usual,
                      struct quench_patch_list *list, struct quench_error *error)
{
    if (list->count > 0)
        return quench_refuse(error, key, "%s both names a geometry and lists patches; keep one",
                             key);
    size_t geometry = 0;
    while (!quench_is_choice(reading->settings, key, quench_patch_geometries[geometry]))
        geometry++;
    for (; list->count < geometries[geometry].count; list->count++) {
        struct quench_patch *patch = &list->patch[list->count];
        *patch = usual;
        memcpy(patch->direction, geometries[geometry].directions[list->count],
               sizeof patch->direction);
        QUENCH_TRY(finish_patch(reading, key, patch, error));
    }
    return QUENCH_OK;
}

/* A species' own key if it is set, or else the model's. */
static struct key own_or_general(const struct reading *reading, const char *species,
                                 const char *name)
{
    const struct key own = key_of(species, name);
    return quench_is_set(reading->settings, own.text) ? own : key_of("model", name);
}

static int read_species(const struct reading *reading, const char *name,
                        struct quench_patch_list *list, struct quench_error *error)
{
    const struct quench_settings *settings = reading->settings;
    const struct key own = key_of("model.species", name);
    const struct key width = own_or_general(reading, own.text, "cos_theta");
    const struct key colour = own_or_general(reading, own.text, "colour");
    const struct quench_patch usual = {
        .cos_theta = quench_number(settings, width.text),
        .colour = place_of_colour(reading, quench_is_set(settings, colour.text)
                                               ? quench_text(settings, colour.text)
                                               : PLAIN)};
    const struct key keys[2] = {key_of(own.text, "patches"), key_of("model", "patches")};
    for (int k = 0; k < 2; k++) {
        QUENCH_TRY(read_listed(reading, keys[k].text, usual, list, error));
        if (quench_is_set(settings, keys[k].text))
            return read_named(reading, keys[k].text, usual, list, error);
        if (list->count > 0)
            return QUENCH_OK;
    }
    return quench_refuse(error, "model.type",
                         "model.patches is missing (single, polar, trigonal, square, tetrahedral, "
                         "octahedral, or a list of patches); add it under `model:`, or give it for "
                         "each species");
}

static int find_colour(const struct reading *reading, const char *key, const char *name,
                       size_t *colour, struct quench_error *error)
{
    *colour = place_of_colour(reading, name);
    if (has_colour(reading, name))
        return QUENCH_OK;
    const char *nearest = quench_nearest_word(name, reading->colours);
    return quench_refuse(error, key, "%s: no patch has the colour '%s'; %s%s%s", key, name,
                         nearest ? "did you mean '"
                                 : "give that colour to a patch, or remove the pair",
                         nearest ? nearest : "", nearest ? "'?" : "");
}

/* As quench_patches_depth needs it. */
static float rounded_depth(double depth)
{
    return (float)ldexp(round(ldexp(depth, 32)), -32);
}

/* Without a table, like colours bind. With one, only what it lists does. */
static int read_binding(const struct reading *reading, float *binding, struct quench_error *error)
{
    const size_t count = reading->colour_count;
    const double others = quench_number(reading->settings, "model.colours." OTHERS);
    for (size_t k = 0; k < count * count; k++)
        binding[k] = isnan(others) ? 0 : rounded_depth(others);
    bool has_table = false;
    const struct quench_value *value;
    for (size_t at = 0; (value = quench_settings_next(reading->settings, &at));) {
        const char *pair = under("model.colours", value), *dash = pair ? strchr(pair, '-') : NULL;
        has_table |= pair != NULL;
        if (!dash)
            continue;
        char first[QUENCH_KEY_SIZE];
        snprintf(first, sizeof first, "%.*s", (int)(dash - pair), pair);
        size_t a, b;
        QUENCH_TRY(find_colour(reading, value->parameter->key, first, &a, error));
        QUENCH_TRY(find_colour(reading, value->parameter->key, dash + 1, &b, error));
        binding[a * count + b] = binding[b * count + a] = rounded_depth(value->number);
    }
    for (size_t k = 0; k < count && !has_table; k++)
        binding[k * count + k] = 1;
    return QUENCH_OK;
}

static void pack(struct quench_patch_list *list)
{
    for (size_t p = 0; p < QUENCH_MAX_PATCHES; p++) {
        const struct quench_patch *patch = &list->patch[p];
        struct quench_four_patches *four = &list->fours[p / 4];
        for (int k = 0; k < 3; k++)
            four->direction[k][p % 4] = (float)patch->direction[k];
        four->edge[p % 4] = p >= list->count ? 2
                            : patch->cos_theta == -1
                                ? -2
                                : (float)(patch->cos_theta * fabs(patch->cos_theta));
    }
}

/* Whether all species have the first one's patches, and all of those one colour. */
static bool is_plain(const struct quench_patches *patches)
{
    const struct quench_patch_list *first = patches->species;
    for (const struct quench_patch_list *list = first; list < first + patches->species_count;
         list++)
        for (size_t p = 0; p < QUENCH_MAX_PATCHES; p++) {
            const struct quench_four_patches *own = &list->fours[p / 4],
                                             *same = &first->fours[p / 4];
            bool is_same = own->edge[p % 4] == same->edge[p % 4];
            for (int k = 0; k < 3; k++)
                is_same &= own->direction[k][p % 4] == same->direction[k][p % 4];
            if (!is_same || (p < list->count && list->patch[p].colour != first->patch[0].colour))
                return false;
        }
    return true;
}

int quench_patches_read(struct quench_system *system, struct quench_error *error)
{
    struct reading reading = {.settings = &system->settings, .is_flat = system->dimensions == 2};
    QUENCH_TRY(gather_colours(&reading, error));
    const size_t species = quench_species_count(system), colours = reading.colour_count;
    struct quench_patches *patches = system->potential.data =
        quench_allocate(1, sizeof *patches + species * sizeof *patches->species +
                               colours * colours * sizeof(float));
    if (!patches)
        return quench_out_of_memory(error);
    float *binding = (float *)(patches->species + species);
    *patches = (struct quench_patches){.species_count = species,
                                       .colour_count = colours,
                                       .is_flat = reading.is_flat,
                                       .binding = binding};
    for (size_t s = 0; s < species; s++) {
        struct quench_patch_list *list = &patches->species[s];
        QUENCH_TRY(read_species(&reading, system->mixture.species[s].name, list, error));
        pack(list);
        quench_patch_regions_find(list, reading.is_flat);
        if (list->count > 4 * patches->fours)
            patches->fours = (list->count + 3) / 4;
    }
    patches->is_plain = is_plain(patches);
    system->potential.patches = patches;
    QUENCH_TRY(read_binding(&reading, binding, error));
    patches->plain_energy = 0 - binding[patches->species->patch->colour * (colours + 1)];
    return QUENCH_OK;
}
