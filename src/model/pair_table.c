#include "model/pair_table.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/interaction.h"
#include "model/mixture.h"

enum { MOST_KEYS = 16, MOST_KNOTS = 10000000 };

/* What model.pairs says about one pair; NULL for what it leaves out. */
struct pair_values {
    const struct quench_value *epsilon, *contact_distance;
    const struct quench_value *own[MOST_KEYS]; /* by the row in the model's table */
    bool is_listed;
};

struct builder {
    const struct quench_model *model;
    struct quench_system *system;
    struct quench_system *scratch;
    struct quench_pair_table *table;
    struct pair_values *values; /* [lower species * count + higher], then those of `others` */
    const struct pair_values **shape_values;
    double *shape_steps; /* the default step that the model gives each shape */
    double step;
    size_t knots;
};

static double scaled_energy(const struct quench_potential *kind, double distance)
{
    const struct quench_potential *shape = kind->shape;
    if (distance < kind->core || distance > kind->range || kind->epsilon == 0)
        return distance < kind->core ? INFINITY : 0;
    return kind->epsilon *
           shape->energy(shape, fmin(fmax(distance / kind->scale, shape->core), shape->range));
}

static void scaled_energies(const struct quench_potential *kind, const double *squared,
                            double *energies, size_t count)
{
    for (size_t n = 0; n < count; n++)
        energies[n] = fmin(scaled_energy(kind, sqrt(fmax(squared[n], 0))), QUENCH_OVERLAP);
}

static double scaled_pair_energy(const struct quench_potential *kind,
                                 const struct quench_pair *pair)
{
    struct quench_pair scaled = *pair;
    scaled.diameter[0] *= kind->scale;
    scaled.diameter[1] *= kind->scale;
    return kind->epsilon == 0 ? 0 : kind->epsilon * kind->shape->pair_energy(kind->shape, &scaled);
}

static bool scaled_is_bonded(const struct quench_potential *kind, const struct quench_pair *pair,
                             double temperature)
{
    struct quench_pair scaled = *pair;
    scaled.diameter[0] *= kind->scale;
    scaled.diameter[1] *= kind->scale;
    return kind->epsilon > 0 &&
           kind->shape->is_bonded(kind->shape, &scaled, temperature / kind->epsilon);
}

static double lowest_energy(const struct quench_potential *potential, double distance)
{
    enum { MOST_ASKED = 16 }; /* it serves for guesses, which must be quick */
    double lowest = INFINITY;
    for (size_t k = 0; k < potential->pairs->kind_count && k < MOST_ASKED; k++)
        lowest = fmin(lowest, scaled_energy(&potential->pairs->kinds[k], distance));
    return lowest;
}

static int find_pair(const struct builder *builder, const char *key, char *name, size_t *index,
                     struct quench_error *error)
{
    const struct quench_mixture *mixture = &builder->system->mixture;
    char *second = strchr(name, '-'), listed[256];
    *index = mixture->species_count * mixture->species_count;
    if (!second)
        return QUENCH_OK;
    *second++ = '\0';
    ptrdiff_t a = quench_species_find(mixture, name), b = quench_species_find(mixture, second);
    if (a >= 0 && b >= 0) {
        *index = (size_t)(a < b ? a : b) * mixture->species_count + (size_t)(a < b ? b : a);
        return QUENCH_OK;
    }
    quench_species_list(mixture, listed, sizeof listed);
    return quench_refuse(error, key,
                         "%s: there is no species %s, only %s; list it under model.species", key,
                         a < 0 ? name : second, listed);
}

static int read_pairs(struct builder *builder, struct quench_error *error)
{
    const struct quench_value *value;
    char names[QUENCH_MAX_PLACEHOLDERS][QUENCH_KEY_SIZE];
    for (size_t at = 0, index; (value = quench_settings_next(&builder->system->settings, &at));) {
        if (!quench_key_match("model.pairs.PAIR.KEY", value->parameter->key, names))
            continue;
        QUENCH_TRY(find_pair(builder, value->parameter->key, names[0], &index, error));
        struct pair_values *pair = &builder->values[index];
        pair->is_listed = true;
        if (strcmp(names[1], "epsilon") == 0)
            pair->epsilon = value;
        if (strcmp(names[1], "contact_distance") == 0)
            pair->contact_distance = value;
        const struct quench_parameter *rows = builder->model->parameters;
        for (size_t k = 0; rows && rows[k].key && k < MOST_KEYS; k++)
            if (strcmp(strchr(rows[k].key, '.') + 1, names[1]) == 0)
                pair->own[k] = value;
    }
    return QUENCH_OK;
}

static bool is_same_shape(const struct pair_values *first, const struct pair_values *second)
{
    for (size_t k = 0; k < MOST_KEYS; k++) {
        const struct quench_value *a = first->own[k], *b = second->own[k];
        if (a != b &&
            (!a || !b || strcmp(a->text, b->text) != 0 || (!*a->text && a->number != b->number)))
            return false;
    }
    return true;
}

/* Resolves the model with the pair's values in the place of its own. */
static int add_shape(struct builder *builder, const struct pair_values *pair,
                     struct quench_error *error)
{
    struct quench_system *scratch = builder->scratch;
    const char *blamed = NULL;
    *scratch = *builder->system;
    scratch->potential.pairs = NULL;
    for (size_t k = 0; k < MOST_KEYS; k++) {
        if (!pair->own[k])
            continue;
        const struct quench_parameter *row = &builder->model->parameters[k];
        struct quench_value *value = quench_settings_find(&scratch->settings, row->key);
        *value = *pair->own[k];
        blamed = blamed ? blamed : value->parameter->key;
        value->parameter = row;
    }
    int status = builder->model->resolve(scratch, error);
    size_t shape = builder->table->shape_count++;
    builder->table->shapes[shape] = scratch->potential;
    builder->shape_values[shape] = pair;
    builder->shape_steps[shape] = quench_number(&scratch->settings, "method.step");
    if (status != QUENCH_OK && blamed)
        quench_error_set(error, status, blamed, "%.*s: %s", (int)(strrchr(blamed, '.') - blamed),
                         blamed, error->message);
    return status;
}

static int scale_knots(struct builder *builder, struct quench_potential *kind,
                       struct quench_error *error)
{
    if ((builder->knots += kind->knot_count) > MOST_KNOTS)
        return quench_refuse(error, "model.file",
                             "the tables of all the different pairs have more rows than the limit "
                             "of %d; use fewer rows",
                             MOST_KNOTS);
    struct quench_knot *knots = kind->data = quench_allocate(kind->knot_count, sizeof *knots);
    if (!knots)
        return quench_out_of_memory(error);
    for (size_t k = 0; k < kind->knot_count; k++)
        knots[k] = (struct quench_knot){kind->knots[k].distance * kind->scale,
                                        kind->knots[k].energy * kind->epsilon};
    kind->knots = knots;
    return QUENCH_OK;
}

static int add_kind(struct builder *builder, const struct quench_potential *shape, double epsilon,
                    double scale, struct quench_error *error)
{
    struct quench_potential *kind = &builder->table->kinds[builder->table->kind_count++];
    *kind = *shape;
    kind->shape = shape;
    kind->data = NULL;
    kind->epsilon = epsilon;
    kind->scale = scale;
    kind->core *= scale;
    kind->range = epsilon == 0 ? kind->core : kind->range * scale;
    kind->bond *= scale;
    kind->contact *= scale;
    kind->depth *= epsilon;
    kind->energy = shape->energy ? scaled_energy : NULL;
    kind->energies = shape->energies ? scaled_energies : NULL;
    kind->pair_energy = shape->pair_energy ? scaled_pair_energy : NULL;
    kind->is_bonded = shape->is_bonded ? scaled_is_bonded : NULL;
    if (epsilon == 0) {
        kind->is_square_well = quench_is_isotropic(shape);
        kind->knots = NULL;
        kind->knot_count = 0;
    }
    return kind->knots ? scale_knots(builder, kind, error) : QUENCH_OK;
}

static int check_epsilon(const struct quench_value *epsilon, const struct quench_potential *shape,
                         struct quench_error *error)
{
    const char *key = epsilon->parameter->key;
    if (epsilon->number != 1 && quench_is_square_well(shape) && shape->depth == 0)
        return quench_refuse(
            error, key, "%s has no effect on hard spheres; remove it, or use model square-well",
            key);
    if (epsilon->number < 0 && shape->core == 0)
        return quench_refuse(error, key,
                             "%s is negative, which would turn the repulsion of a model without a "
                             "hard core into a bottomless well; make it 0 or more",
                             key);
    return QUENCH_OK;
}

static int resolve_pair(struct builder *builder, size_t a, size_t b, struct quench_error *error)
{
    struct quench_pair_table *table = builder->table;
    const struct quench_species *species = builder->system->mixture.species;
    const size_t count = table->species_count;
    const struct pair_values *pair = &builder->values[a * count + b];
    if (!pair->is_listed)
        pair = &builder->values[count * count];
    size_t s = 0, k = 0;
    while (s < table->shape_count && !is_same_shape(builder->shape_values[s], pair))
        s++;
    if (s == table->shape_count)
        QUENCH_TRY(add_shape(builder, pair, error));
    const struct quench_potential *shape = &table->shapes[s];
    if (pair->epsilon)
        QUENCH_TRY(check_epsilon(pair->epsilon, shape, error));
    double epsilon = pair->epsilon ? pair->epsilon->number : 1;
    double mean = 0.5 * (species[a].diameter + species[b].diameter);
    double scale = pair->contact_distance ? pair->contact_distance->number / mean : 1;
    while (k < table->kind_count &&
           (table->kinds[k].shape != shape || table->kinds[k].epsilon != epsilon ||
            table->kinds[k].scale != scale))
        k++;
    table->kind_of[a * count + b] = table->kind_of[b * count + a] = (uint16_t)k;
    if (epsilon != 0)
        builder->step = fmin(builder->step, builder->shape_steps[s] * scale * mean);
    return k < table->kind_count ? QUENCH_OK : add_kind(builder, shape, epsilon, scale, error);
}

static void bound_kinds(struct quench_potential *potential, struct quench_pair_table *table)
{
    potential->pairs = table;
    potential->core = INFINITY;
    potential->range = potential->bond = potential->contact = potential->depth = 0;
    table->has_square_wells = true;
    for (const struct quench_potential *kind = table->kinds;
         kind < table->kinds + table->kind_count; kind++) {
        potential->core = fmin(potential->core, kind->core);
        potential->range = fmax(potential->range, kind->range);
        potential->bond = fmax(potential->bond, kind->bond);
        potential->contact = fmax(potential->contact, kind->contact);
        potential->depth = fmax(potential->depth, kind->depth);
        table->widest_core = fmax(table->widest_core, kind->core);
        table->has_square_wells &= quench_is_square_well(kind);
    }
    potential->range = potential->range > 0 ? potential->range : potential->contact;
    potential->is_square_well = false;
    potential->energy = potential->energy ? lowest_energy : NULL;
    potential->energies = NULL;
    potential->knots = NULL;
    potential->knot_count = 0;
}

/* The default step is that of the pair that needs the shortest. */
static int build(struct builder *builder, struct quench_error *error)
{
    struct quench_system *system = builder->system;
    QUENCH_TRY(read_pairs(builder, error));
    for (size_t a = 0; a < builder->table->species_count; a++)
        for (size_t b = a; b < builder->table->species_count; b++)
            QUENCH_TRY(resolve_pair(builder, a, b, error));
    if (isfinite(builder->step))
        quench_default_number(&system->settings, "method.step", builder->step);
    return builder->model->resolve(system, error);
}

static bool has_pair_keys(const struct quench_settings *settings)
{
    const struct quench_value *value;
    for (size_t at = settings->count; (value = quench_settings_next(settings, &at));)
        if (quench_key_match("model.pairs.PAIR.KEY", value->parameter->key, NULL))
            return true;
    return false;
}

int quench_pair_table_resolve(const struct quench_model *model, struct quench_system *system,
                              struct quench_error *error)
{
    if (!has_pair_keys(&system->settings))
        return model->resolve(system, error);
    const size_t count = system->mixture.species_count, pairs = count * (count + 1) / 2;
    struct quench_pair_table *table;
    QUENCH_TRY(quench_new(table, 1, error));
    *table = (struct quench_pair_table){.species_count = count,
                                        .kind_of = calloc(count * count, sizeof *table->kind_of),
                                        .kinds = calloc(pairs, sizeof *table->kinds),
                                        .shapes = calloc(pairs, sizeof *table->shapes)};
    struct pair_values *values = calloc(count * count + 1, sizeof *values);
    struct builder builder = {model,
                              system,
                              malloc(sizeof *system),
                              table,
                              .values = values,
                              .shape_values = calloc(pairs, sizeof(void *)),
                              .shape_steps = calloc(pairs, sizeof(double)),
                              .step = INFINITY};
    bool has_memory = table->kind_of && table->kinds && table->shapes && builder.scratch &&
                      builder.values && builder.shape_values && builder.shape_steps;
    int status = has_memory ? build(&builder, error) : quench_out_of_memory(error);
    system->potential.pairs = table;
    if (status == QUENCH_OK)
        bound_kinds(&system->potential, table);
    free(builder.scratch);
    free(values);
    free((void *)builder.shape_values);
    free(builder.shape_steps);
    return status;
}

void quench_pair_table_free(struct quench_potential *potential)
{
    struct quench_pair_table *table = potential->pairs;
    if (!table)
        return;
    for (size_t k = 0; k < table->kind_count; k++)
        free(table->kinds[k].data);
    for (size_t k = 0; k < table->shape_count; k++)
        free(table->shapes[k].data);
    free(table->kind_of);
    free(table->kinds);
    free(table->shapes);
    free(table);
    potential->pairs = NULL;
}
