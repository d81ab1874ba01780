#include "job/catalogue.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
#include "job/rate.h"

static const struct quench_parameter model_keys[] = {
    {.key = "model.type", .kind = QUENCH_TEXT, .flags = QUENCH_REQUIRED, .help = "the potential"},
    {.key = "model.species.NAME.fraction",
     .derived = "the remainder, divided equally among the species that give no fraction",
     .min = 0,
     .max = 1,
     .help = "fraction of the particles that are of this species"},
    {.key = "model.species.NAME.diameter",
     .unit = "sigma",
     .preset = "1",
     .min = 0.05,
     .max = 20,
     .help = "diameter of this species"},
    {.key = "model.pairs.PAIR.epsilon",
     .unit = "epsilon",
     .preset = "1",
     .min = -1000,
     .max = 1000,
     .help = "factor that multiplies the energy between two species; PAIR is a pair such as A-B, "
             "or `others` for all pairs not listed"},
    {.key = "model.pairs.PAIR.contact_distance",
     .unit = "sigma",
     .derived = "the mean of the two diameters",
     .min = 0.01,
     .max = 20,
     .help = "contact distance of this pair of species; the core and the range of its potential "
             "scale with it"},
    {0},
};

static const struct quench_parameter system_keys[] = {
    {.key = "system.particles",
     .kind = QUENCH_INTEGER,
     .min = 1,
     .max = 1e7,
     .help = "number of particles"},
    {.key = "system.packing_fraction",
     .min = 0,
     .max = 10,
     .flags = QUENCH_ABOVE_MIN,
     .help = "fraction of the box's volume that the particles fill; give this or density"},
    {.key = "system.density",
     .unit = "sigma^-3",
     .min = 0,
     .max = 20,
     .flags = QUENCH_ABOVE_MIN,
     .help = "number density; on a lattice, the fraction of sites filled"},
    {.key = "system.temperature",
     .unit = "epsilon/k",
     .min = 0,
     .max = 1e12,
     .flags = QUENCH_ABOVE_MIN | QUENCH_SCHEDULED,
     .help = "temperature kT/epsilon; hard spheres need none"},
    {.key = "system.reduced_b2",
     .derived = "computed from the temperature",
     .min = -1e6,
     .max = 1e6,
     .help = "second virial coefficient divided by that of hard spheres; give this or temperature"},
    {.key = "system.polydispersity",
     .preset = "0",
     .min = 0,
     .max = 0.3,
     .help = "standard deviation of the diameter divided by its mean, within each species"},
    {.key = "system.dimensions",
     .kind = QUENCH_INTEGER,
     .preset = "3",
     .min = 2,
     .max = 3,
     .help = "3 for spheres, or 2 for discs in a plane, where density, packing fraction and "
             "pressure refer to areas instead of volumes"},
    {.key = "system.beta_pressure",
     .unit = "sigma^-3",
     .derived = "none, for a constant volume",
     .min = 0,
     .max = 1e6,
     .flags = QUENCH_ABOVE_MIN,
     .help = "pressure divided by kT, to run at constant pressure; the density then sets only the "
             "initial box"},
    {.key = "system.aspect_y",
     .preset = "1",
     .min = 1e-4,
     .max = 1e4,
     .help = "side of the box along y divided by the side along x"},
    {.key = "system.aspect_z",
     .preset = "1",
     .min = 1e-4,
     .max = 1e4,
     .help = "side of the box along z divided by the side along x"},
    {.key = "system.start",
     .kind = QUENCH_TEXT,
     .preset = "random",
     .help = "initial configuration: a built-in start, or the path of a frame file"},
    {.key = "system.start_unit",
     .preset = "1",
     .min = 1e-12,
     .max = 1e12,
     .help = "the length sigma (usually the diameter of the largest particles) in the frame file's "
             "own unit; all lengths in the file are divided by it"},
    {.key = "system.species_names",
     .kind = QUENCH_WORDS,
     .derived = "the names in the frame file",
     .help = "a name for each species, the largest first, for exported frames"},
    {0},
};

static const struct quench_parameter method_keys[] = {
    {.key = "method.type", .kind = QUENCH_TEXT, .preset = "vmmc", .help = "the algorithm"},
    {0},
};

static const char *const spacings[] = {"linear", "log", NULL};

static const struct quench_parameter run_keys[] = {
    {.key = "run.time",
     .max = 1e15,
     .flags = QUENCH_ABOVE_MIN,
     .help = "length of a trajectory in the method's unit of time; give this or sweeps"},
    {.key = "run.sweeps",
     .max = 1e15,
     .flags = QUENCH_ABOVE_MIN,
     .help = "length of a trajectory in sweeps (attempted moves per particle); give this or time"},
    {.key = "run.equilibrate",
     .preset = "0",
     .max = 1e15,
     .help = "initial part of the run that time averages leave out, in the same unit as run.time "
             "or run.sweeps"},
    {.key = "run.samples",
     .kind = QUENCH_INTEGER,
     .preset = "100",
     .min = 1,
     .max = 1e6,
     .help = "number of times at which observables are measured, not counting the start"},
    {.key = "run.spacing",
     .kind = QUENCH_CHOICE,
     .preset = "linear",
     .choices = spacings,
     .help = "how the samples are spread in time"},
    {.key = "run.first_sample",
     .derived = "one sweep, or a time of 0.01 for event-driven runs; at most length / samples",
     .max = 1e15,
     .flags = QUENCH_ABOVE_MIN,
     .help =
         "time of the first sample with spacing: log, in the same unit as run.time or run.sweeps"},
    {.key = "run.replicas",
     .kind = QUENCH_INTEGER,
     .preset = "1",
     .min = 1,
     .max = 1e6,
     .help = "number of independent trajectories at each point; error bars need at least 2"},
    {.key = "run.seed",
     .kind = QUENCH_INTEGER,
     .preset = "1",
     .max = 0x1p53 - 1,
     .help = "seed of all random streams"},
    {.key = "run.checkpoint_seconds",
     .unit = "s",
     .preset = "600",
     .max = 1e9,
     .flags = QUENCH_ABOVE_MIN,
     .help = "wall time between checkpoints of a running trajectory"},
    {.key = "run.frames",
     .kind = QUENCH_INTEGER,
     .preset = "0",
     .max = 1e6,
     .help = "number of frames (particle positions) stored per trajectory, besides the last one, "
             "which is always stored"},
    {0},
};

static const struct quench_topic sections[] = {
    {QUENCH_SECTIONS, "model", "How particles interact. Each model adds keys of its own.",
     model_keys},
    {QUENCH_SECTIONS, "system",
     "The particles, the box and the initial configuration (the start). A start may add keys of "
     "its own.",
     system_keys},
    {QUENCH_SECTIONS, "method", "How particles move. Each method adds keys of its own.",
     method_keys},
    {QUENCH_SECTIONS, "run",
     "How long to run and what to record. These values are the same at all points. Observables add "
     "keys of their own.",
     run_keys},
    {QUENCH_SECTIONS, "rate",
     "Optional. With this section, each replica computes the nucleation rate by forward-flux "
     "sampling instead of running one trajectory. run.sweeps or run.time is then the replica's "
     "budget: the most that all its trials together may take.",
     quench_rate_keys},
};

#define TOPIC_IN(list, family, index)                                                              \
    ((list)[index] ? (struct quench_topic){family, (list)[index]->name, (list)[index]->help,       \
                                           (list)[index]->parameters}                              \
                   : (struct quench_topic){0})

bool quench_topic_at(enum quench_family family, size_t index, struct quench_topic *topic)
{
    *topic = (struct quench_topic){0};
    if (family == QUENCH_MODELS)
        *topic = TOPIC_IN(quench_models, family, index);
    else if (family == QUENCH_STARTS)
        *topic = TOPIC_IN(quench_starts, family, index);
    else if (family == QUENCH_METHODS)
        *topic = TOPIC_IN(quench_methods, family, index);
    else if (family == QUENCH_OBSERVERS)
        *topic = TOPIC_IN(quench_observers, family, index);
    else if (index < sizeof sections / sizeof *sections)
        *topic = sections[index];
    return topic->name != NULL;
}

ptrdiff_t quench_topic_find(enum quench_family family, const char *name)
{
    struct quench_topic topic;
    for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
        if (quench_same_word(topic.name, name))
            return (ptrdiff_t)k;
    return -1;
}

const char *quench_topic_nearest(enum quench_family family, const char *name)
{
    struct quench_suggestion suggestion = {.word = name};
    struct quench_topic topic;
    for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
        quench_suggest(&suggestion, topic.name);
    return suggestion.best;
}

void quench_topic_names(enum quench_family family, char *text, size_t size)
{
    struct quench_topic topic;
    text[0] = '\0';
    for (size_t k = 0; quench_topic_at(family, k, &topic); k++)
        quench_append(text, size, "%s%s", k ? ", " : "", topic.name);
}

const char *quench_family_name(enum quench_family family)
{
    static const char *const names[] = {"section", "model", "start", "method", "observable"};
    return names[family];
}

const char *quench_family_key(enum quench_family family)
{
    static const char *const keys[] = {NULL, "model.type", "system.start", "method.type", NULL};
    return keys[family];
}

bool quench_walk_next(struct quench_walk *walk)
{
    if (walk->row)
        walk->row++;
    while (!walk->row || !walk->row->key) {
        if (walk->family == QUENCH_FAMILY_COUNT)
            return false;
        if (!quench_topic_at(walk->family, walk->next_topic++, &walk->topic)) {
            walk->family++;
            walk->next_topic = 0;
        }
        walk->row = walk->topic.parameters;
    }
    return true;
}

const char *quench_key_name(const char *key)
{
    const char *dot = strchr(key, '.');
    return dot ? dot + 1 : key;
}

bool quench_key_is_in(const char *key, const char *section)
{
    size_t length = strlen(section);
    return strncmp(key, section, length) == 0 && key[length] == '.';
}

bool quench_row_pattern(const struct quench_parameter *row, char pattern[QUENCH_KEY_SIZE])
{
    if (row->flags & QUENCH_PER_PAIR)
        snprintf(pattern, QUENCH_KEY_SIZE, "model.pairs.PAIR.%s", quench_key_name(row->key));
    else if (quench_key_is_nested(row->key))
        snprintf(pattern, QUENCH_KEY_SIZE, "%s", row->key);
    return row->flags & QUENCH_PER_PAIR || quench_key_is_nested(row->key);
}

bool quench_row_serves(const struct quench_parameter *row, const char *key)
{
    char pattern[QUENCH_KEY_SIZE];
    if (!quench_key_is_nested(key))
        return strcmp(row->key, key) == 0;
    return quench_row_pattern(row, pattern) && quench_key_match(pattern, key, NULL);
}

const struct quench_parameter *quench_catalogue_row(const char *key)
{
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);)
        if (quench_row_serves(walk.row, key))
            return walk.row;
    return NULL;
}

void quench_key_label(const char *key, char label[QUENCH_KEY_SIZE])
{
    char pattern[QUENCH_KEY_SIZE], names[QUENCH_MAX_PLACEHOLDERS][QUENCH_KEY_SIZE] = {""};
    const struct quench_parameter *row = quench_catalogue_row(key);
    snprintf(label, QUENCH_KEY_SIZE, "%s", quench_key_name(key));
    if (!row || !quench_key_is_nested(key) || !quench_row_pattern(row, pattern))
        return;
    quench_key_match(pattern, key, names);
    char *cursor = NULL;
    for (char *part = strtok_r(pattern, ".", &cursor); part; part = strtok_r(NULL, ".", &cursor))
        if (*part >= 'a')
            snprintf(label, QUENCH_KEY_SIZE, "%s", part);
    for (size_t k = 0; k < QUENCH_MAX_PLACEHOLDERS && *names[k]; k++)
        quench_append(label, QUENCH_KEY_SIZE, "_%s", names[k]);
    for (char *dash; (dash = strchr(label, '-'));)
        *dash = '_';
}

/* What other programs and the papers call our keys. */
static const char *usual_key(const char *name)
{
    static const char *const pairs[][2] = {
        {"n", "system.particles"},    {"t", "system.temperature"},
        {"kt", "system.temperature"}, {"phi", "system.packing_fraction"},
        {"rho", "system.density"},    {"volume_fraction", "system.packing_fraction"},
        {"steps", "run.sweeps"},      {"delta", "method.step"},
        {"\u03BB", "model.lambda"},   {"\u03C6", "system.packing_fraction"},
    };
    for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
        if (quench_same_word(name, pairs[k][0]))
            return pairs[k][1];
    return NULL;
}

/* A slip within the right section is likelier than one in another. */
static const char *nearest_key(const char *section, const char *name)
{
    const char *best = NULL, *short_name = quench_key_name(name);
    size_t least = SIZE_MAX;
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);) {
        const char *key = walk.row->key;
        struct quench_suggestion suggestion = {.word = short_name};
        quench_suggest(&suggestion, quench_key_name(key));
        bool is_here = section ? quench_key_is_in(key, section)
                               : !strncmp(key, name, (size_t)(short_name - name));
        if (suggestion.best && 2 * suggestion.distance + !is_here < least) {
            least = 2 * suggestion.distance + !is_here;
            best = key;
        }
    }
    const char *usual = usual_key(short_name);
    bool is_usual_here = usual && (!section || quench_key_is_in(usual, section));
    return usual && (is_usual_here ? least > 0 : !best) ? usual : best;
}

static int refuse_unknown(const char *section, const char *name, struct quench_error *error)
{
    const char *nearest = nearest_key(section, name);
    char typed[160];
    snprintf(typed, sizeof typed, "%s%s%.60s", section ? section : "", section ? "." : "", name);
    if (strchr(name, ':') || strchr(name, '='))
        return quench_refuse(error, "",
                             "unknown key '%s'; write `key: value`, with a space after "
                             "the colon",
                             typed);
    if (nearest && section && !quench_key_is_in(nearest, section))
        return quench_refuse(error, "", "unknown key '%s'; did you mean '%s', under `%.*s:`?",
                             typed, nearest, (int)strcspn(nearest, "."), nearest);
    if (nearest)
        return quench_refuse(error, "", "unknown key '%s'; did you mean '%s'?", typed, nearest);
    return quench_refuse(error, "", "unknown key '%s'; `quench help %s` lists the keys", typed,
                         section ? section : "keys");
}

int quench_catalogue_find(const char *section, const char *name,
                          const struct quench_parameter **row, struct quench_error *error)
{
    const struct quench_parameter *found = NULL;
    for (struct quench_walk walk = {0}; quench_walk_next(&walk);) {
        const char *key = walk.row->key;
        if ((section && !quench_key_is_in(key, section)) ||
            (strcmp(quench_key_name(key), name) != 0 && strcmp(key, name) != 0))
            continue;
        if (found && strcmp(found->key, key) != 0)
            return quench_refuse(error, "", "'%s' is ambiguous; write %s or %s", name, found->key,
                                 key);
        found = found ? found : walk.row;
    }
    char key[2 * QUENCH_KEY_SIZE];
    snprintf(key, sizeof key, "%s%s", quench_key_is_in(name, "model") ? "" : "model.", name);
    *row = found = found || section ? found : quench_catalogue_row(key);
    return found ? QUENCH_OK : refuse_unknown(section, name, error);
}

void quench_parameter_bounds(const struct quench_parameter *row, char *text, size_t size)
{
    char number[QUENCH_NUMBER_SIZE];
    text[0] = '\0';
    for (size_t k = 0; row->choices && row->choices[k]; k++)
        quench_append(text, size, "%s%s", k ? ", " : "one of ", row->choices[k]);
    if (row->kind != QUENCH_REAL && row->kind != QUENCH_INTEGER)
        return;
    if (isfinite(row->min))
        quench_append(text, size, "%s %s", row->flags & QUENCH_ABOVE_MIN ? "above" : "at least",
                      quench_format_number(row->min, number));
    if (isfinite(row->max) && row->max >= 1e5 && row->max != 0x1p53 - 1)
        quench_append(text, size, "%sat most %g", *text ? " and " : "", row->max);
    else if (isfinite(row->max))
        quench_append(text, size, "%sat most %s", *text ? " and " : "",
                      quench_format_number(row->max, number));
}
