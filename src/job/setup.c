#include "job/setup.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/text.h"
#include "job/catalogue.h"
#include "job/geometry.h"
#include "job/potential.h"
#include "job/rate.h"
#include "job/start_frame.h"
#include "job/start_species.h"
#include "model/mixture.h"
#include "particles/neighbours.h"
#include "particles/rounding.h"

#define MOST_MOVES 1e18 /* they are counted in 64 bits */

const char *quench_setup_frame_path(const struct quench_settings *settings)
{
    const char *start = quench_text(settings, "system.start");
    return quench_topic_find(QUENCH_STARTS, start) < 0 ? start : NULL;
}

bool quench_setup_is_box_key(const char *key)
{
    static const char *const keys[] = {"system.particles", "system.packing_fraction",
                                       "system.density",   "system.aspect_y",
                                       "system.aspect_z",  NULL};
    return quench_is_among(key, keys);
}

static int find_parts(struct quench_setup *setup, const struct quench_frame *given,
                      struct quench_error *error)
{
    const struct quench_settings *settings = &setup->system.settings;
    ptrdiff_t model = quench_topic_find(QUENCH_MODELS, quench_text(settings, "model.type"));
    ptrdiff_t method = quench_topic_find(QUENCH_METHODS, quench_text(settings, "method.type"));
    ptrdiff_t start = quench_topic_find(QUENCH_STARTS, quench_text(settings, "system.start"));
    if (model < 0 || method < 0)
        return quench_refuse(error, "", "the job names no known model and method");
    if (start < 0 && !given)
        return quench_refuse(error, "system.start", "the frame file %s has not been read",
                             quench_text(settings, "system.start"));
    setup->model = quench_models[model];
    setup->method = quench_methods[method];
    setup->start = start < 0 ? NULL : quench_starts[start];
    setup->given = start < 0 ? given : NULL;
    return QUENCH_OK;
}

static int own_frame(struct quench_setup *setup, struct quench_error *error)
{
    if (setup->given != &setup->changed)
        QUENCH_TRY(quench_frame_copy(&setup->changed, setup->given, error));
    setup->given = &setup->changed;
    return QUENCH_OK;
}

/* Only a frame that hard cores would refuse is touched. */
static int undo_rounding(struct quench_setup *setup, struct quench_error *error)
{
    const struct quench_potential *potential = &setup->system.potential;
    if (setup->given->rounding == 0 || potential->core == 0 || quench_is_on_lattice(potential))
        return QUENCH_OK;
    int status = quench_frame_check_overlaps(setup->given, potential->core, error);
    if (status != QUENCH_BAD_INPUT)
        return status;
    QUENCH_TRY(own_frame(setup, error));
    QUENCH_TRY(quench_frame_undo_rounding(&setup->changed, potential->core, error));
    return quench_geometry_adopt(&setup->system, setup->given, error);
}

/* A frame whose particles all lie at one height may serve as a two-dimensional one. */
static int adopt_dimensions(struct quench_setup *setup, struct quench_error *error)
{
    struct quench_system *system = &setup->system;
    const struct quench_frame *frame = setup->given;
    bool is_level = system->dimensions == 2 && !frame->is_two_dimensional;
    for (size_t i = 1; i < frame->count && is_level; i++)
        is_level = frame->position[i][2] == frame->position[0][2];
    if (is_level) {
        QUENCH_TRY(own_frame(setup, error));
        setup->changed.is_two_dimensional = true;
        setup->changed.box[2] = 1;
        for (size_t i = 0; i < setup->changed.count; i++)
            setup->changed.position[i][2] = 0;
    }
    system->dimensions = setup->given->is_two_dimensional ? 2 : 3;
    return quench_start_adopt(&system->settings, "system.dimensions", system->dimensions, 0, error);
}

static int resolve_frame(struct quench_setup *setup, struct quench_error *error)
{
    struct quench_system *system = &setup->system;
    double unit = quench_number(&system->settings, "system.start_unit");
    if (setup->given->count == 0)
        return quench_refuse(error, "system.start", "the frame in %s holds no particles",
                             quench_text(&system->settings, "system.start"));
    if (unit != 1) {
        QUENCH_TRY(own_frame(setup, error));
        quench_start_frame_rescale(&setup->changed, unit);
    }
    if (quench_start_changes_species(system, setup->given)) {
        QUENCH_TRY(own_frame(setup, error));
        QUENCH_TRY(quench_start_match_species(system, &setup->changed, error));
    }
    if (!setup->model->has_lattice) {
        QUENCH_TRY(adopt_dimensions(setup, error));
        QUENCH_TRY(quench_start_adopt_species(system, setup->given, error));
    }
    QUENCH_TRY(quench_geometry_adopt(system, setup->given, error));
    QUENCH_TRY(quench_potential_resolve(setup->model, system, error));
    QUENCH_TRY(undo_rounding(setup, error));
    return quench_geometry_fit(system, setup->given, error);
}

static int resolve_system(struct quench_setup *setup, struct quench_error *error)
{
    struct quench_system *system = &setup->system;
    const struct quench_start *start = setup->start;
    system->dimensions = (int)quench_number(&system->settings, "system.dimensions");
    system->beta_pressure = fmax(0, quench_number(&system->settings, "system.beta_pressure"));
    QUENCH_TRY(quench_mixture_read(system, error));
    if (!start)
        return resolve_frame(setup, error);
    if (quench_number(&system->settings, "system.start_unit") != 1)
        return quench_refuse(error, "system.start_unit",
                             "system.start_unit rescales a frame file, but the start is %s; remove "
                             "it, or give it under `points:` with the file",
                             start->name);
    QUENCH_TRY(quench_potential_resolve(setup->model, system, error));
    if (start->prepare)
        QUENCH_TRY(start->prepare(system, error));
    if (quench_number(&system->settings, "model.size_ratio") < 1 &&
        system->mixture.species[0].fraction == 1 &&
        !quench_is_given(&system->settings, "model.large_fraction"))
        return quench_refuse(error, "model.size_ratio",
                             "model.size_ratio has no effect while every sphere is large; add "
                             "model.large_fraction");
    if (!quench_is_on_lattice(&system->potential))
        QUENCH_TRY(quench_geometry_derive(system, error));
    QUENCH_TRY(quench_start_check_members(system, error));
    if (start->resolve)
        QUENCH_TRY(start->resolve(system, error));
    return quench_geometry_check(system, error);
}

static bool runs_by_sweeps(const struct quench_setup *setup)
{
    const struct quench_settings *settings = &setup->system.settings;
    return quench_is_set(settings, "run.sweeps") ||
           (!quench_is_set(settings, "run.time") && setup->method->traits & QUENCH_ATTEMPTS);
}

static const char *length_key(const struct quench_setup *setup)
{
    return runs_by_sweeps(setup) ? "run.sweeps" : "run.time";
}

/* The usual budget of a rate differs between methods, so it cannot be a value of the run section,
 * which is the same for all points. */
static double length_of(const struct quench_setup *setup)
{
    const struct quench_settings *settings = &setup->system.settings;
    if (quench_is_set(settings, length_key(setup)) || !quench_has_rate(settings))
        return quench_number(settings, length_key(setup));
    return runs_by_sweeps(setup) ? QUENCH_RATE_SWEEPS : QUENCH_RATE_TIME;
}

/* `when` is on the clock by which the job gives the run's length. */
static struct quench_instant locate(const struct quench_setup *setup, double when)
{
    struct quench_instant wanted = {.time = when, .sweeps = NAN};
    if (runs_by_sweeps(setup))
        wanted = (struct quench_instant){.time = NAN, .sweeps = when};
    return setup->method->locate(&setup->system, wanted);
}

/* On the job's clock; NaN for a method without sweeps. */
static double one_sweep(const struct quench_setup *setup)
{
    struct quench_instant sweep = {.time = NAN, .sweeps = 1};
    if (!(setup->method->traits & QUENCH_ATTEMPTS))
        return NAN;
    return runs_by_sweeps(setup) ? 1 : setup->method->locate(&setup->system, sweep).time;
}

static double first_sample(const struct quench_setup *setup)
{
    const struct quench_settings *settings = &setup->system.settings;
    if (quench_is_set(settings, "run.first_sample"))
        return quench_number(settings, "run.first_sample");
    double even =
        quench_number(settings, length_key(setup)) / quench_number(settings, "run.samples");
    return fmin(isnan(one_sweep(setup)) ? 0.01 : one_sweep(setup), even);
}

static int check_spacing(const struct quench_setup *setup, double length,
                         struct quench_error *error)
{
    const struct quench_settings *settings = &setup->system.settings;
    const char *key = "run.first_sample";
    if (quench_is_set(settings, key) && !quench_is_choice(settings, "run.spacing", "log"))
        return quench_refuse(error, key, "%s needs `spacing: log`; add that or remove it", key);
    if (quench_number(settings, key) >= length)
        return quench_refuse(error, key, "%s must be below %s, %g", key, length_key(setup), length);
    return QUENCH_OK;
}

static int resolve_run(struct quench_setup *setup, struct quench_error *error)
{
    const struct quench_system *system = &setup->system;
    const char *key = length_key(setup);
    double length = length_of(setup);
    double equilibrate = quench_number(&system->settings, "run.equilibrate");
    if (isnan(length))
        return quench_refuse(error, "", "run.time is missing; add it, or sweeps, under `run:`");
    if (runs_by_sweeps(setup) && !(setup->method->traits & QUENCH_ATTEMPTS))
        return quench_refuse(error, key, "method %s has no sweeps; give run.time instead",
                             setup->method->name);
    if (equilibrate >= length)
        return quench_refuse(error, "run.equilibrate",
                             "run.equilibrate is part of the run, so it must be below %s, %g", key,
                             length);
    double moves = length / one_sweep(setup) * (double)system->count;
    if (moves > MOST_MOVES)
        return quench_refuse(error, key, "%s %g takes %.3g moves and the limit is %g; shorten it",
                             key, length, moves, MOST_MOVES);
    setup->samples = (size_t)quench_number(&system->settings, "run.samples") + 1;
    setup->subject = (struct quench_subject){.system = system,
                                             .traits = setup->method->traits,
                                             .time_unit = setup->method->time_unit(system),
                                             .end = locate(setup, length),
                                             .equilibrated = locate(setup, equilibrate)};
    return check_spacing(setup, length, error);
}

/* Two boxes exchange particles without telling them apart, so only one name can hold there. */
static int name_species(struct quench_setup *setup, struct quench_error *error)
{
    const struct quench_frame *given = setup->given;
    if (given && setup->method->traits & QUENCH_TWO_BOXES && quench_frame_species_count(given) > 1)
        given = NULL;
    return quench_start_name_species(&setup->system, given, &setup->species_names, error);
}

/* Names change no trajectory, and B2 follows from the temperature, so both stay out of the key. The
 * order of the listed species does decide which particle is which. */
static struct quench_key key_of(const struct quench_system *system)
{
    struct quench_settings settings = system->settings;
    quench_settings_find(&settings, "system.species_names")->is_set = false;
    quench_settings_find(&settings, "system.reduced_b2")->is_set = false;
    struct quench_key key = quench_settings_key(&settings);
    for (size_t s = 0; system->mixture.is_listed && s < system->mixture.species_count; s++)
        key = quench_key_mix_text(key, system->mixture.species[s].name);
    return quench_key_mix_number(key, quench_number(&settings, "run.seed"));
}

static int resolve(struct quench_setup *setup, const struct quench_frame *given,
                   struct quench_error *error)
{
    struct quench_system *system = &setup->system;
    QUENCH_TRY(find_parts(setup, given, error));
    QUENCH_TRY(quench_isa_select(&system->isa, error));
    QUENCH_TRY(resolve_system(setup, error));
    QUENCH_TRY(setup->method->resolve(system, error));
    bool has_rate = quench_has_rate(&system->settings);
    if (has_rate)
        QUENCH_TRY(quench_rate_prepare(&system->settings, error));
    QUENCH_TRY(resolve_run(setup, error));
    if (has_rate)
        QUENCH_TRY(quench_rate_check(&setup->subject, error));
    QUENCH_TRY(name_species(setup, error));
    setup->key = key_of(system);
    return QUENCH_OK;
}

int quench_setup_resolve(struct quench_setup *setup, const struct quench_settings *settings,
                         const struct quench_frame *given, struct quench_error *error)
{
    *setup = (struct quench_setup){.system.settings = *settings};
    int status = resolve(setup, given, error);
    if (status != QUENCH_OK)
        quench_setup_free(setup);
    return status;
}

struct quench_instant quench_setup_sample(const struct quench_setup *setup, size_t sample)
{
    const struct quench_settings *settings = &setup->system.settings;
    double length = length_of(setup);
    double index = (double)sample, last = quench_number(settings, "run.samples");
    if (index >= last)
        return locate(setup, length);
    if (sample == 0 || !quench_is_choice(settings, "run.spacing", "log"))
        return locate(setup, length * index / last);
    double first = first_sample(setup);
    return locate(setup, first * pow(length / first, (index - 1) / (last - 1)));
}

void quench_setup_free(struct quench_setup *setup)
{
    quench_potential_free(&setup->system.potential);
    free(setup->species_names);
    setup->species_names = NULL;
    quench_frame_free(&setup->changed);
}
