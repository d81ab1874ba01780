#include "job/rate.h"

#include "core/error.h"
#include "core/text.h"
#include "mc/method.h"
#include "model/ensemble.h"
#include "observe/order_parameter.h"

enum { PATH_FRAMES = 12 };

const struct quench_parameter quench_rate_keys[] = {
    {.key = "rate.order",
     .kind = QUENCH_CHOICE,
     .preset = "largest_cluster",
     .choices = quench_order_names,
     .help = "the order parameter: the size of the largest cluster or of the largest crystal"},
    {.key = "rate.target",
     .kind = QUENCH_INTEGER,
     .min = 2,
     .max = 1e7,
     .flags = QUENCH_REQUIRED,
     .help = "the size, in particles, at which the system counts as nucleated"},
    {.key = "rate.successes",
     .kind = QUENCH_INTEGER,
     .preset = "200",
     .min = 2,
     .max = 1e6,
     .help = "number of trials that must reach each interface (an intermediate size on the way to "
             "the target)"},
    {.key = "rate.probability",
     .preset = "0.25",
     .min = 0.05,
     .max = 0.7,
     .help = "each interface is placed so that trials from the previous one reach it with about "
             "this probability"},
    {.key = "rate.interval",
     .derived = "long enough for the checks to take under 30% of the CPU time",
     .min = 1e-3,
     .max = 1e9,
     .help = "time between two checks of the size: in sweeps, or in tau under edmc"},
    {.key = "rate.floor",
     .preset = "1e-40",
     .max = 1,
     .help = "once its rate is known to be below this value, a replica stops and reports an upper "
             "bound"},
    {0},
};

static bool suits_a_rate(const char *key)
{
    static const char *const keys[] = {
        "run.time", "run.sweeps", "run.equilibrate",        "run.replicas",
        "run.seed", "run.frames", "run.checkpoint_seconds", NULL};
    return quench_is_among(key, keys) || strncmp(key, "run.", 4) != 0;
}

int quench_rate_prepare(struct quench_settings *settings, struct quench_error *error)
{
    for (size_t k = 0; k < settings->count; k++) {
        const struct quench_value *value = &settings->values[k];
        const char *key = value->parameter->key;
        if (value->knot_count > 0)
            return quench_refuse(error, key,
                                 "a rate needs a steady state, but %s follows a schedule; give a "
                                 "number, or remove the rate section",
                                 key);
        if (value->is_given && !suits_a_rate(key))
            return quench_refuse(error, key,
                                 "%s has no effect in a job with a rate section, whose trials take "
                                 "no samples; remove it",
                                 key);
    }
    quench_set_number(settings, "run.samples", 1);
    if (!quench_is_given(settings, "run.frames"))
        quench_set_number(settings, "run.frames", PATH_FRAMES);
    return QUENCH_OK;
}

int quench_rate_check(const struct quench_subject *subject, struct quench_error *error)
{
    const struct quench_system *system = subject->system;
    double target = quench_number(&system->settings, "rate.target");
    if (subject->traits & QUENCH_TWO_BOXES)
        return quench_refuse(error, "method.type",
                             "%s has no dynamics, and so no rate; use spmc, vmmc or edmc, or "
                             "remove the rate section",
                             quench_text(&system->settings, "method.type"));
    if (quench_has_jumps(system))
        return quench_refuse(error, "method.jump_moves",
                             "jump moves make time unphysical, so there is no rate; remove "
                             "method.jump_moves or the rate section");
    if (subject->end.time == 0)
        return quench_refuse(error, "rate.target",
                             "no time passes in this run, so it has no rate; allow translations, "
                             "and give it a budget of more than one move");
    if (target > (double)system->count)
        return quench_refuse(error, "rate.target",
                             "rate.target is %.0f, but there are only %zu particles; lower it, or "
                             "raise system.particles",
                             target, system->count);
    return quench_order_check(subject, error);
}
