#include "mc/rules.h"

#include <math.h>

#include "model/ensemble.h"

const char *const quench_pivots[] = {"neighbour", "offset", "centre", NULL};
const char *const quench_size_limits[] = {"reject", "force", NULL};
const char *const quench_link_orders[] = {"random", "isotropic", NULL};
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
        .angle = quench_number(settings, "method.angle"),
        .translations = quench_number(settings, "method.translations"),
        .jumps = quench_number(settings, "method.jump_moves"),
        .pressure = system->beta_pressure,
        .dimensions = quench_dimensions_of(system),
        .damping = QUENCH_UNDAMPED,
        .max_cluster = 1,
        .least_rotor = 1,
    };
#define ENTRY(kind, name) rules.other_moves += quench_number(settings, "method." #name "_moves");
#include "move.list"
    if (!rules.recruits)
        return rules;
    rules.pivot = (enum quench_pivot)quench_number(settings, "method.pivot");
    rules.least_rotor = rules.pivot == QUENCH_PIVOT_NEIGHBOUR ? 2 : 1;
    rules.size_limit = (enum quench_size_limit)quench_number(settings, "method.size_limit");
    rules.link_order = (enum quench_link_order)quench_number(settings, "method.link_order");
    rules.damping = (enum quench_damping)quench_number(settings, "method.damping");
    rules.damping_exponent = quench_number(settings, "method.damping_exponent");
    rules.max_cluster =
        (uint32_t)fmin(quench_number(settings, "method.max_cluster"), (double)system->count);
    return rules;
}
