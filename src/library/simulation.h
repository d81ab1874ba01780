/* The inside of a public simulation. simulation.c builds and saves it, steering.c runs it, and
 * observables.c reads it. */
#ifndef QUENCH_LIBRARY_SIMULATION_H
#define QUENCH_LIBRARY_SIMULATION_H

#include "library/recipe.h"
#include "trajectory/trajectory.h"

/* What a recipe is built into. It points into itself, and is replaced to lengthen the run. */
struct quench_instance {
    struct quench_job *job;
    struct quench_settings given; /* before they were resolved */
    struct quench_setup setup;
    struct quench_trajectory run;
};

struct quench_simulation {
    struct quench_recipe recipe;
    struct quench_instance *instance;
    struct quench_control control;
    struct quench_error failure;

    /* Running ends at either. */
    size_t sample_goal;
    struct quench_instant limit;

    /* The last goal of quench_simulation_advance_by before it was rounded to a move, so that many
     * small amounts add up; and the time at which it paused, or NaN. */
    double asked[2], paused;
};

/* Replaces the instance by one of this length on the job's clock, which goes on where it stood. A
 * failure changes nothing. */
int quench_simulation_lengthen(struct quench_simulation *simulation, double length,
                               struct quench_error *error);

/* Gives the method the recipe's temperature, if that has one. */
int quench_instance_retune(struct quench_instance *instance, const struct quench_recipe *recipe,
                           struct quench_error *error);

/* Brings the snapshot, and the outputs that hold the last frame, up to date. */
int quench_instance_settle(struct quench_instance *instance, struct quench_error *error);

static inline const char *quench_length_key(const struct quench_settings *settings)
{
    return quench_is_set(settings, "run.sweeps") ? "run.sweeps" : "run.time";
}

static inline void quench_fix_temperature(struct quench_settings *settings, double temperature)
{
    quench_set_number(settings, "system.temperature", temperature);
    quench_settings_find(settings, "system.temperature")->knot_count = 0;
}

#endif
