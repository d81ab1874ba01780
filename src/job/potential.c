#include "job/potential.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/mixture.h"
#include "model/pair_table.h"
#include "model/second_virial.h"

void quench_potential_free(struct quench_potential *potential)
{
    quench_pair_table_free(potential);
    free(potential->data);
    *potential = (struct quench_potential){0};
}

/* The first key that only spheres and discs can serve, or NULL. */
static const char *key_for_spheres(const struct quench_system *system)
{
    const struct quench_value *value;
    for (size_t at = 0; (value = quench_settings_next(&system->settings, &at));)
        if (strncmp(value->parameter->key, "model.species.", 14) == 0 ||
            strncmp(value->parameter->key, "model.pairs.", 12) == 0)
            return value->parameter->key;
    if (quench_number(&system->settings, "system.polydispersity") > 0)
        return "system.polydispersity";
    return system->dimensions == 2 ? "system.dimensions" : NULL;
}

static int check_support(const struct quench_model *model, const struct quench_system *system,
                         struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    const char *key = key_for_spheres(system);
    if (quench_is_isotropic(potential) || potential->is_patchy_sphere)
        key = NULL;
    if (quench_is_on_lattice(potential) && system->beta_pressure > 0)
        key = "system.beta_pressure";
    if (key && !quench_is_given(&system->settings, key) && system->dimensions == 2)
        return quench_refuse(error, "system.start",
                             "the frame in %s is two-dimensional, and model %s runs in three "
                             "dimensions only; `quench analyze` reads it as it is",
                             quench_text(&system->settings, "system.start"), model->name);
    if (key)
        return quench_refuse(error, key, "model %s does not support %s; remove the key",
                             model->name, key);
    if (system->dimensions == 2 && quench_number(&system->settings, "system.aspect_z") != 1)
        return quench_refuse(error, "system.aspect_z",
                             "a box in two dimensions has no side along z; remove system.aspect_z");
    return QUENCH_OK;
}

/* Laves phases are sought, and built, among spheres of diameter 1 and smaller ones. */
static void describe_sizes(struct quench_system *system)
{
    const struct quench_mixture *mixture = &system->mixture;
    const struct quench_species *species = mixture->species;
    bool is_binary = mixture->species_count == 2 && species[0].diameter == 1 &&
                     species[1].diameter <= 1 && system->dimensions != 2;
    system->potential.size_ratio = is_binary ? species[1].diameter : 1;
    system->potential.large_fraction = is_binary ? species[0].fraction : 1;
    system->potential.widest = quench_widest(system);
}

static int resolve_once(const struct quench_model *model, struct quench_system *system,
                        struct quench_error *error)
{
    describe_sizes(system);
    QUENCH_TRY(quench_pair_table_resolve(model, system, error));
    return check_support(model, system, error);
}

/* A model may look at the temperature, if only to tell where its wall begins. So a copy of the
 * system is resolved at a trial temperature first. */
static int find_temperature(const struct quench_model *model, struct quench_system *system,
                            struct quench_error *error)
{
    struct quench_system *trial;
    QUENCH_TRY(quench_new(trial, 1, error));
    *trial = *system;
    double temperature = 1;
    quench_set_number(&trial->settings, "system.temperature", temperature);
    int status = resolve_once(model, trial, error);
    if (status == QUENCH_OK)
        status = quench_temperature_at_b2(
            trial, quench_number(&system->settings, "system.reduced_b2"), &temperature, error);
    quench_set_number(&system->settings, "system.temperature", temperature);
    quench_potential_free(&trial->potential);
    free(trial);
    return status;
}

static bool is_athermal(const struct quench_potential *potential)
{
    for (size_t k = 0; k < quench_pair_kind_count(potential); k++) {
        const struct quench_potential *kind = quench_kind_potential(potential, k);
        if (!quench_is_square_well(kind) || kind->depth != 0)
            return false;
    }
    return true;
}

int quench_potential_resolve(const struct quench_model *model, struct quench_system *system,
                             struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    bool has_b2 = quench_is_given(settings, "system.reduced_b2");
    if (has_b2)
        QUENCH_TRY(find_temperature(model, system, error));
    QUENCH_TRY(resolve_once(model, system, error));
    if (is_athermal(&system->potential))
        quench_default_number(settings, "system.temperature", 1);
    if (!quench_is_set(settings, "system.temperature"))
        return quench_refuse(
            error, "", "system.temperature is missing; add it, or reduced_b2, under `system:`");
    if (has_b2 || !quench_has_b2(&system->potential) ||
        quench_settings_find(settings, "system.temperature")->knot_count > 0)
        return QUENCH_OK;
    double b2;
    QUENCH_TRY(
        quench_reduced_b2(system, quench_number(settings, "system.temperature"), &b2, error));
    if (isfinite(b2))
        quench_set_number(settings, "system.reduced_b2", quench_round_to_digits(b2, 9));
    return QUENCH_OK;
}
