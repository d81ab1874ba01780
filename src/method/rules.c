#include "method/rules.h"

#include <math.h>

const char *const quench_step_shapes[] = {"ball", "uniform-length", NULL};
const char *const quench_dampings[] = {"stokes", "free-draining", "power", "none", NULL};

struct quench_rules quench_rules_read(const struct quench_system *system)
{
    const struct quench_settings *settings = &system->settings;
    struct quench_rules rules = {
        .recruits = quench_is_set(settings, "method.damping"),
        .temperature = quench_number(settings, "system.temperature"),
        .step = quench_number(settings, "method.step"),
        .step_shape = (enum quench_step_shape)quench_number(settings, "method.step_shape"),
        .translations = 1,
        .damping = QUENCH_UNDAMPED,
        .max_cluster = 1,
        .least_rotor = 2,
    };
    if (!rules.recruits)
        return rules;
    rules.angle = quench_number(settings, "method.angle");
    rules.translations = quench_number(settings, "method.translations");
    rules.damping = (enum quench_damping)quench_number(settings, "method.damping");
    rules.damping_exponent = quench_number(settings, "method.damping_exponent");
    rules.max_cluster =
        (uint32_t)fmin(quench_number(settings, "method.max_cluster"), (double)system->count);
    return rules;
}

/* Haxton et al., eq. 5, for any step. */
double quench_rules_sweep_time(const struct quench_rules *rules)
{
    double mean_square = rules->step_shape == QUENCH_STEP_BALL ? 0.6 : 1.0 / 3;
    return M_PI / 2 * rules->translations * mean_square * rules->step * rules->step;
}
