/* Running a public simulation, and changing its course. */
#include <math.h>

#include "core/c_locale.h"
#include "core/clock.h"
#include "job/catalogue.h"
#include "library/simulation.h"

static const struct quench_instant no_limit = {INFINITY, NAN};

/* A sum of many amounts is meant to fall on a sample that is this near, in relative terms. */
static const double NEARLY = 1e-11;

static int check_sound(const struct quench_simulation *simulation, struct quench_error *error)
{
    if (simulation->failure.status != QUENCH_OK)
        *error = simulation->failure;
    return simulation->failure.status;
}

static int check_plain(const struct quench_simulation *simulation, const char *action,
                       struct quench_error *error)
{
    QUENCH_TRY(check_sound(simulation, error));
    if (quench_is_set(&simulation->instance->given, "rate.target"))
        return quench_refuse(error, "",
                             "a job with a rate section is many trajectories, and so cannot %s; "
                             "finish it, or remove that section",
                             action);
    return QUENCH_OK;
}

/* Takes at least one step, so that every call gets somewhere. */
static int run_to_goal(struct quench_simulation *simulation, struct quench_error *error)
{
    const struct quench_control *control = &simulation->control;
    struct quench_trajectory *run = &simulation->instance->run;
    double deadline = control->seconds > 0 ? quench_wall_seconds() + control->seconds : INFINITY;
    for (bool is_paused = false, is_first = true;; is_first = false) {
        if (run->is_finished || run->samples >= simulation->sample_goal || is_paused)
            return QUENCH_OK;
        if (!is_first && ((control->stop && *control->stop) || quench_wall_seconds() > deadline)) {
            quench_error_set(error, QUENCH_STOPPED, "",
                             "stopped before the goal; the simulation can be resumed");
            return QUENCH_STOPPED;
        }
        QUENCH_TRY(quench_trajectory_step_until(run, simulation->limit, &is_paused, error));
    }
}

int quench_simulation_resume(struct quench_simulation *simulation, struct quench_error *error)
{
    locale_t host;
    QUENCH_TRY(check_sound(simulation, error));
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    int status = run_to_goal(simulation, error);
    if ((status == QUENCH_OK || status == QUENCH_STOPPED) &&
        quench_instance_settle(simulation->instance, error) != QUENCH_OK)
        status = error->status;
    if (status == QUENCH_OK && isfinite(simulation->limit.time))
        simulation->paused = simulation->instance->run.snapshot.instant.time;
    if (status != QUENCH_OK && status != QUENCH_STOPPED)
        simulation->failure = *error;
    quench_c_locale_leave(host);
    return status;
}

static int head_for(struct quench_simulation *simulation, size_t samples,
                    struct quench_instant limit, struct quench_error *error)
{
    simulation->sample_goal = samples;
    simulation->limit = limit;
    simulation->paused = NAN;
    return quench_simulation_resume(simulation, error);
}

int quench_simulation_advance(struct quench_simulation *simulation, struct quench_error *error)
{
    return head_for(simulation, simulation->instance->run.samples + 1, no_limit, error);
}

int quench_simulation_finish(struct quench_simulation *simulation, struct quench_error *error)
{
    return head_for(simulation, SIZE_MAX, no_limit, error);
}

static struct quench_instant snapped(const struct quench_trajectory *run,
                                     struct quench_instant goal)
{
    const struct quench_instants *samples = &run->timetable.samples;
    size_t k = run->samples - 1;
    while (k + 1 < samples->count && samples->at[k].time < goal.time * (1 - NEARLY))
        k++;
    return fabs(samples->at[k].time - goal.time) <= NEARLY * samples->at[k].time ? samples->at[k]
                                                                                 : goal;
}

static int make_room(struct quench_simulation *simulation, struct quench_instant goal,
                     struct quench_error *error)
{
    const struct quench_settings *given = &simulation->instance->given;
    if (goal.time <= simulation->instance->setup.subject.end.time)
        return QUENCH_OK;
    double length = quench_is_set(given, "run.sweeps") ? goal.sweeps : goal.time;
    locale_t host;
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    int status = quench_simulation_lengthen(
        simulation, fmax(length, 2 * quench_number(given, quench_length_key(given))), error);
    quench_c_locale_leave(host);
    return status;
}

int quench_simulation_advance_by(struct quench_simulation *simulation, enum quench_clock clock,
                                 double amount, struct quench_error *error)
{
    QUENCH_TRY(check_plain(simulation, "advance by an amount", error));
    const struct quench_setup *setup = &simulation->instance->setup;
    bool in_sweeps = clock == QUENCH_SWEEPS;
    if (!(amount >= 0 && isfinite(amount)))
        return quench_refuse(error, "", "the amount must be finite and at least 0, not %g", amount);
    if (in_sweeps && !(setup->method->traits & QUENCH_ATTEMPTS))
        return quench_refuse(error, "", "method %s has no sweeps; give a time instead",
                             setup->method->name);
    struct quench_instant now = simulation->instance->run.snapshot.instant;
    double from = simulation->paused == now.time ? simulation->asked[in_sweeps] : NAN;
    double to = amount + (!isnan(from) ? from : in_sweeps ? now.sweeps : now.time);
    struct quench_instant wanted = {in_sweeps ? NAN : to, in_sweeps ? to : NAN};
    struct quench_instant goal = setup->method->locate(&setup->system, wanted);
    if (!isfinite(goal.time))
        return quench_refuse(error, "", "this run never gets that far; give fewer sweeps instead");
    goal = snapped(&simulation->instance->run, goal);
    QUENCH_TRY(make_room(simulation, goal, error));
    simulation->asked[0] = wanted.time;
    simulation->asked[1] = wanted.sweeps;
    return head_for(simulation, SIZE_MAX, snapped(&simulation->instance->run, goal), error);
}

/* The model and the method judge it as they would in a job: a table's wall may be too low. */
static int check_temperature(const struct quench_simulation *simulation, double temperature,
                             struct quench_error *error)
{
    struct quench_settings settings = simulation->instance->given;
    const struct quench_parameter *row =
        quench_settings_find(&settings, "system.temperature")->parameter;
    if (!(temperature > row->min && temperature <= row->max)) {
        char bounds[128];
        quench_parameter_bounds(row, bounds, sizeof bounds);
        return quench_refuse(error, row->key, "%s is %g, but must be %s", row->key, temperature,
                             bounds);
    }
    quench_fix_temperature(&settings, temperature);
    struct quench_setup trial;
    QUENCH_TRY(quench_setup_resolve(&trial, &settings, &simulation->recipe.start, error));
    quench_setup_free(&trial);
    return QUENCH_OK;
}

int quench_simulation_set_temperature(struct quench_simulation *simulation, double temperature,
                                      struct quench_error *error)
{
    QUENCH_TRY(check_plain(simulation, "change its temperature", error));
    struct quench_instance *instance = simulation->instance;
    const struct quench_value *now =
        quench_settings_find(&instance->setup.system.settings, "system.temperature");
    if (now->number == temperature && now->knot_count == 0)
        return QUENCH_OK;
    locale_t host;
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    int status = check_temperature(simulation, temperature, error);
    quench_c_locale_leave(host);
    QUENCH_TRY(status);
    simulation->recipe.temperature = temperature;
    if (quench_instance_retune(instance, &simulation->recipe, error) != QUENCH_OK ||
        quench_instance_settle(instance, error) != QUENCH_OK)
        simulation->failure = *error;
    return simulation->failure.status;
}
